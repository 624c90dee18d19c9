//! What a report says, and what it keeps to itself.

use fhir_profilegen_runtime::Release;
use fhir_profilegen_runtime::tables::{Catalog, CodeSystem, Structure, ValueSet};
use serde_json::{Value, json};

use crate::fixture::*;

#[test]
fn an_issue_has_its_place_its_rule_and_the_nearest_fix() {
    let text = "{\"resourceType\": \"Patient\",\n \"name\": [{\"text\": \"é\", \"famly\": \"a\"}]}";
    let report = r4().gives(
        text,
        &["error[unknown-element] Patient.name[0] @ HumanName"],
    );
    assert_eq!(&text[report.issues()[0].span().unwrap()], "\"famly\"");
    assert_eq!(
        report.issues()[0].profile(),
        Some(&*format!("{CORE}/HumanName"))
    );
    let expected = format!(
        "invalid against {CORE}/Patient: 1 error\n  error[unknown-element] Patient.name[0] (line 2, column 25): \
         `famly` is not an element here [HumanName]; hint: did you mean `family`?"
    );
    assert_eq!(report.to_string(), expected);
}

#[test]
fn a_report_converts_to_a_valid_operation_outcome_of_its_release() {
    let instance = patient(
        json!({"gender": "\"", "meta": {"tag": [{"system": "http://loinc.org", "code": "1-8"}]}}),
    );
    for &release in Release::ALL {
        let rules = Rules::core(release);
        let issues = |instance: &dyn ToString| {
            let outcome = rules.report(instance.to_string()).to_operation_outcome();
            let report = rules.report(&outcome);
            assert!(
                report.is_valid() && !outcome.contains('\n'),
                "{outcome}\n{report}"
            );
            let outcome: Value = serde_json::from_str(&outcome).unwrap();
            let issues = outcome["issue"].as_array().unwrap().iter();
            Value::from_iter(
                issues.map(|it| json!([it["severity"], it["code"], it["expression"][0]])),
            )
        };
        let expected = json!([
            ["error", "code-invalid", "Patient.gender"],
            ["warning", "not-supported", "Patient.meta.tag[0]"]
        ]);
        assert_eq!(issues(&instance), expected);
        assert_eq!(
            issues(&patient(json!({}))),
            json!([["information", "informational", null]])
        );
        assert_eq!(issues(&"{"), json!([["error", "structure", null]]));
    }
}

#[test]
fn an_outcome_gives_the_line_in_the_type_that_hapi_expects() {
    for (release, key, line) in [
        (Release::R4, "valueInteger", json!(1)),
        (Release::R5, "valueString", json!("1")),
    ] {
        let report = Rules::core(release).report(patient(json!({"active": 1})));
        let outcome: Value = serde_json::from_str(&report.to_operation_outcome()).unwrap();
        assert_eq!(outcome["issue"][0]["extension"][0][key], line);
        Rules::core(Release::R5).accepts(outcome);
    }
}

#[test]
fn control_and_direction_characters_are_escaped() {
    let instance = patient(json!({"a\u{1b}[2J": 1, "gender": "\u{202e}\u{9b}", "deceasedX\n": 1}));
    let report = r4().report(instance);
    assert_eq!(report.errors().count(), 3);
    for text in [report.to_string(), report.to_operation_outcome()] {
        assert!(
            !text.contains(['\u{1b}', '\u{202e}', '\u{9b}']) && text.contains("u{202e}"),
            "{text:?}"
        );
        assert!(text.lines().count() <= 4);
    }
}

#[test]
fn secrets_and_long_values_are_not_echoed() {
    let token = "eyJhbGciOiJIUzI1NiJ9.SECRET0123456789abcdefghijklmnop";
    let report = r4().report(patient(json!({
        "gender": token,
        "birthDate": "9".repeat(10_000),
        "implicitRules": "https://a/b?access_token=SECRET c",
        "identifier": [{"system": "https://user:SECRET@a/b c"}, {"system": "urn:ietf:rfc:3986", "value": "SECRET"}],
        "photo": [{"contentType": "text/plain", "data": "SECRET!"}],
    })));
    assert_eq!(report.errors().count(), 6, "{report}");
    assert!(!report.to_string().contains("SECRET"), "{report}");
    assert!(
        report.issues().iter().all(|it| it.message().len() < 200),
        "{report}"
    );
}

/// As in generated code, which has tables only for the resource types that its profiles need.
struct Only(&'static str, &'static dyn Catalog);

impl Catalog for Only {
    fn release(&self) -> Release {
        self.1.release()
    }
    fn structure(&self, _: &str) -> Option<&'static Structure> {
        None
    }
    fn resource(&self, type_name: &str) -> Option<&'static Structure> {
        self.1.resource(type_name).filter(|_| type_name == self.0)
    }
    fn is_resource_type(&self, type_name: &str) -> bool {
        self.1.is_resource_type(type_name)
    }
    fn value_set(&self, _: &str) -> Option<&'static ValueSet> {
        None
    }
    fn code_system(&self, _: &str) -> Option<&'static CodeSystem> {
        None
    }
}

#[test]
fn a_contained_resource_without_tables_is_not_checked() {
    let instance = observation(
        json!({"subject": {"reference": "#a"}, "contained": [patient(json!({"id": "a", "gender": "x"}))]}),
    );
    let catalog = Only("Observation", r4().schema);
    let report = fhir_profilegen_runtime::engine::validate_bytes(
        instance.to_string().as_bytes(),
        &catalog,
        &[],
    );
    assert!(report.is_valid(), "{report}");
    assert_eq!(
        Vec::from_iter(report.not_checked().map(|it| it.path())),
        ["Observation.contained[0]"]
    );
}
