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
fn a_long_code_system_offers_a_hint_too() {
    let coding =
        json!({"system": "http://dicom.nema.org/resources/ontology/DCM", "code": "RTDOSF"});
    let report = r4().report(method(json!({"coding": [coding]})));
    assert_eq!(report.issues()[0].hint(), Some("did you mean `RTDOSE`?"));
}

#[test]
fn every_one_of_many_excludes_counts() {
    let code = |n: usize| json!({"code": n.to_string()});
    let exclude = |n: usize| match n % 4 {
        0 => json!({"system": url("codes"), "concept": [code(n)]}),
        _ => {
            json!({"system": url("codes"), "filter": [{"property": "concept", "op": "is-a", "value": n.to_string()}]})
        }
    };
    let compose = json!({"include": [{"system": url("codes")}], "exclude": Vec::from_iter((0..2000).step_by(2).map(exclude))});
    let binding = json!({"strength": "required", "valueSet": url("odd")});
    let rules = Rules::of(&[
        profile(
            "p",
            "Observation",
            json!([{"id": "Observation.method", "binding": binding}]),
        ),
        and(value_set("odd", &[]), json!({"compose": compose})),
        and(
            code_system(),
            json!({"concept": Vec::from_iter((0..2000).map(code))}),
        ),
    ]);
    for number in [0, 1, 2, 3, 1996, 1998, 1999] {
        let report = rules.report(method(concept(&[&number.to_string()])));
        assert_eq!(report.is_valid(), number % 2 == 1, "{report}");
    }
}

#[test]
fn a_language_must_be_a_tag() {
    let rules = Rules::core(Release::R5);
    for tag in ["aa", "zu", "gsw", "qaa", "en-NZ", "uz-Cyrl-UZ"] {
        rules.accepts(patient(json!({"language": tag})));
    }
    rules.finds(
        patient(json!({"language": "gsw-u-sd-chzh"})),
        "not checked[binding] Patient.language @ Patient.language",
    );
    for tag in ["z", "uzz", "en_US", "en-"] {
        rules.finds(
            patient(json!({"language": tag})),
            "error[binding] Patient.language @ Patient.language",
        );
    }
}

#[test]
fn the_maximum_of_a_preferred_binding_limits_codes_but_asks_for_none() {
    let speaking = |language: Value| patient(json!({"communication": [{"language": language}]}));
    r4().accepts(speaking(json!({"text": "Frisian"})));
    let other_system = json!({"coding": [{"system": url("codes"), "code": "a"}]});
    assert!(!r4().report(speaking(other_system)).is_valid());
}

#[test]
fn a_code_that_the_profile_prescribes_extends_an_extensible_binding() {
    let element = json!({
        "id": "Observation.method", "patternCodeableConcept": concept(&["c"]),
        "binding": {"strength": "extensible", "valueSet": url("some")},
    });
    let definition = profile("p", "Observation", json!([element]));
    Rules::of(&[definition, value_set("some", &["a"]), code_system()])
        .accepts(method(concept(&["c"])));
}

#[test]
fn a_fragment_answers_for_the_codes_that_it_lists() {
    let fragment = and(code_system(), json!({"content": "fragment"}));
    let rules = Rules::with(Release::R4, &[fragment]);
    rules.accepts(method(concept(&["a"])));
    rules.finds(
        method(concept(&["z"])),
        "not checked[unknown-code] Observation.method.coding[0] @ CodeableConcept.coding",
    );
}

#[test]
fn a_code_that_the_release_was_published_with_is_no_error() {
    let system = "http://terminology.hl7.org/CodeSystem/adverse-event-category";
    for (code, severity) in [("product-use-error", "warning"), ("product-use", "error")] {
        r4().finds(
            method(json!({"coding": [{"system": system, "code": code}]})),
            &format!("{severity}[unknown-code] Observation.method.coding[0].code @ CodeableConcept.coding"),
        );
    }
}

#[test]
fn a_concept_that_is_almost_bare_gets_the_whole_walk() {
    let known = r#""system":"http://terminology.hl7.org/CodeSystem/v3-MaritalStatus","code":"M""#;
    let issues = |in_coding: &str, in_concept: &str| {
        let concept = format!(r#"{{"coding":[{{{known}{in_coding}}}]{in_concept}}}"#);
        let patient = format!(r#"{{"resourceType":"Patient","maritalStatus":{concept}}}"#);
        r4().report(patient).issues().len()
    };
    assert_eq!(issues(r#","display":"Married""#, r#","text":"Wed""#), 0);
    for member in [
        r#","code":"M""#,
        r#","display":"""#,
        r#","display":"Married ""#,
        r#","x":1"#,
    ] {
        assert_eq!(issues(member, ""), 1, "{member}");
    }
    for member in [r#","text":1"#, r#","text":"ab","text":"ab""#, r#","x":1"#] {
        assert_eq!(issues("", member), 1, "{member}");
    }
}

#[test]
fn a_language_tag_is_checked_beside_other_codings_and_by_member_of() {
    const ALL: &str = "http://hl7.org/fhir/ValueSet/all-languages";
    let expression = format!("memberOf('{ALL}')");
    let constraint =
        json!({"key": "a-1", "severity": "error", "human": "a", "expression": expression});
    let binding = json!({"strength": "required", "valueSet": ALL});
    let elements =
        json!([{"id": "Observation.code", "binding": binding, "constraint": [constraint]}]);
    let rules = Rules::of(&[profile("p", "Observation", elements), code_system()]);
    let in_language = |tag| {
        let codings = json!([{"system": url("codes"), "code": "a"}, {"system": "urn:ietf:bcp:47", "code": tag}]);
        observation(json!({"code": {"coding": codings}}))
    };
    rules.accepts(in_language("nl-BE"));
    let report = rules.report(in_language("dutch"));
    let codes = Vec::from_iter(report.errors().map(|it| it.code().to_string()));
    assert_eq!(codes, ["binding", "invariant"], "{report}");
}
