//! Bindings, and codes in their systems.

use fhir_profilegen_runtime::Release;
use serde_json::{Value, json};

use crate::fixture::*;

fn bound(strength: &str, name: &str) -> Rules {
    let binding = json!({"strength": strength, "valueSet": url(name)});
    let loinc = and(
        value_set("loinc", &[]),
        json!({"compose": {"include": [{"system": "http://loinc.org"}]}}),
    );
    let elements = json!([{"id": "Observation.method", "binding": binding}]);
    Rules::of(&[
        profile("p", "Observation", elements),
        value_set("some", &["a", "b"]),
        loinc,
        code_system(),
    ])
}

fn method(concept: Value) -> Value {
    observation(json!({"method": concept}))
}

#[test]
fn the_strength_of_a_binding_decides_the_severity() {
    for (strength, severity) in [("required", "error"), ("extensible", "warning")] {
        let (rules, expected) = (
            bound(strength, "some"),
            format!("{severity}[binding] Observation.method @ Observation.method"),
        );
        rules.accepts(method(concept(&["c", "a"])));
        assert_eq!(
            rules.finds(method(concept(&["c"])), &expected).hint(),
            Some("use `a` or `b`")
        );
        rules.finds(method(json!({"text": "a"})), &expected);
    }
    bound("preferred", "some").accepts(method(concept(&["c"])));
}

#[test]
fn what_is_not_at_hand_is_not_checked() {
    let loinc = method(json!({"coding": [{"system": "http://loinc.org", "code": "1-8"}]}));
    let unchecked = "not checked[binding] Observation.method @ Observation.method";
    bound("required", "loinc").finds(&loinc, unchecked);
    bound("required", "absent").finds(method(concept(&["a"])), unchecked);
    bound("required", "loinc").finds(
        method(concept(&["a"])),
        "error[binding] Observation.method @ Observation.method",
    );
    r4().finds(
        &loinc,
        "not checked[unknown-code] Observation.method.coding[0] @ CodeableConcept.coding",
    );
}

#[test]
fn a_misspelled_code_gets_the_closest_as_a_hint() {
    let issue = r4().finds(
        patient(json!({"gender": "femal"})),
        "error[binding] Patient.gender @ Patient.gender",
    );
    assert_eq!(issue.hint(), Some("did you mean `female`?"));
    let expected = "error[unknown-code] Observation.method.coding[0].code @ CodeableConcept.coding";
    let issue = bound("example", "some").finds(method(concept(&["Amber"])), expected);
    assert_eq!(issue.hint(), Some("did you mean `amber`?"));
}

#[test]
fn a_language_must_be_a_tag() {
    let rules = Rules::core(Release::R5);
    for tag in ["aa", "zu", "en-NZ", "uz-Cyrl-UZ"] {
        rules.accepts(patient(json!({"language": tag})));
    }
    rules.finds(
        patient(json!({"language": "gsw-u-sd-chzh"})),
        "not checked[binding] Patient.language @ Patient.language",
    );
    for tag in ["z", "en_US", "en-"] {
        rules.finds(
            patient(json!({"language": tag})),
            "error[binding] Patient.language @ Patient.language",
        );
    }
}
