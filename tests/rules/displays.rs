//! A Coding's display against its code's.

use fhir_profilegen_runtime::Release;
use serde_json::{Value, json};

use crate::fixture::*;

const WRONG: &str =
    "warning[display] Observation.method.coding[0].display @ CodeableConcept.coding";

fn rules() -> Rules {
    let dutch = json!([{"language": "nl", "value": "Appel"}]);
    let concepts =
        json!([{"code": "a", "display": "Green apple", "designation": dutch}, {"code": "b"}]);
    let system = and(code_system(), json!({"version": "2", "concept": concepts}));
    let earlier = and(
        code_system(),
        json!({"version": "1", "concept": [{"code": "a", "display": "Pippin"}]}),
    );
    let supplement = json!({
        "resourceType": "CodeSystem", "url": url("german"), "status": "draft",
        "content": "supplement", "supplements": url("codes"),
        "concept": [{"code": "a", "designation": [{"language": "de", "value": "Apfel"}]}],
    });
    Rules::with(Release::R4, &[system, earlier, supplement])
}

fn displayed(code: &str, display: &str) -> Value {
    let coding = json!({"system": url("codes"), "code": code, "display": display});
    observation(json!({"method": {"coding": [coding]}}))
}

#[test]
fn a_display_that_is_not_its_codes_is_a_warning() {
    let issue = rules().finds(displayed("a", "Pear"), WRONG);
    assert_eq!(issue.hint(), Some("its display is `Green apple`"));
}

#[test]
fn any_name_that_is_at_hand_will_do() {
    let rules = rules();
    for display in ["Green apple", "green  Apple", "Appel", "Apfel", "Pippin"] {
        rules.accepts(displayed("a", display));
    }
}

#[test]
fn a_code_with_no_display_may_be_given_any() {
    rules().accepts(displayed("b", "Pear"));
}
