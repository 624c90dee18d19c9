//! The rules of core hold whatever a profile says, and those that are not checked are reported.

use serde_json::{Value, json};

use crate::fixture::*;

/// An Observation profile whose snapshot has only its root and these elements.
fn with_snapshot(element: Value) -> Rules {
    let mut definition = profile("p", "Observation", json!([{"id": "Observation"}, element]));
    let members = definition.as_object_mut().unwrap();
    let elements = members.remove("differential").unwrap();
    members.insert("snapshot".into(), elements);
    Rules::of(&[definition])
}

#[test]
fn a_snapshot_cannot_loosen_or_omit_a_rule_of_core() {
    let rules = with_snapshot(
        json!({"id": "Observation.status", "min": 0, "max": "1", "type": [{"code": "code"}]}),
    );
    rules.accepts(observation(json!({"valueString": "a"})));
    rules.finds(
        json!({"resourceType": "Observation", "code": {"text": "x"}}),
        "error[required] Observation @ Observation.status",
    );
    rules.finds(
        observation(json!({"status": "done"})),
        "error[binding] Observation.status @ Observation.status",
    );
    let issue = rules.finds(
        observation(json!({"valueString": "a", "dataAbsentReason": {"coding": [
            {"system": "http://terminology.hl7.org/CodeSystem/data-absent-reason", "code": "unknown"},
        ]}})),
        "error[invariant] Observation @ Observation",
    );
    assert_eq!(issue.invariant(), Some("obs-6"));
}

#[test]
fn a_list_stays_an_array_when_a_snapshot_has_no_base() {
    let rules = with_snapshot(
        json!({"id": "Observation.note", "min": 0, "max": "1", "type": [{"code": "Annotation"}]}),
    );
    rules.accepts(observation(json!({"note": [{"text": "a"}]})));
}

#[test]
fn a_required_binding_of_core_cannot_be_widened() {
    let binding = json!({"strength": "required", "valueSet": url("wider")});
    let rules = Rules::of(&[
        profile(
            "p",
            "Patient",
            json!([{"id": "Patient.gender", "binding": binding}]),
        ),
        value_set("wider", &["male", "a"]),
    ]);
    rules.accepts(patient(json!({"gender": "male"})));
    for gender in ["a", "female"] {
        rules.finds(
            patient(json!({"gender": gender})),
            "error[binding] Patient.gender @ Patient.gender",
        );
    }
}

#[test]
fn rules_that_a_resource_only_implies_are_reported_as_not_checked() {
    let weight = json!({"code": {"coding": [{"system": "http://loinc.org", "code": "29463-7"}]}});
    let is_reported = |rules: Rules| {
        let report = rules.report(observation(weight.clone()));
        report.to_string().contains("a vital sign with this code")
    };
    assert!(is_reported(r4()));
    assert!(!is_reported(r4().against(&format!("{CORE}/bodyweight"))));
    r4().finds(
        json!({"resourceType": "QuestionnaireResponse", "questionnaire": url("q"), "status": "completed"}),
        "not checked[resource] QuestionnaireResponse.questionnaire @ QuestionnaireResponse",
    );
}
