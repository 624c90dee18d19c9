//! Prints the built events, one a line. Each names its profile in `meta.profile`.

use std::error::Error;
use std::io::{Write, stdout};

fn main() -> Result<(), Box<dyn Error>> {
    for event in fhir_audit_events_tests::built::all()? {
        writeln!(stdout(), "{}", event.json())?;
    }
    Ok(())
}
