//! Any bytes as XML. What is read must be written again, and then read as the same JSON.

#![no_main]

use std::sync::LazyLock;

use fhir_audit_events::Profile;
use fhir_audit_events::balp::PatientRead;
use fhir_audit_events::types::{json_to_xml, xml_to_json};
use fhir_profilegen_validator::{IssueCode, Release, Validator};

static VALIDATOR: LazyLock<Validator> =
    LazyLock::new(|| Validator::builder().release(Release::R4).build().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let report = VALIDATOR.validate(bytes);
    assert!(!report.to_string().contains('\u{1b}'));
    assert_eq!(
        PatientRead::from_xml(bytes).is_ok(),
        PatientRead::validate_xml(bytes).is_valid()
    );
    let json = match xml_to_json(bytes, report.release()) {
        Ok(json) => json,
        Err(refusal) => {
            let is_json = refusal.issues()[0].code() == IssueCode::Syntax;
            return assert!(is_json || !report.is_valid(), "{refusal}");
        }
    };
    match json_to_xml(json.as_bytes(), report.release()) {
        Ok(xml) => assert_eq!(xml_to_json(xml.as_bytes(), report.release()), Ok(json)),
        // Only a `div` in another namespace, and XML 1.1's control characters, have no way back.
        Err(refusal) => {
            let code = refusal.issues()[0].code();
            assert!(
                matches!(code, IssueCode::Narrative | IssueCode::Format),
                "{refusal}"
            );
        }
    }
});
