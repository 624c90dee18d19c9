//! Which release and which profiles a resource is checked against.

use serde_json::{Value, json};

use crate::sandbox::*;

const OPAQUE: &str = "https://profiles.ihe.net/ITI/BALP/StructureDefinition/IHE.BasicAudit.OAUTHaccessTokenUse.Opaque";

fn claiming(url: &str) -> Value {
    event_with("meta", json!({"profile": [url]}))
}

fn bundle(resources: &[Value]) -> Value {
    let entry = |(index, resource)| json!({"fullUrl": format!("urn:oid:1.2.3.{index}"), "resource": resource});
    let entries: Vec<Value> = resources.iter().enumerate().map(entry).collect();
    json!({"resourceType": "Bundle", "type": "collection", "entry": entries})
}

fn run(flags: &str, content: impl ToString) -> Run {
    let words = format!("validate {flags} in");
    Sandbox::new().write("in", content.to_string()).run(&words)
}

#[test]
fn a_profile_is_given_by_url_name_or_id() {
    for name in [WARD_READ, "WardRead", "ward-read"] {
        let run = run(&format!("--definitions fhir --profile {name}"), event());
        run.exits(0).prints(&format!("1  {WARD_READ} (FHIR R4)"));
    }
}

#[test]
fn a_profile_that_is_not_at_hand_stops_the_run_but_a_claim_only_warns() {
    run(&format!("--profile {WARD_READ}"), event())
        .exits(2)
        .complains(WARD_READ);
    (run("--fhir r4", claiming(WARD_READ)).exits(0))
        .prints("[unknown-profile]")
        .prints(&format!(
            "Checked against\n  1  {CORE_EVENT} (FHIR R4)\n1 resource"
        ));
}

#[test]
fn a_claim_is_checked_besides_the_given_profile() {
    (validate("", claiming(OPAQUE).to_string()).exits(1))
        .prints("AuditEvent.agent:oUser")
        .prints(&format!("1  {OPAQUE}"))
        .prints(&format!("1  {WARD_READ}"));
}

#[test]
fn a_claimed_profile_that_is_broken_is_no_success() {
    let mut broken = profile();
    broken["baseDefinition"] = "http://example.org/lost".into();
    let sandbox = Sandbox::new();
    (sandbox.write("broken.json", broken.to_string())).write("in", claiming(WARD_READ).to_string());
    let run = sandbox.run("validate --definitions broken.json in");
    run.exits(2).complains("http://example.org/lost");
}

#[test]
fn the_release_comes_from_the_flag_the_definitions_or_a_claim() {
    run("--fhir r4", event()).exits(0);
    run("--fhir r5", event()).exits(1).prints("(FHIR R5)");
    run("--definitions fhir", event())
        .exits(0)
        .prints("(FHIR R4)");
    run("", claiming(OPAQUE)).exits(1).prints("(FHIR R4)");
    run("", bundle(&[claiming(OPAQUE)]))
        .exits(1)
        .prints(&format!("1  {OPAQUE} (FHIR R4, in Bundle entries)"));
}

#[test]
fn a_claim_that_tells_the_release_wins_over_the_flag() {
    let uz_core = "https://dhp.uz/fhir/core/StructureDefinition/uz-core-auditevent";
    let log = lines([&claiming(OPAQUE), &claiming(uz_core), &event()]);
    (run("--fhir r4", log).exits(1))
        .prints(&format!("1  {OPAQUE} (FHIR R4)"))
        .prints(&format!("1  {uz_core} (FHIR R5)"))
        .prints(&format!("1  {CORE_EVENT} (FHIR R4)"));
    run("--fhir r5", bundle(&[claiming(OPAQUE)])).prints("Bundle (FHIR R4)");
    run("--fhir r4", bundle(&[claiming(uz_core), claiming(OPAQUE)])).prints("Bundle (FHIR R4)");
    run("--fhir r5", claiming(CORE_EVENT)).prints("(FHIR R5)");
}

#[test]
fn a_claimed_definition_is_read_as_the_flag_says() {
    for stated in [Some("5.0.0"), Some("4.3.0"), None] {
        let mut profile = profile();
        match stated {
            Some(version) => profile["fhirVersion"] = version.into(),
            None => _ = profile.as_object_mut().unwrap().remove("fhirVersion"),
        }
        let sandbox = Sandbox::new();
        (sandbox.write("p.json", profile.to_string())).write("in", claiming(WARD_READ).to_string());
        let run = sandbox.run("validate --definitions p.json --fhir r4 in");
        run.exits(0).prints(&format!("1  {WARD_READ} (FHIR R4)"));
    }
}

#[test]
fn releases_that_disagree_stop_the_run() {
    let flags = format!("--fhir r5 --profile {OPAQUE}");
    run(&flags, event())
        .exits(2)
        .complains("is of FHIR R4, but --fhir says R5");
    let flags = format!("--profile {OPAQUE} --profile uz-core-auditevent");
    run(&flags, event()).exits(2).complains("separate runs");
}

#[test]
fn without_a_release_it_asks_for_one_and_checks_the_rest() {
    run("", claiming(CORE_EVENT)).exits(2).complains("--fhir");
    let run = run("--format outcome", lines([&event(), &claiming(OPAQUE)])).exits(2);
    assert_eq!(run.errors().len(), 2);
    run.complains("--fhir")
        .complains("1 invalid, 1 could not be checked");
}

#[test]
fn what_is_no_resource_in_any_release_is_invalid() {
    for text in ["{", "{}", "7", r#"{"resourceType":"Ward"}"#] {
        run("", text).exits(1).omits("Checked against");
    }
}

