//! Reads an event and writes it back, as one profile of each guide that is turned on. With none it
//! only copies, which is the baseline for binary size.

use std::error::Error;
use std::io::{read_to_string, stdin};

#[cfg(any(
    feature = "balp",
    feature = "hira",
    feature = "uz-core",
    feature = "zorgviewer"
))]
fn rewrite<P: fhir_audit_events::Profile>(json: &str) -> Result<String, Box<dyn Error>> {
    Ok(P::from_json(json.as_bytes())?.to_json())
}

fn main() -> Result<(), Box<dyn Error>> {
    let json = read_to_string(stdin())?;
    #[cfg(feature = "balp")]
    let json = rewrite::<fhir_audit_events::balp::PatientRead>(&json)?;
    #[cfg(feature = "hira")]
    let json = rewrite::<fhir_audit_events::hira::HiraAuditEvent>(&json)?;
    #[cfg(feature = "uz-core")]
    let json = rewrite::<fhir_audit_events::uz_core::UzCoreAuditEvent>(&json)?;
    #[cfg(feature = "zorgviewer")]
    let json = rewrite::<fhir_audit_events::zorgviewer::ZorgviewerAuditEvent>(&json)?;
    println!("{json}");
    Ok(())
}
