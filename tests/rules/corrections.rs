//! Core's faulty invariants hold as their prose says, with a warning where HAPI differs.

use fhir_profilegen_runtime::Release::{self, R4, R5, Stu3};
use fhir_profilegen_runtime::Severity::{self, Error, Warning};
use serde_json::{Value, json};

use crate::fixture::*;

#[track_caller]
fn assert_invariant(rules: &Rules, instance: Value, key: &str, expected: Option<Severity>) {
    let report = rules.report(instance);
    let issue = report
        .issues()
        .iter()
        .find(|it| it.invariant() == Some(key));
    assert_eq!(issue.map(|it| it.severity()), expected, "{report}");
    if expected == Some(Warning) {
        assert!(issue.unwrap().message().contains("HAPI"), "{report}");
    }
}

fn absent() -> Value {
    json!({"extension": [{"url": format!("{CORE}/data-absent-reason"), "valueCode": "unknown"}]})
}

#[test]
fn a_vital_sign_may_last_a_period() {
    for &release in Release::ALL {
        let rules = Rules::core(release).against(&format!("{CORE}/vitalsigns"));
        for (effective, expected) in [
            (json!({"effectiveDateTime": "2024-03-01"}), None),
            (json!({"effectiveDateTime": "2024-03"}), Some(Error)),
            (json!({"effectivePeriod": {"start": "2024"}}), Some(Warning)),
            (json!({"_effectiveDateTime": absent()}), Some(Warning)),
        ] {
            assert_invariant(&rules, observation(effective), "vs-1", expected);
        }
    }
}

#[test]
fn a_misspelled_code_means_the_real_one() {
    for (status, expected) in [
        ("cancelled", None),
        ("noshow", Some(Warning)),
        ("booked", Some(Error)),
    ] {
        let appointment = json!({"resourceType": "Appointment", "status": status, "cancelationReason": {"text": "a"}});
        assert_invariant(&r4(), appointment, "app-4", expected);
    }
    for (constraint, expected) in [("optionsOrString", Warning), ("optionsOnly", Error)] {
        let item = json!({"linkId": "a", "type": "coding", "answerConstraint": constraint, "maxLength": 9});
        let questionnaire = json!({"resourceType": "Questionnaire", "item": [item]});
        assert_invariant(&Rules::core(R5), questionnaire, "que-10", Some(expected));
    }
}

#[test]
fn no_time_of_several_is_a_meal_when_there_is_an_offset() {
    for &release in Release::ALL {
        let without_meal = (release == Stu3).then_some(Warning);
        for (when, expected) in [(["ACM", "PCM"], without_meal), (["ACM", "CM"], Some(Error))] {
            let timing = json!({"repeat": {"when": when, "offset": 5}});
            let instance =
                patient(json!({"extension": [{"url": url("e"), "valueTiming": timing}]}));
            assert_invariant(&Rules::core(release), instance, "tim-9", expected);
        }
    }
}

#[test]
fn an_end_of_a_range_or_a_period_may_have_no_value() {
    for release in [Stu3, R4] {
        for (low, expected) in [
            (json!({"value": 1}), None),
            (json!({"value": 3}), Some(Error)),
            (absent(), Some(Warning)),
        ] {
            let instance = observation(json!({"valueRange": {"low": low, "high": {"value": 2}}}));
            assert_invariant(&Rules::core(release), instance, "rng-2", expected);
        }
    }
    let instance = observation(json!({"valuePeriod": {"_start": absent(), "end": "2024"}}));
    assert_invariant(&Rules::core(Stu3), instance, "per-1", Some(Warning));
}

#[test]
fn the_rules_of_stu3_for_terminology_say_what_they_mean() {
    let rules = Rules::core(Stu3);
    for (kind, expected) in [("uuid", Error), ("oid", Warning)] {
        let system =
            json!({"resourceType": "NamingSystem", "kind": "root", "uniqueId": [{"type": kind}]});
        assert_invariant(&rules, system, "nsd-1", Some(expected));
    }
    for (code, expected) in [("a", Some(Error)), ("b", None)] {
        let concepts = json!([{"code": "a", "concept": [{"code": code}]}]);
        assert_invariant(
            &rules,
            json!({"resourceType": "CodeSystem", "concept": concepts}),
            "csd-1",
            expected,
        );
    }
}

#[test]
fn an_exposure_risk_rules_out_only_the_code() {
    let risk = json!({"url": format!("{CORE}/allergyintolerance-substanceExposureRisk"), "extension": [
        {"url": "substance", "valueCodeableConcept": {"text": "a"}},
    ]});
    let allergy = json!({"resourceType": "AllergyIntolerance", "extension": [risk]});
    let rules = Rules::core(Stu3);
    assert_invariant(&rules, allergy.clone(), "inv-1", Some(Warning));
    assert_invariant(
        &rules,
        and(allergy, json!({"code": {"text": "a"}})),
        "inv-1",
        Some(Error),
    );
}

#[test]
fn as_minds_the_case_of_a_type_from_r5_on() {
    let constraint = json!({"key": "k-1", "severity": "error", "human": "a", "expression": "(value as String) = 'a'"});
    let definition = profile(
        "p",
        "Observation",
        json!([{"id": "Observation", "constraint": [constraint]}]),
    );
    for (release, expected) in [(R4, None), (R5, Some(Error))] {
        let rules = Rules::with(release, std::slice::from_ref(&definition)).against(&url("p"));
        assert_invariant(
            &rules,
            observation(json!({"valueString": "a"})),
            "k-1",
            expected,
        );
    }
}
