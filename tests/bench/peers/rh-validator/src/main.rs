//! rh-validator, which knows R4 only. It reads core from the FHIR package cache under `HOME`, and
//! keeps each profile's compiled rules between calls.

use anyhow::Result;
use rh_validator::{FhirValidator, FhirVersion, Severity, ValidationResult};

fn main() -> Result<()> {
    let validator = FhirValidator::new(FhirVersion::R4, None)?;
    for definition in stopwatch::definitions()? {
        match definition["resourceType"].as_str() {
            Some("StructureDefinition") => validator.register_profile(&definition),
            Some("ValueSet") => validator.register_valueset(&definition),
            Some("CodeSystem") => validator.register_codesystem(&definition),
            _ => {}
        }
    }
    stopwatch::serve(|request| {
        let validate = |json: &[u8]| {
            validator.validate_with_profile(&serde_json::from_slice(json)?, request.profile)
        };
        Ok(request.time(validate, errors))
    })
}

fn errors(result: Result<ValidationResult>) -> Vec<String> {
    match result {
        Ok(result) => result
            .issues
            .into_iter()
            .filter(|issue| issue.severity == Severity::Error)
            .map(|issue| issue.message)
            .collect(),
        Err(error) => vec![error.to_string()],
    }
}
