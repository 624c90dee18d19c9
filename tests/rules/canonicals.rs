//! What a canonical may name.

use serde_json::{Value, json};

use crate::fixture::*;

const WRONG: &str =
    "error[reference-target] Procedure.instantiatesCanonical[0] @ Procedure.instantiatesCanonical";

fn procedure(canonical: &str) -> Value {
    json!({
        "resourceType": "Procedure", "status": "completed", "subject": {"display": "a"},
        "instantiatesCanonical": [canonical],
    })
}

fn containing(type_name: &str) -> Value {
    let contained = json!({"resourceType": type_name, "id": "a", "status": "draft"});
    and(procedure("#a"), json!({"contained": [contained]}))
}

#[test]
fn a_contained_target_should_exist_and_must_be_of_an_allowed_type() {
    r4().accepts(containing("PlanDefinition"));
    r4().finds(containing("ValueSet"), WRONG);
    r4().finds(
        procedure("#a"),
        &WRONG.replace("error[reference-target", "warning[reference"),
    );
}

#[test]
fn a_contained_target_must_conform_to_the_target_profile() {
    let types = json!([{"code": "canonical", "targetProfile": [url("titled")]}]);
    let rules = Rules::of(&[
        profile(
            "p",
            "Procedure",
            json!([{"id": "Procedure.instantiatesCanonical", "type": types}]),
        ),
        profile(
            "titled",
            "PlanDefinition",
            json!([{"id": "PlanDefinition.title", "min": 1}]),
        ),
    ]);
    let mut instance = containing("PlanDefinition");
    rules.finds(&instance, WRONG);
    instance["contained"][0]["title"] = json!("a");
    rules.accepts(instance);
}

#[test]
fn a_definition_at_hand_must_be_of_an_allowed_type() {
    r4().accepts(procedure(&url("elsewhere")));
    r4().finds(
        procedure("http://hl7.org/fhir/ValueSet/event-status"),
        WRONG,
    );
    r4().finds(procedure(&format!("{CORE}/Patient|4.0.1")), WRONG);
}

#[test]
fn a_target_in_the_bundle_must_be_of_an_allowed_type() {
    let errors = |type_name: &str| {
        let target = json!({"resourceType": type_name, "url": url("a"), "status": "draft"});
        let bundle = json!({"resourceType": "Bundle", "type": "collection", "entry": [
            {"fullUrl": url("b"), "resource": procedure(&url("a"))},
            {"fullUrl": url("a"), "resource": target},
        ]});
        Vec::from_iter(r4().report(bundle).errors().map(|it| it.code().as_str()))
    };
    assert_eq!(errors("PlanDefinition"), [""; 0]);
    assert_eq!(errors("ValueSet"), ["reference-target"]);
}
