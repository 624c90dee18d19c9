//! A caller's hook answers for the codes and references that the tables cannot.

use std::sync::Mutex;

use fhir_profilegen_runtime::tables::{
    Catalog, CodeAnswer, CodeQuestion, CodeSystem, Hook, ReferenceAnswer, Structure, ValueSet,
};
use fhir_profilegen_runtime::{Release, engine};
use serde_json::{Value, json};

use crate::fixture::*;

const SNOMED: &str = "http://snomed.info/sct";

/// Answers by the spelling of the code or of the reference, and keeps the questions.
struct Server {
    catalog: &'static dyn Catalog,
    asked: Mutex<Vec<String>>,
}

impl Hook for Server {
    fn code(&self, question: &CodeQuestion) -> CodeAnswer {
        let parts = [
            question.system,
            question.version,
            Some(question.code),
            question.value_set,
        ];
        self.asked
            .lock()
            .unwrap()
            .push(parts.map(|it| it.unwrap_or("-")).join(" "));
        match (question.code, question.value_set) {
            ("member", _) | ("outsider", None) => CodeAnswer::Valid,
            ("outsider" | "invented", _) => CodeAnswer::Invalid,
            _ => CodeAnswer::Unknown,
        }
    }

    fn reference(&self, reference: &str) -> ReferenceAnswer {
        self.asked.lock().unwrap().push(reference.to_owned());
        let resource = match reference {
            "Patient/named" => patient(json!({
                "name": [{"family": "a"}], "active": true,
                "managingOrganization": {"reference": "Organization/1"},
            })),
            "Patient/nameless" => patient(json!({"active": false})),
            "urn:example:group" => json!({"resourceType": "Group"}),
            "Patient/garbled" => return ReferenceAnswer::Found(b"{".to_vec()),
            "Patient/gone" => return ReferenceAnswer::NotFound,
            _ => return ReferenceAnswer::Unknown,
        };
        ReferenceAnswer::Found(resource.to_string().into_bytes())
    }
}

impl Catalog for Server {
    fn release(&self) -> Release {
        self.catalog.release()
    }
    fn structure(&self, canonical: &str) -> Option<&'static Structure> {
        self.catalog.structure(canonical)
    }
    fn resource(&self, type_name: &str) -> Option<&'static Structure> {
        self.catalog.resource(type_name)
    }
    fn is_resource_type(&self, type_name: &str) -> bool {
        self.catalog.is_resource_type(type_name)
    }
    fn value_set(&self, canonical: &str) -> Option<&'static ValueSet> {
        self.catalog.value_set(canonical)
    }
    fn code_system(&self, url: &str) -> Option<&'static CodeSystem> {
        self.catalog.code_system(url)
    }
    fn hook(&self) -> Option<&dyn Hook> {
        Some(self)
    }
}

/// Asserts the issues of an Observation, each as `severity[code]`, and gives the questions asked.
#[track_caller]
fn gives(rules: &Rules, members: Value, expected: &[&str]) -> Vec<String> {
    let server = Server {
        catalog: rules.schema,
        asked: Mutex::default(),
    };
    let instance = observation(members).to_string();
    let report = engine::validate_bytes(instance.as_bytes(), &server, &rules.profiles);
    let issues = report.issues().iter();
    let found = Vec::from_iter(issues.map(|it| format!("{}[{}]", it.severity(), it.code())));
    assert_eq!(found, expected, "{instance}\n{report}");
    server.asked.into_inner().unwrap()
}

fn constrained(elements: Value) -> Rules {
    let all_of_snomed = json!({
        "resourceType": "ValueSet", "url": url("snomed"), "status": "draft",
        "compose": {"include": [{"system": SNOMED}]},
    });
    let named = profile(
        "named",
        "Patient",
        json!([{"id": "Patient.name", "min": 1}]),
    );
    Rules::of(&[profile("p", "Observation", elements), all_of_snomed, named])
}

fn invariant(expression: &str) -> Rules {
    let constraint =
        json!({"key": "a-1", "severity": "error", "human": "a", "expression": expression});
    constrained(json!([{"id": "Observation", "constraint": [constraint]}]))
}

fn coded(code: &str) -> Value {
    json!({"code": {"coding": [{"system": SNOMED, "version": "2024", "code": code}]}})
}

