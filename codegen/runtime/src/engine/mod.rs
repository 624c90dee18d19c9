//! Validates a resource on a tape against tables.
//!
//! Each module here imports only from those above it:
//!
//! | Module | Job |
//! | --- | --- |
//! | `formats` | The grammars of text values |
//! | `instance` | Values, their definitions and their paths |
//! | `findings`, `wording`, `slice_log` | What a validation gives |
//! | `answers`, `lookup` | The catalog, the caller's hook and the time |
//! | `reentry` | The traits through which a rule gets back into the walk |
//! | `matching` | Whether a value matches a pattern, a value set, a slice or an expression |
//! | `fast_path` | Quick answers, compared with the full check in debug builds |
//! | `hints` | What the author probably meant |
//! | `rules` | One kind of rule a file |
//! | `plan` | Proves values sound by tests that are worked out once for each element |
//! | `walk` | Visits the tape beside the tables, and calls the rules |

mod answers;
mod fast_path;
mod findings;
mod formats;
mod hints;
mod instance;
mod lookup;
mod matching;
mod plan;
mod reentry;
mod rules;
mod slice_log;
mod walk;
mod wording;

pub use formats::code_grammar::has_grammar;
pub use formats::primitive::check_format;
pub(crate) use formats::primitive::is_id;
pub use hints::key_survey::{Key, all_keys};
pub use hints::spelling::{is_one_letter_apart, is_within_edits};
pub(crate) use rules::reference::NOT_AN_ID;
pub use slice_log::SliceLog;

use crate::json::{self, Node, Tape};
use crate::tables::{Catalog, Structure};
use crate::{IssueCode, Report};
use answers::Answers;
use lookup::{Clock, Lookup};
use walk::Walker;

/// Checks a resource against core, `profiles` and those in its `meta.profile`.
///
/// The resource may be anywhere on its tape: an entry's references resolve in its Bundle.
pub fn validate(
    resource: Node,
    catalog: &dyn Catalog,
    profiles: &[&'static Structure],
    mut log: Option<&mut SliceLog>,
) -> Report {
    let answers = catalog
        .hook()
        .map(|it| Box::new(Answers::new(it, resource)));
    let clock = Clock::new();
    let lookup = Lookup::new(catalog, answers.as_deref(), &clock);
    let report = Walker::new(lookup, resource, true).run(profiles, log.as_deref_mut());
    if cfg!(debug_assertions) {
        let mut own_log = log.is_some().then(SliceLog::default);
        let in_full = Walker::new(lookup, resource, false).run(profiles, own_log.as_mut());
        // The two spend their steps differently, and so reach a limit in different places.
        let is_cut = |it: &Report| it.issues().iter().any(|it| it.code() == IssueCode::Limit);
        assert!(
            (report == in_full && own_log.as_ref() == log.as_deref())
                || is_cut(&report)
                || is_cut(&in_full),
            "a plan disagrees with the full check: {report}\nbut the walk alone finds it {in_full}"
        );
    }
    report
}

/// What [`validate`] must agree with: the walk alone, with nothing proved in advance.
pub(crate) fn validate_without_plans(
    resource: Node,
    catalog: &dyn Catalog,
    profiles: &[&'static Structure],
) -> Report {
    let clock = Clock::new();
    Walker::new(Lookup::new(catalog, None, &clock), resource, false).run(profiles, None)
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
