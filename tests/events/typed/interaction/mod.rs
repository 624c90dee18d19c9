//! `Interaction`: the events that one description of a request gives.

mod balp;
mod credentials;
mod national;
mod odd_data;
mod read_back;
mod seeded;

use fhir_audit_events::interaction::{Guide, Interaction};
use fhir_audit_events::types::Base64Binary;
use serde_json::Value;

fn events(interaction: &Interaction, guide: Guide) -> Vec<Value> {
    let events = interaction.to_json(guide);
    events.iter().map(|json| crate::parse(json)).collect()
}

#[track_caller]
fn only(interaction: &Interaction, guide: Guide) -> Value {
    let [event] = events(interaction, guide).try_into().unwrap();
    event
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

/// The last part of each claim's name.
fn claims(event: &Value) -> Vec<&str> {
    let urls = items(&event["meta"]["profile"]).map(|url| url.as_str().unwrap());
    urls.map(|url| url.rsplit(['.', '/']).next().unwrap())
        .collect()
}

/// The entity with this type code, or null.
fn entity<'a>(event: &'a Value, code: &str) -> &'a Value {
    let found = items(&event["entity"]).find(|entity| entity["type"]["code"] == code);
    found.unwrap_or(&Value::Null)
}

fn notes(event: &Value) -> &str {
    entity(event, "4")["description"]
        .as_str()
        .unwrap_or_default()
}

fn decoded(base64: &Value) -> String {
    let base64: Base64Binary = base64.as_str().unwrap().parse().unwrap();
    String::from_utf8_lossy(&base64.decode().unwrap()).into()
}
