//! `from_xml`, `validate_xml` and `to_xml`.

use fhir_audit_events::balp::PatientRead;
use fhir_audit_events::{IssueCode, Profile};
use fhir_audit_events_tests::built;
use serde_json::json;

use crate::{json_of, parse, read};

#[test]
fn every_profiles_event_comes_back_from_xml() {
    for event in built::all().unwrap() {
        let back = (event.profile().from_xml)(event.xml().unwrap().as_bytes()).unwrap();
        assert_eq!(parse(&back.json()), parse(&event.json()));
        assert_eq!(parse(&back.rebuilt().unwrap()), parse(&event.json()));
    }
}

#[test]
fn a_contained_resource_that_has_no_table_is_kept_whole() {
    let mut json = json_of(&built::patient_read().unwrap());
    json["contained"] = json!([{
        "resourceType": "Device", "id": "d", "deviceName": [{"name": "7", "type": "other"}],
        "property": [{"type": {"text": "true"}, "valueQuantity": [{"value": 7}]}]
    }]);
    json["source"]["observer"] = json!({"reference": "#d"});
    let xml = read::<PatientRead>(&json).unwrap().to_xml().unwrap();
    let xml = xml.replace("<contained>", "\n\n<contained>");
    let event = PatientRead::from_xml(xml.as_bytes()).unwrap();
    assert_eq!(json_of(&event), json);

    let unchecked = event.report().not_checked().next().unwrap();
    assert_eq!((unchecked.line(), unchecked.column()), (Some(3), Some(12)));
    assert_eq!(*event.report(), PatientRead::validate_xml(xml.as_bytes()));
}

#[test]
fn a_fault_of_the_profile_or_of_the_form_is_refused_in_its_place() {
    let xml = built::patient_read().unwrap().to_xml().unwrap();
    for (wrong, code) in [
        (r#"<action value="C"/>"#, IssueCode::Pattern),
        (r#"<language value="en"/>"#, IssueCode::ElementOrder),
        ("<!DOCTYPE a>", IssueCode::Syntax),
    ] {
        let xml = xml.replace(r#"<action value="R"/>"#, &format!("\n{wrong}"));
        let report = PatientRead::from_xml(xml.as_bytes()).unwrap_err();
        assert!(
            report
                .errors()
                .any(|it| (it.code(), it.line()) == (code, Some(2))),
            "{report}"
        );
        assert_eq!(report, PatientRead::validate_xml(xml.as_bytes()));
    }
}

#[test]
fn a_control_character_is_valid_and_has_no_xml() {
    let mut json = json_of(&built::patient_read().unwrap());
    json["outcomeDesc"] = json!("a\u{7}");
    let report = read::<PatientRead>(&json).unwrap().to_xml().unwrap_err();
    assert_eq!(report.issues()[0].path(), "AuditEvent.outcomeDesc");
}