fn about(reference: &str) -> Value {
    json!({"subject": {"reference": reference}})
}

#[test]
fn it_answers_for_a_code_of_a_system_that_is_not_at_hand() {
    let asked = gives(&r4(), coded("member"), &[]);
    assert_eq!(asked, [format!("{SNOMED} 2024 member -")]);
    gives(&r4(), coded("invented"), &["error[unknown-code]"]);
    gives(&r4(), coded("obscure"), &["not checked[unknown-code]"]);
}

#[test]
fn it_is_not_asked_what_the_tables_know() {
    let coding = json!({"system": "http://hl7.org/fhir/observation-status", "code": "member"});
    let asked = gives(
        &r4(),
        json!({"code": {"coding": [coding]}}),
        &["error[unknown-code]"],
    );
    assert_eq!(asked, [""; 0]);
}

#[test]
fn it_answers_for_a_binding_whether_or_not_the_value_set_is_at_hand() {
    for value_set in [url("snomed"), url("missing")] {
        let binding = json!({"strength": "required", "valueSet": value_set});
        let rules = constrained(json!([{"id": "Observation.code", "binding": binding}]));
        let asked = gives(&rules, coded("member"), &[]);
        assert_eq!(asked[0], format!("{SNOMED} 2024 member {value_set}"));
        gives(&rules, coded("outsider"), &["error[binding]"]);
    }
    let binding = json!({"strength": "required", "valueSet": url("snomed")});
    let rules = constrained(json!([{"id": "Observation.code", "binding": binding}]));
    gives(&rules, coded("obscure"), &["not checked[binding]"]);
}

#[test]
fn it_answers_for_member_of() {
    let rules = invariant(&format!("code.memberOf('{}')", url("snomed")));
    gives(&rules, coded("member"), &[]);
    gives(&rules, coded("outsider"), &["error[invariant]"]);
    gives(
        &rules,
        coded("obscure"),
        &["not checked[invariant]", "not checked[unknown-code]"],
    );
}

#[test]
fn it_answers_for_a_discriminator() {
    let binding = json!({"strength": "required", "valueSet": url("snomed")});
    let rules = constrained(json!([
        {"id": "Observation.category", "slicing": slicing("value", "$this", "closed")},
        {"id": "Observation.category:a", "binding": binding},
    ]));
    let category = |code| json!({"category": [coded(code)["code"]]});
    gives(&rules, category("member"), &[]);
    gives(&rules, category("outsider"), &["error[slice-unmatched]"]);
}

#[test]
fn a_supplied_target_is_held_to_its_type_and_profile() {
    let types = json!([{"code": "Reference", "targetProfile": [url("named")]}]);
    let rules = constrained(json!([{"id": "Observation.subject", "type": types}]));
    assert_eq!(
        gives(&rules, about("Patient/named"), &[]),
        ["Patient/named"]
    );
    gives(
        &rules,
        about("Patient/nameless"),
        &["error[reference-target]"],
    );
    gives(
        &rules,
        about("urn:example:group"),
        &["error[reference-target]"],
    );
    gives(&rules, about("Patient/gone"), &["error[reference]"]);
    gives(
        &rules,
        about("Patient/garbled"),
        &["not checked[reference-target]"],
    );
    gives(&rules, about("Patient/obscure"), &[]);
}

#[test]
fn two_supplied_targets_are_told_apart() {
    let types = json!([{"code": "Reference", "targetProfile": [url("named")]}]);
    let rules = constrained(json!([{"id": "Observation.performer", "type": types}]));
    let performers =
        ["named", "nameless", "named"].map(|id| json!({"reference": format!("Patient/{id}")}));
    let asked = gives(
        &rules,
        json!({"performer": performers}),
        &["error[reference-target]"],
    );
    assert_eq!(asked, ["Patient/named", "Patient/nameless"]);
}

#[test]
fn it_answers_for_resolve() {
    let rules = invariant("subject.resolve().active");
    gives(&rules, about("Patient/named"), &[]);
    gives(&rules, about("Patient/nameless"), &["error[invariant]"]);
    gives(
        &rules,
        about("Patient/gone"),
        &["error[invariant]", "error[reference]"],
    );
    gives(
        &rules,
        about("Patient/obscure"),
        &["not checked[invariant]"],
    );
}
