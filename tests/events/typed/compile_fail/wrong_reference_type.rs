use fhir_audit_events::balp::patient_read::*;

fn main() {
    let _ = Patient::builder().what(Reference::device("portal"));
}
