//! Extensions that carry an element of another release.

use fhir_profilegen_runtime::Release;
use serde_json::{Value, json};

use crate::fixture::*;

fn canonical(version: &str, path: &str) -> String {
    format!("http://hl7.org/fhir/{version}/StructureDefinition/extension-{path}")
}

fn carrying(key: &str, version: &str, path: &str, content: Value) -> Value {
    patient(json!({key: [and(json!({"url": canonical(version, path)}), content)]}))
}

#[test]
fn the_value_has_a_type_of_the_element() {
    let start = |value| carrying("extension", "5.0", "Encounter.plannedStartDate", value);
    r4().accepts(start(json!({"valueDateTime": "2020"})));
    r4().finds(
        start(json!({"valueString": "2020"})),
        "error[type] Patient.extension[0].valueString @ Extension.value[x]",
    );
    for path in [
        "Observation.value",
        "Observation.value[x]",
        "Observation.value%5Bx%5D",
    ] {
        r4().accepts(carrying(
            "extension",
            "5.0",
            path,
            json!({"valueInteger": 1}),
        ));
    }
    let uri = json!({"valueUri": "urn:a"});
    Rules::core(Release::Stu3).accepts(carrying(
        "extension",
        "4.0",
        "CarePlan.instantiatesCanonical",
        uri,
    ));
}

#[test]
fn the_children_of_the_element_are_the_parts() {
    let animal = |name| {
        let part = json!({"url": name, "valueCodeableConcept": {"text": "a"}});
        carrying(
            "extension",
            "3.0",
            "Patient.animal",
            json!({"extension": [part]}),
        )
    };
    let as_modifier = |name| {
        animal(name)
            .to_string()
            .replacen("extension", "modifierExtension", 1)
    };
    r4().accepts(as_modifier("species"));
    r4().finds(
        as_modifier("breed"),
        "error[slice-required] Patient.modifierExtension[0] @ Extension.extension:species",
    );
    r4().finds(
        animal("species"),
        "error[extension] Patient.extension[0] @ Patient.extension",
    );
}

#[test]
fn a_value_set_of_the_other_release_is_not_checked() {
    r4().finds(
        carrying(
            "extension",
            "3.0",
            "Patient.gender",
            json!({"valueCode": "male"}),
        ),
        "not checked[binding] Patient.extension[0].valueCode @ Extension.value[x]",
    );
}

#[test]
fn what_cannot_be_derived_is_an_unknown_extension() {
    for (version, path) in [
        ("5.0", "Patient.absent"),
        ("5.0", "Procedure.reason"),
        ("5.0", "Questionnaire.item"),
        ("5.0", "ValueSet.expansion.contains.property"),
        ("5.0.1", "Patient.active"),
        ("4.0", "Patient.active"),
        ("4.3", "Patient.active"),
    ] {
        r4().finds(
            carrying("extension", version, path, json!({"valueBoolean": true})),
            "warning[unknown-extension] Patient.extension[0] @ Patient.extension",
        );
    }
}

#[test]
fn a_profile_may_slice_by_one() {
    let path = "Encounter.plannedStartDate";
    let types = json!([{"code": "Extension", "profile": [canonical("5.0", path)]}]);
    let elements = json!([{"id": "Patient.extension:start", "min": 1, "type": types}]);
    let rules = Rules::of(&[profile("p", "Patient", elements)]);
    rules.accepts(carrying(
        "extension",
        "5.0",
        path,
        json!({"valueDateTime": "2020"}),
    ));
}
