//! A small profile, and resources for it.

use fhir_profilegen_validator::{Builder, Release, Report, Validator};
use serde_json::{Value, json};

pub const URL: &str = "https://example.org/ward-patient";
pub const BARE: &str = r#"{"resourceType": "Patient"}"#;
pub const ACTIVE: &str = r#"{"resourceType": "Patient", "active": true}"#;

/// The profile `WardPatient`, which requires one element.
pub fn requiring(element: &str) -> Value {
    let path = format!("Patient.{element}");
    json!({
        "resourceType": "StructureDefinition", "url": URL, "name": "WardPatient",
        "fhirVersion": "4.0.1", "kind": "resource", "type": "Patient", "derivation": "constraint",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
        "differential": {"element": [{"id": path, "path": path, "min": 1}]},
    })
}

pub fn with(definition: &Value) -> Builder {
    Validator::builder().definitions_from_bytes("ward.json", definition.to_string())
}

pub fn r4() -> Builder {
    Validator::builder().release(Release::R4)
}

/// Each issue as `severity[code] path`.
pub fn issues(report: &Report) -> Vec<String> {
    let issues = report.issues().iter();
    Vec::from_iter(issues.map(|it| format!("{}[{}] {}", it.severity(), it.code(), it.path())))
}
