//! A hook's answers reach the engine. `tests/rules/hook.rs` has each rule that asks.

use std::sync::{Arc, Mutex};

use fhir_profilegen_validator::{CodeAnswer, CodeQuestion, Hook, ReferenceAnswer};
use serde_json::{Value, json};

use crate::fixture::*;

const SNOMED: &str = "http://snomed.info/sct";

#[derive(Default)]
struct Server {
    questions: Mutex<Vec<Value>>,
}

impl Hook for Server {
    fn code(&self, it: &CodeQuestion<'_>) -> CodeAnswer {
        let question = json!([it.system(), it.version(), it.code(), it.value_set()]);
        self.questions.lock().unwrap().push(question);
        match it.code() {
            "1" => CodeAnswer::Valid,
            "2" => CodeAnswer::Invalid,
            _ => CodeAnswer::Unknown,
        }
    }

    fn reference(&self, reference: &str) -> ReferenceAnswer {
        match reference {
            "urn:oid:1.1" => ReferenceAnswer::Found(BARE.into()),
            "urn:oid:1.2" => ReferenceAnswer::NotFound,
            "urn:oid:1.3" => ReferenceAnswer::Found(r#"{"resourceType": "Basic"}"#.into()),
            _ => ReferenceAnswer::Unknown,
        }
    }
}

fn observation(code: &str, subject: &str) -> String {
    let coding = json!({"system": SNOMED, "version": "v", "code": code});
    let (code, subject) = (json!({"coding": [coding]}), json!({"reference": subject}));
    json!({"resourceType": "Observation", "status": "final", "code": code, "subject": subject})
        .to_string()
}

#[test]
fn a_hook_answers_for_codes_and_references() {
    let server = Arc::new(Server::default());
    let validator = r4().hook(server.clone()).build().unwrap();
    for (code, subject, expected) in [
        ("1", "urn:oid:1.1", ""),
        (
            "2",
            "urn:oid:1.1",
            "error[unknown-code] Observation.code.coding[0].code",
        ),
        (
            "3",
            "urn:oid:1.1",
            "not checked[unknown-code] Observation.code.coding[0]",
        ),
        (
            "1",
            "urn:oid:1.2",
            "error[reference] Observation.subject.reference",
        ),
        (
            "1",
            "urn:oid:1.3",
            "error[reference-target] Observation.subject",
        ),
    ] {
        let report = validator.validate(observation(code, subject));
        assert_eq!(issues(&report).concat(), expected, "{report}");
    }
    assert_eq!(
        server.questions.lock().unwrap()[0],
        json!([SNOMED, "v", "1", null])
    );
}

#[test]
fn a_hook_with_no_answers_changes_nothing_and_no_validator_has_anothers() {
    struct Silent;
    impl Hook for Silent {}

    let resource = observation("2", "urn:oid:1.2");
    let hooked = r4().hook(Server::default()).build().unwrap();
    assert!(!hooked.validate(&resource).is_valid());
    let plain = r4().build().unwrap().validate(&resource);
    assert!(plain.is_valid());
    assert_eq!(
        r4().hook(Silent).build().unwrap().validate(&resource),
        plain
    );
}
