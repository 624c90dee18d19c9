//! Prints the built events, one a line: as JSON, or with the argument `xml` as XML. Each names its
//! profile in `meta.profile`.

use std::error::Error;
use std::io::{Write, stdout};

fn main() -> Result<(), Box<dyn Error>> {
    let is_xml = std::env::args().any(|argument| argument == "xml");
    for event in fhir_audit_events_tests::built::all()? {
        let text = if is_xml { event.xml()? } else { event.json() };
        writeln!(stdout(), "{text}")?;
    }
    Ok(())
}
