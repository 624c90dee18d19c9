//! The subcommands that work on definitions, and the command's own help.

use serde_json::{Value, json};

use crate::sandbox::*;

#[test]
fn show_draws_cardinalities_slices_fixed_values_and_bindings() {
    let run = Sandbox::new()
        .run("show --definitions fhir WardRead")
        .exits(0);
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let lines: Vec<String> = run.stdout.lines().map(words).collect();
    for expected in [
        "├─ action 1..1 code; fixed \"R\"; required binding http://hl7.org/fhir/ValueSet/audit-event-action",
        "├─ agent 1..* BackboneElement; sliced by value of name (open)",
        "│ └─ agent:nurse 1..1 BackboneElement",
        "│ ├─ name 1..1 string; fixed \"Zoë 🩺\"",
        "└─ entity 0..* BackboneElement",
    ] {
        let is_shown = lines.iter().any(|line| line.starts_with(expected));
        assert!(is_shown, "no {expected:?} in:\n{}", run.stdout);
    }
    run.omits("modifierExtension");
    Sandbox::new()
        .run("show WardRead")
        .exits(2)
        .complains("WardRead");
}

#[test]
fn snapshot_prints_the_definition_with_every_element() {
    let mut profile = profile();
    profile["title"] = "a\u{9b}\u{202e}b".into();
    let sandbox = Sandbox::new();
    sandbox.write("in", profile.to_string());
    let run = sandbox
        .run("snapshot --definitions fhir in")
        .exits(0)
        .omits("\u{9b}");
    let printed: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(printed["title"], profile["title"]);
    let elements = printed["snapshot"]["element"].as_array().unwrap();
    let inherited = elements
        .iter()
        .find(|it| it["id"] == "AuditEvent.agent:nurse.requestor");
    assert_eq!(inherited.unwrap()["min"], 1);
}

#[test]
fn snapshot_sorts_the_differential_on_request() {
    let mut profile = profile();
    profile["differential"]["element"]
        .as_array_mut()
        .unwrap()
        .rotate_left(1);
    let run = Sandbox::new()
        .write("in", profile.to_string())
        .run("snapshot --sort in");
    let printed: Value = serde_json::from_str(&run.exits(0).stdout).unwrap();
    let elements = printed["differential"]["element"].as_array().unwrap();
    let place = |id: &str| elements.iter().position(|it| it["id"] == id).unwrap();
    assert!(place("AuditEvent.action") < place("AuditEvent.agent"));
}

#[test]
fn snapshot_refuses_a_file_without_a_definition() {
    let sandbox = Sandbox::new();
    sandbox.write("event.json", event().to_string());
    sandbox
        .run("snapshot --definitions fhir event.json")
        .exits(2)
        .complains("event.json");
}

#[test]
fn generate_writes_a_crate_and_prints_the_type_of_each_profile() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("generate --definitions fhir --out out --crate ward-events")
        .exits(0);
    let (url, type_path) = run.stdout.split_once('\t').unwrap();
    assert_eq!(url, WARD_READ);
    assert!(type_path.starts_with("ward_events::") && type_path.ends_with("::WardRead\n"));
    let manifest = std::fs::read_to_string(sandbox.path("out/Cargo.toml")).unwrap();
    assert!(manifest.contains("name = \"ward-events\""));
}

#[test]
fn generate_keeps_the_cargo_configuration_of_a_crate() {
    let (sandbox, patch) = (Sandbox::new(), "[patch.crates-io]\n");
    sandbox.write("out/.cargo/config.toml", patch);
    sandbox
        .run("generate --definitions fhir --out out --crate ward-events")
        .exits(0);
    let kept = std::fs::read_to_string(sandbox.path("out/.cargo/config.toml"));
    assert_eq!(kept.unwrap(), patch);
}

#[test]
fn generate_writes_nothing_when_it_fails() {
    let sandbox = Sandbox::new();
    sandbox
        .run("generate --out out")
        .exits(2)
        .complains("--definitions");
    sandbox
        .run("generate --definitions fhir --profile Lost --out out")
        .exits(2)
        .complains("Lost");
    assert!(!sandbox.path("out").exists());
}

