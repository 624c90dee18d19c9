use fhir_audit_events::balp::read::*;

fn main() {
    Read::builder().recorded("2025-06-15T15:06:40Z");
}
