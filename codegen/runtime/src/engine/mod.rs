//! Validates a resource on a tape against tables.
//!
//! One walk follows the instance beside its first profile, whose snapshot has the rules of core.
//! Any further definition of a value is an *overlay*: a walk that follows only what that definition
//! spells out. Whether a value conforms to a profile is found by a *trial*: a walk whose issues are
//! thrown away. Each kind of rule has a file that adds its methods to the `Walker`.

mod answers;
mod binding;
mod bundle;
mod cardinality;
mod coding;
mod conformance;
mod contained;
mod context;
mod datatype;
mod discriminator;
mod document;
mod element_id;
mod extension;
mod finding;
mod fixed;
mod format;
mod implied;
mod invariant;
mod language;
mod member;
mod narrative;
mod near_miss;
mod object;
mod primitive;
mod reference;
mod resolve;
mod resource;
mod restriction;
mod shortcut;
mod sieve;
mod slicing;
mod spelling;
mod value;
mod walker;
mod xhtml;

pub use format::check_format;
pub(crate) use format::is_id;
pub(crate) use reference::NOT_AN_ID;
pub use slicing::SliceLog;
pub use spelling::{is_one_letter_apart, is_within_edits};

use crate::Report;
use crate::json::{self, Node, Tape};
use crate::tables::{Catalog, Structure};
use answers::Answers;
use walker::Walker;

/// Checks a resource against core, `profiles` and those in its `meta.profile`.
///
/// The resource may be anywhere on its tape: an entry's references resolve in its Bundle.
pub fn validate(
    resource: Node,
    catalog: &dyn Catalog,
    profiles: &[&'static Structure],
    log: Option<&mut SliceLog>,
) -> Report {
    let answers = catalog.hook().map(|hook| Answers::new(hook, resource));
    let mut walker = Walker::new(catalog, answers.as_ref(), resource);
    walker.pass.logs_slices = log.is_some();
    if let Some(log) = log {
        walker.log = SliceLog::with_room();
        walker.outermost_resource(resource, profiles);
        *log = std::mem::take(&mut walker.log).sorted();
    } else {
        walker.outermost_resource(resource, profiles);
    }
    walker.into_report()
}

/// Decodes and parses `bytes`, then does as [`validate`].
pub fn validate_bytes(
    bytes: &[u8],
    catalog: &dyn Catalog,
    profiles: &[&'static Structure],
) -> Report {
    let report = json::decode(bytes).and_then(|text| {
        let tape = Tape::parse(&text)?;
        Ok(validate(tape.root(), catalog, profiles, None))
    });
    report.unwrap_or_else(|error| Report::malformed(catalog.release(), &error))
}