#[test]
fn a_resource_of_another_type_is_invalid() {
    let patient = json!({"resourceType": "Patient"}).to_string();
    validate("", patient)
        .exits(1)
        .prints("error[resource-type]");
}

#[test]
fn a_bundle_has_the_profile_applied_to_its_entries_of_that_type() {
    let patient = json!({"resourceType": "Patient", "active": true});
    let entries = [
        event(),
        patient.clone(),
        event_with("action", "C"),
        event_with("id", "?"),
    ];
    let run = validate("--format outcome", bundle(&entries).to_string()).exits(1);
    let [errors] = &run.errors()[..] else {
        panic!("one resource has one outcome: {run:?}");
    };
    let paths: Vec<_> = errors
        .iter()
        .filter_map(|it| it.split(' ').nth(1))
        .collect();
    assert_eq!(
        paths,
        [
            "Bundle.entry[2].resource.action",
            "Bundle.entry[3].resource.id"
        ]
    );
    run.complains(&format!("3  {WARD_READ} (FHIR R4, in Bundle entries)"));

    let run = validate("--strict", bundle(&[patient]).to_string());
    run.exits(1)
        .prints("has no AuditEvent")
        .omits("in Bundle entries");
}

#[test]
fn an_entry_gets_the_issues_that_it_gets_alone() {
    // The profile fixes a code that is outside core's extensible binding.
    let local =
        json!({"system": "http://terminology.hl7.org/CodeSystem/v3-RoleClass", "code": "PAT"});
    let mut ward = profile();
    let fixed = json!({"id": "AuditEvent.type", "path": "AuditEvent.type", "patternCoding": local});
    (ward["differential"]["element"].as_array_mut().unwrap()).insert(0, fixed);
    let mut any = profile();
    any["url"] = "http://example.org/any".into();
    (any["id"], any["name"], any["type"]) = ("any".into(), "Any".into(), "DomainResource".into());
    any["baseDefinition"] = "http://hl7.org/fhir/StructureDefinition/DomainResource".into();
    any["differential"]["element"] =
        json!([{"id": "DomainResource.language", "path": "DomainResource.language", "max": "0"}]);
    let sandbox = Sandbox::new();
    (sandbox.write("fhir/ward-read.json", ward.to_string()))
        .write("fhir/any.json", any.to_string());
    let issues = |resource: &Value| {
        sandbox.write("in", resource.to_string());
        let run = sandbox.run(
            "validate --definitions fhir --profile WardRead --profile Any --format outcome in",
        );
        let outcome: Value = serde_json::from_str(&run.stdout).unwrap();
        let issues = outcome["issue"].as_array().unwrap().iter();
        let issues = issues.filter(|it| it["severity"] != "information");
        Vec::from_iter(issues.map(|it| format!("{} {}", it["diagnostics"], it["details"])))
    };

    let valid = event_with("type", local);
    let mut invalid = valid.clone();
    (invalid["recorded"], invalid["language"]) = ("now".into(), "en".into());
    for (event, count) in [(valid, 0), (invalid, 2)] {
        let (alone, inner) = (issues(&event), bundle(&[event]));
        assert_eq!(alone.len(), count, "{alone:?}");
        assert_eq!(issues(&inner), alone);
        assert_eq!(issues(&bundle(&[inner])), alone);
    }
}

#[test]
fn each_documented_type_finds_its_profile_or_has_it_suggested() {
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/guides.md");
    let page = std::fs::read_to_string(page).unwrap();
    let rows = page.lines().filter_map(|line| {
        let (path, id) = line.strip_suffix("` |")?.split_once("` | `")?;
        Some((path.split_once("::")?.1, id))
    });
    let rows: Vec<_> = rows.collect();
    assert_eq!(rows.len(), 23);
    let library = fhir_profilegen_compiler::load::Library::built_in();
    for (type_name, id) in rows {
        let profile = library.find_profile(id, None).unwrap();
        match library.find_profile(type_name, None) {
            Ok(found) => assert_eq!(found.url, profile.url),
            Err(error) => assert!(error.cause().contains(&format!("`{id}`")), "{error}"),
        }
    }
}

#[test]
fn the_summary_names_the_version_when_several_are_loaded() {
    let sandbox = Sandbox::new();
    for version in ["1.0.0", "2.0.0"] {
        let mut profile = profile();
        profile["version"] = version.into();
        sandbox.write(&format!("both/{version}.json"), profile.to_string());
    }
    let claiming = |claim: &str| event_with("meta", json!({"profile": [claim]}));
    let (newest, pinned) = (claiming(WARD_READ), claiming(&format!("{WARD_READ}|1.0.0")));
    let entries = json!([{"fullUrl": "urn:oid:1.2.3.4.5", "resource": pinned}]);
    let bundle = json!({"resourceType": "Bundle", "type": "collection", "entry": entries});
    sandbox.write("in", lines([&newest, &newest, &pinned, &bundle]));
    (sandbox.run("validate --definitions both in"))
        .prints(&format!("2  {WARD_READ}|2.0.0 (FHIR R4)"))
        .prints(&format!("1  {WARD_READ}|1.0.0 (FHIR R4)"))
        .prints(&format!(
            "1  {WARD_READ}|1.0.0 (FHIR R4, in Bundle entries)"
        ));
    (sandbox.run("validate --definitions both/1.0.0.json in"))
        .prints(&format!("3  {WARD_READ} (FHIR R4)"));
}
