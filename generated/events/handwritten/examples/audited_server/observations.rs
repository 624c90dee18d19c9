//! The data that the server serves.

use serde_json::{Value, json};

pub struct Observation {
    pub id: &'static str,
    pub patient: &'static str,
    loinc_code: &'static str,
}

const HEART_RATE: &str = "8867-4";
const BODY_WEIGHT: &str = "29463-7";

static OBSERVATIONS: [Observation; 4] = [
    Observation::new("1", "ada", HEART_RATE),
    Observation::new("2", "ben", HEART_RATE),
    Observation::new("3", "ada", HEART_RATE),
    Observation::new("4", "ada", BODY_WEIGHT),
];

impl Observation {
    const fn new(id: &'static str, patient: &'static str, loinc_code: &'static str) -> Self {
        Observation {
            id,
            patient,
            loinc_code,
        }
    }

    pub fn to_json(&self) -> Value {
        json!({
            "resourceType": "Observation",
            "id": self.id,
            "status": "registered",
            "code": {"coding": [{"system": "http://loinc.org", "code": self.loinc_code}]},
            "subject": {"reference": format!("Patient/{}", self.patient)},
        })
    }
}

pub fn by_id(id: &str) -> Option<&'static Observation> {
    OBSERVATIONS.iter().find(|observation| observation.id == id)
}

/// All of them when there is no code.
pub fn by_code(code: Option<&str>) -> Vec<&'static Observation> {
    let matches = |it: &&Observation| code.is_none_or(|code| it.loinc_code == code);
    OBSERVATIONS.iter().filter(matches).collect()
}

pub fn searchset(found: &[&Observation]) -> Value {
    let mut bundle = json!({"resourceType": "Bundle", "type": "searchset", "total": found.len()});
    if !found.is_empty() {
        let entries = found.iter().map(|it| json!({"resource": it.to_json()}));
        bundle["entry"] = entries.collect();
    }
    bundle
}
