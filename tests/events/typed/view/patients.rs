//! Who is a patient, and who is not.

use serde_json::{Value, json};

use super::{printed, view};

fn patients(entities: Value) -> Vec<String> {
    let contained = json!([
        {"resourceType": "Patient", "id": "p", "identifier": [{"value": "77"}]},
        {"resourceType": "Group", "id": "Patient"}
    ]);
    printed(view(json!({"entity": entities, "contained": contained})).patients())
}

#[test]
fn every_form_of_reference_to_a_patient_counts() {
    for reference in [
        "Patient/1",
        "/Patient/1",
        "Patient/Group",
        "Patient/not_an_id",
        "Patient/1/_history/2",
        "Patient/1?_format=json",
        "https://a.test/fhir/Patient/1",
        "https://a.test/Group/Patient/1/_history/2",
        "Patient?identifier=https://a.test/Mrn/x|77",
        "https://a.test/Patient?name=Li",
        "#p",
    ] {
        let view = view(json!({
            "entity": [{"what": {"reference": reference}}],
            "contained": [{"resourceType": "Patient", "id": "p"}]
        }));
        let found = view
            .patients()
            .filter_map(|it| it.reference())
            .collect::<Vec<_>>();
        assert_eq!(found, [reference]);
    }
}

#[test]
fn a_reference_that_only_has_the_word_does_not() {
    for reference in [
        "Patient",
        "Patient/",
        "Patient?",
        "Patient/_search",
        "Patient/$match",
        "Patient/1/Observation",
        "Patient/1/Observation?code=1",
        "Patient/1#allergy",
        "Group/Patient",
        "InPatient/1",
        "PatientList/1",
        "Observation?subject=Patient/1",
        "https://Patient/1",
        "https://a.test/Patient/Observation/1",
        "https://a.test/fhir/Patient",
        "urn:x:y/Patient/1",
        "#Patient",
        "#absent",
    ] {
        let found = patients(json!([{"what": {"reference": reference}}]));
        assert!(found.is_empty(), "{reference}");
    }
}

#[test]
fn a_type_says_what_an_identifier_or_a_urn_names() {
    let long = "http://hl7.org/fhir/StructureDefinition/Patient";
    let kind = json!({"system": "http://hl7.org/fhir/resource-types", "code": "Patient"});
    let found = patients(json!([
        {"what": {"type": "Patient", "identifier": {"value": "a"}}},
        {"what": {"type": long, "reference": "urn:uuid:b"}},
        {"type": kind, "identifier": {"value": "c"}},
        {"reference": {"reference": "Patient/d"}},
        {"type": kind},
        {"type": kind, "what": {"reference": "Observation/1", "identifier": {"value": "e"}}},
        {"what": {"type": "Patient", "reference": "Observation/1"}}
    ]));
    assert_eq!(found, ["a", "urn:uuid:b", "c", "Patient/d"]);
}

#[test]
fn a_group_is_no_patient_even_in_that_role() {
    for group in [
        json!({"reference": "Group/1"}),
        json!({"reference": "https://a.test/Group/1/_history/2", "type": "Patient"}),
        json!({"reference": "#Patient"}),
        json!({"type": "Group", "identifier": {"value": "1"}}),
    ] {
        let found = patients(json!([{"role": {"code": "1"}, "what": group}]));
        assert!(found.is_empty(), "{group}");
    }
    assert_eq!(
        view(json!({"patient": {"reference": "Group/1"}}))
            .patients()
            .count(),
        0
    );
}

#[test]
fn only_hl7s_role_counts() {
    let role = json!({"coding": [{"system": "http://terminology.hl7.org/CodeSystem/object-role", "code": "1"}]});
    let found = patients(json!([
        {"role": role, "what": {"display": "Li"}},
        {"role": role},
        {"role": {"system": "urn:local", "code": "1"}, "what": {"display": "local"}},
        {"type": {"code": "1"}, "what": {"reference": "Practitioner/1"}},
        {"role": {"code": "24"}, "what": {"reference": "Patient?name=Li"}}
    ]));
    assert_eq!(found, ["Li", "unidentified"]);
}

#[test]
fn an_identifier_is_found_in_a_condition_or_a_contained_patient() {
    for (reference, expected) in [
        ("#p", Some("77")),
        ("Patient?identifier=urn%3Amrn%7C77", Some("urn:mrn|77")),
        ("Patient?identifier=77", Some("77")),
        ("Patient?identifier=77,78", None),
        ("Patient?identifier=%é", None),
    ] {
        let view = view(json!({
            "patient": {"reference": reference},
            "contained": [{"resourceType": "Patient", "id": "p", "identifier": [{"value": "77"}]}]
        }));
        let identifier = view.patients().next().unwrap().identifier();
        assert_eq!(identifier.map(|it| it.to_string()).as_deref(), expected);
    }
}

#[test]
fn a_patient_named_twice_is_one_with_all_that_was_said() {
    let mrn = json!({"system": "urn:mrn", "value": "77"});
    let view = view(json!({"patient": {"identifier": mrn}, "entity": [
        {"what": {"reference": "Patient/1/_history/3", "display": "Li"}},
        {"what": {"reference": "Patient/1", "identifier": mrn}},
        {"what": {"reference": "https://a.test/Patient/1"}},
        {"what": {"reference": "Patient/2", "identifier": mrn}}
    ]}));
    let expected = [
        "Li (Patient/1/_history/3)",
        "https://a.test/Patient/1",
        "Patient/2",
    ];
    assert_eq!(printed(view.patients()), expected);
    assert!(view.patients().next().unwrap().matches("urn:mrn|77"));
    assert_eq!(view.entities().count(), 4);
}

#[test]
fn a_patient_matches_whole_references_and_identifiers() {
    let view = view(json!({"patient": {
        "reference": "https://a.test/Patient/12/_history/3",
        "identifier": {"system": "urn:mrn", "value": "77"}
    }}));
    let patient = view.patients().next().unwrap();
    for wanted in [
        "Patient/12",
        "https://a.test/Patient/12",
        "urn:mrn|77",
        "77",
    ] {
        assert!(patient.matches(wanted), "{wanted}");
    }
    for wanted in [
        "Patient/1",
        "Group/12",
        "https://b.test/Patient/12",
        "urn:nhi|77",
        "|77",
        "7",
        "",
    ] {
        assert!(!patient.matches(wanted), "{wanted}");
    }
}
