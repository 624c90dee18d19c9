use fhir_audit_events::hira::*;

fn main() {
    let _ = Slf::builder().name("Aroha");
}
