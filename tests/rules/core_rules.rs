//! The rules of core hold whatever a profile says, and those that are not checked are reported.

use fhir_profilegen_runtime::Release::R5;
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
fn a_code_implies_the_profile_of_its_vital_sign() {
    let weight = |codes: &[&str], unit: &str| {
        let loinc = |code| json!({"system": "http://loinc.org", "code": code});
        let system = "http://terminology.hl7.org/CodeSystem/observation-category";
        observation(json!({
            "category": [{"coding": [{"system": system, "code": "vital-signs"}]}],
            "code": {"coding": Vec::from_iter(codes.iter().map(loinc))},
            "subject": {"reference": "Patient/1"}, "effectiveDateTime": "2025-03-01",
            "valueQuantity": {"value": 9, "unit": unit, "system": "http://unitsofmeasure.org", "code": unit},
        }))
    };
    let errors = |rules: &Rules, instance| {
        Vec::from_iter(rules.report(instance).errors().map(|it| it.code().as_str()))
    };
    let named = r4().against(&format!("{CORE}/bodyweight"));
    for rules in [r4(), Rules::core(R5), named] {
        assert!(errors(&rules, weight(&["3141-9", "29463-7"], "kg")).is_empty());
        assert_eq!(errors(&rules, weight(&["29463-7"], "cm")), ["binding"]);
        assert_eq!(
            errors(&rules, weight(&["3141-9"], "kg")),
            ["slice-required"]
        );
    }
    assert!(errors(&r4(), weight(&["141-9"], "cm")).is_empty());
    let snomed = json!({"coding": [{"system": "http://snomed.info/sct", "code": "425024002"}]});
    let without_loinc = and(weight(&[], "kg"), json!({"code": snomed}));
    assert_eq!(errors(&r4(), without_loinc), ["slice-required"]);

    let clothed = json!({"code": {"text": "Clothes"}, "valueCodeableConcept": {"text": "Light"}});
    let with_component = and(weight(&["29463-7"], "kg"), json!({"component": [clothed]}));
    assert!(errors(&r4(), with_component).is_empty());
}

#[test]
fn r4_has_the_extensions_of_hl7s_pack() {
    let pronouns = |part: Value| {
        let part = and(json!({"url": "value"}), part);
        patient(
            json!({"extension": [{"url": format!("{CORE}/individual-pronouns"), "extension": [part]}]}),
        )
    };
    r4().accepts(pronouns(json!({"valueCodeableConcept": {"text": "they"}})));
    assert!(
        !r4()
            .report(pronouns(json!({"valueString": "they"})))
            .is_valid()
    );
}

#[test]
fn rules_that_a_resource_only_implies_are_reported_as_not_checked() {
    r4().finds(
        json!({"resourceType": "Measure", "library": [url("logic")], "status": "draft"}),
        "not checked[resource] Measure.library @ Measure",
    );
    r4().finds(
        json!({"resourceType": "QuestionnaireResponse", "questionnaire": url("q"), "status": "completed"}),
        "not checked[resource] QuestionnaireResponse.questionnaire @ QuestionnaireResponse",
    );
}