#[test]
fn definitions_takes_several_paths_where_no_positional_argument_follows() {
    let mut other = profile();
    (other["url"], other["name"]) = ("http://example.org/other".into(), "Other".into());
    let sandbox = Sandbox::new();
    (sandbox.write("other.json", other.to_string())).write("in", event().to_string());
    for paths in ["fhir other.json", "fhir --definitions other.json"] {
        let run = sandbox.run(&format!("generate --definitions {paths} --out out"));
        run.exits(0).prints("\tWardRead").prints("\tOther");
        let run = sandbox.run(&format!("lint --definitions {paths}"));
        run.exits(0).prints("2 profiles");
    }
    let run = sandbox.run("validate --definitions fhir in in");
    run.exits(0).prints("2 valid");
}

#[test]
fn lint_fails_on_a_mistake() {
    let sandbox = Sandbox::new();
    sandbox
        .run("lint --definitions fhir")
        .exits(0)
        .prints("1 profile: 0 mistakes");
    let mut profile = profile();
    profile["differential"]["element"][0]["constraint"] =
        json!([{"key": "ward-1", "severity": "error", "human": "?", "expression": "a.("}]);
    sandbox.write("fhir/ward-read.json", profile.to_string());
    (sandbox.run("lint --definitions fhir").exits(1))
        .prints("[bad-invariant]")
        .prints("ward-read.json")
        .prints("AuditEvent.action");
}

#[test]
fn lint_tells_an_impossible_differential_from_a_missing_base() {
    let lint = |profile: Value| {
        Sandbox::new()
            .write("in", profile.to_string())
            .run("lint --definitions in")
    };
    let (mut impossible, mut orphan) = (profile(), profile());
    impossible["differential"]["element"][0]["max"] = "0".into();
    lint(impossible).exits(1).prints("AuditEvent.action");
    orphan["baseDefinition"] = "http://example.org/lost".into();
    lint(orphan).exits(2).complains("http://example.org/lost");
}

#[test]
fn a_fault_of_a_built_in_base_is_no_warning_and_lint_names_the_base() {
    let hira = "https://fhir-ig.digital.health.nz/auditevents/StructureDefinition/hira-audit-event";
    let derived = |name: &str, base: &str, mut element: Value| {
        let mut profile = profile();
        profile["url"] = format!("http://example.org/{name}").into();
        (profile["name"], profile["baseDefinition"]) = (name.into(), base.into());
        element["id"] = element["path"].clone();
        profile["differential"]["element"] = json!([element]);
        profile.to_string()
    };
    let sandbox = Sandbox::new();
    let language = json!({"path": "AuditEvent.language", "min": 1});
    sandbox.write("own/a.json", derived("Child", hira, language));
    let run = sandbox.run("generate --definitions own --out out");
    assert_eq!(run.exits(0).stderr, "");

    let action = json!({"path": "AuditEvent.action", "fixedCode": "Z"});
    sandbox.write(
        "own/b.json",
        derived("Grandchild", "http://example.org/Child", action),
    );
    let run = sandbox.run("generate --definitions own --out out").exits(0);
    assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
    run.complains("AuditEvent.action");
    let run = sandbox.run("lint --definitions own --profile Grandchild");
    let inherited = run
        .stdout
        .matches(&format!("inherited from {hira}\n"))
        .count();
    assert_eq!(inherited, 6, "{}", run.stdout);
    run.exits(1).prints("7 mistakes");
}

#[test]
fn lint_takes_the_built_in_guides_by_default() {
    let run = Sandbox::new().run("lint").exits(1);
    run.prints("https://terminology.hl7.org")
        .prints("token-response");
}

#[test]
fn every_subcommand_has_examples_and_is_completed() {
    let sandbox = Sandbox::new();
    let script = sandbox.run("completions bash").exits(0).stdout;
    for name in [
        "validate",
        "generate",
        "lint",
        "snapshot",
        "show",
        "completions",
    ] {
        let help = sandbox.run(&format!("{name} --help")).exits(0);
        help.prints(&format!("Examples:\n  profilegen {name} "));
        assert!(script.contains(&format!("profilegen,{name})")), "{name}");
    }
    sandbox
        .run("validate --jobs 0 in")
        .exits(2)
        .complains("--jobs");
}
