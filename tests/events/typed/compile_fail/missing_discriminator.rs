use fhir_audit_events::balp::create::*;

fn main() {
    let _ = User::builder().who(Reference::patient("ada")).build();
}
