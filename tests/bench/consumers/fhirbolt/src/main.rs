//! Reads an event and writes it back, with fhirbolt.

use std::error::Error;
use std::io::{read_to_string, stdin};

use fhirbolt::model::r4::resources::AuditEvent;

fn main() -> Result<(), Box<dyn Error>> {
    let event: AuditEvent = fhirbolt::json::from_str(&read_to_string(stdin())?, None)?;
    println!("{}", fhirbolt::json::to_string(&event, None)?);
    Ok(())
}
