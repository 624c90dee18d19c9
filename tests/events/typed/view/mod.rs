//! Reading events through `EventView`.

mod broken;
mod mutated;
mod patients;
mod releases;
mod typed;

use fhir_audit_events::EventView;
use serde_json::Value;

fn view(mut members: Value) -> EventView {
    members["resourceType"] = "AuditEvent".into();
    members.to_string().parse().unwrap()
}

fn printed(items: impl Iterator<Item: ToString>) -> Vec<String> {
    items.map(|it| it.to_string()).collect()
}
