//! One form of a resource from the other, with no definitions and no validation.

use super::encoding::decode;
use super::tree::Tree;
use super::write::{Spacing, write};
use crate::json::{self, Tape};
use crate::{Release, Report};

/// Turns any resource of `release` from JSON into XML, with no declaration and no indentation. It
/// need not be valid.
///
/// # Errors
///
/// When the input is not JSON, or has what XML has no place for: an unknown element, a value of the
/// wrong JSON kind, a control character, or a narrative that is not well-formed.
pub fn json_to_xml(json: &[u8], release: Release) -> Result<String, Report> {
    let malformed = |error| Report::malformed(release, &error);
    let text = json::decode(json).map_err(malformed)?;
    let tape = Tape::parse(&text).map_err(malformed)?;
    write(tape.root(), release, Spacing::None).map_err(|issue| Report::refusing(release, issue))
}

/// Turns any resource of `release` from XML into JSON on one line. It need not be valid. Comments
/// and processing instructions are left out.
///
/// # Errors
///
/// When the input is not FHIR XML, or has what JSON has no place for: an unknown element or
/// attribute, stray text, or a repeat of an element that does not repeat.
pub fn xml_to_json(xml: &[u8], release: Release) -> Result<String, Report> {
    let refuse = |issue| Report::refusing(release, issue);
    let text = decode(xml).map_err(refuse)?;
    let (json, mut reading) = Tree::parse(&text)
        .and_then(|it| it.read(release))
        .map_err(refuse)?;
    reading.take_tape(&json).map_err(refuse)?;
    let losses = reading.losses();
    match losses.is_empty() {
        true => Ok(json),
        false => Err(Report::new(release, Vec::new(), losses)),
    }
}
