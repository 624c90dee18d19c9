//! What each subcommand does with a profile that has a mistake.

use serde_json::{Value, json};

use crate::sandbox::*;

/// A profile called `name`, with one element.
fn stating(name: &str, base: &str, mut element: Value) -> Value {
    let mut profile = profile();
    profile["url"] = format!("urn:{name}").into();
    (profile["name"], profile["id"]) = (name.into(), name.into());
    profile["baseDefinition"] = base.into();
    element["id"] = element["path"].clone();
    profile["differential"]["element"] = json!([element]);
    profile
}

fn with(profiles: &[&Value]) -> Sandbox {
    let sandbox = Sandbox::new();
    for profile in profiles {
        let name = profile["name"].as_str().unwrap();
        sandbox.write(&format!("fhir/{name}.json"), profile.to_string());
    }
    sandbox
}

#[test]
fn a_misspelt_key_is_a_finding_and_a_warning() {
    let element = json!({"path": "AuditEvent.outcome", "minimum": 1});
    let mut typo = stating("Typo", CORE_EVENT, element);
    typo["contextInvariants"] = json!(["true"]);
    let sandbox = with(&[&typo]);
    (sandbox.run("lint --definitions fhir").exits(1))
        .prints(
            "[unknown-key]: the key `minimum` is unknown, so it is ignored; did you mean `min`?",
        )
        .prints("did you mean `contextInvariant`?")
        .prints("2 mistakes");
    (sandbox
        .run("generate --definitions fhir --out out")
        .exits(0))
    .complains("Typo.json: AuditEvent.outcome: the key `minimum`");
}

#[test]
fn a_widened_cardinality_keeps_the_bound_of_its_base() {
    let element = json!({"path": "AuditEvent.action", "min": 0, "max": "*"});
    let wide = stating("Wide", WARD_READ, element);
    let heir = stating(
        "Heir",
        "urn:Wide",
        json!({"path": "AuditEvent.outcome", "max": "0"}),
    );
    let mut lacking = event();
    lacking.as_object_mut().unwrap().remove("action");
    let sandbox = with(&[&wide, &heir]);
    sandbox
        .write("sound", event().to_string())
        .write("lacking", lacking.to_string())
        .write(
            "claiming",
            event_with("meta", json!({"profile": ["urn:Heir"]})).to_string(),
        );
    let cause = "AuditEvent.action: the cardinality 0..* is wider than the base's 1..1";
    for words in ["--profile Wide sound", "claiming"] {
        (sandbox
            .run(&format!("validate --definitions fhir {words}"))
            .exits(0))
        .prints("warning[faulty-profile]")
        .prints(cause);
    }
    (sandbox
        .run("validate --definitions fhir --profile Wide lacking")
        .exits(1))
    .prints("error[required]");
    (sandbox.run("lint --definitions fhir").exits(1)).prints("[impossible-differential]");
    (sandbox
        .run("generate --definitions fhir --out out")
        .exits(0))
    .complains(cause);
    (sandbox
        .run("snapshot --definitions fhir fhir/Wide.json")
        .exits(2))
    .complains(cause);
}

#[test]
fn skip_broken_leaves_out_a_broken_profile_and_those_that_need_it() {
    let element = json!({"path": "AuditEvent.action", "patternCodeableConcept": {"text": "R"}});
    let broken = stating("Broken", CORE_EVENT, element);
    let heir = stating(
        "Heir",
        "urn:Broken",
        json!({"path": "AuditEvent.outcome", "min": 1}),
    );
    let types = json!([{"code": "AuditEvent", "profile": ["urn:Heir"]}]);
    let holder = json!({"path": "AuditEvent.contained", "type": types});
    let holder = stating("Holder", CORE_EVENT, holder);
    let sandbox = with(&[&broken, &heir, &holder]);
    let generate = |flags| sandbox.run(&format!("generate --definitions fhir --out out {flags}"));

    generate("")
        .exits(2)
        .complains("Broken.json: AuditEvent.action")
        .complains("--skip-broken");
    (generate("--skip-broken --profile Heir").exits(2)).complains("every profile is broken");
    assert!(!sandbox.path("out").exists());
    let run = generate("--skip-broken").exits(0);
    assert_eq!(run.stdout, format!("{WARD_READ}\tWardRead\n"));
    let run = run
        .complains("urn:Broken is skipped")
        .complains("urn:Heir is skipped")
        .complains("urn:Holder is skipped");
    assert_eq!(run.stderr.lines().count(), 3, "{}", run.stderr);
}
