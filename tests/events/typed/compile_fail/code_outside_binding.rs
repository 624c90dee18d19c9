use fhir_audit_events::uz_core::*;

fn main() {
    let _ = UzCoreAuditEvent::builder().code(AuditEventType::Query);
}
