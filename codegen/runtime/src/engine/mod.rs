//! Validates a resource on a tape against tables.

use crate::json::{self, Node, Tape};
use crate::tables::{Catalog, Primitive, Structure};
use crate::{Issue, IssueCode, Release, Report, Severity};

/// The slices that items matched under the first profile.
#[derive(Clone, Debug, Default)]
pub struct SliceLog {
    /// By offset; at one offset, a slice comes before its reslice.
    entries: Vec<(usize, &'static str)>,
}

impl SliceLog {
    /// Each match, as the item's byte offset and the slice's name.
    pub fn entries(&self) -> &[(usize, &'static str)] {
        &self.entries
    }

    /// The names of the slice and the reslices that the item at `offset` is in, outermost first.
    pub fn slices_at(&self, offset: usize) -> impl Iterator<Item = &'static str> + '_ {
        let first = self.entries.partition_point(|entry| entry.0 < offset);
        let entries = self.entries[first..].iter();
        entries.map_while(move |&(at, name)| (at == offset).then_some(name))
    }
}

/// Checks a resource against core, `profiles` and those in its `meta.profile`.
pub fn validate(
    _resource: Node,
    catalog: &dyn Catalog,
    _profiles: &[&'static Structure],
    _log: Option<&mut SliceLog>,
) -> Report {
    let issue = Issue::new(Severity::Error, IssueCode::UnknownResource, "", "no rules");
    Report::new(catalog.release(), Vec::new(), vec![issue])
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

/// Checks the text of a primitive, and says what is wrong without quoting it.
pub fn check_format(
    _primitive: Primitive,
    _release: Release,
    _text: &str,
) -> Result<(), &'static str> {
    Err("no formats")
}
