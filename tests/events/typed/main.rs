//! The typed API of `fhir-audit-events`, as a user meets it.

mod built;

fn parse(json: &str) -> serde_json::Value {
    serde_json::from_str(json).unwrap()
}
