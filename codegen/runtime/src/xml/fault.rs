//! Makes the issues that XML's reader and writer report.

use std::fmt;
use std::ops::Range;

use crate::json::{Cause, Position, Positions};
use crate::{Issue, IssueCode, Severity, limits};

/// The position of an issue whose span is known, until its line and column are looked up.
pub(super) const UNLOCATED: Position = Position { line: 1, column: 1 };

/// The way to an element. It lives on the stack, and is written out only for an issue.
#[derive(Clone, Copy)]
pub(super) struct Path<'p> {
    parent: Option<&'p Path<'p>>,
    name: &'p str,
    index: Option<usize>,
}

impl<'p> Path<'p> {
    pub fn root(name: &'p str) -> Self {
        Path {
            parent: None,
            name,
            index: None,
        }
    }

    pub fn child(&'p self, name: &'p str, index: Option<usize>) -> Self {
        Path {
            parent: Some(self),
            name,
            index,
        }
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(parent) = self.parent {
            write!(f, "{parent}.")?;
        }
        f.write_str(self.name)?;
        self.index.map_or(Ok(()), |index| write!(f, "[{index}]"))
    }
}

/// An error at `span`, whose line and column are yet to be found.
#[cold]
pub(super) fn error(code: IssueCode, path: &Path, span: Range<usize>, message: &str) -> Issue {
    let mut issue = Issue::new(Severity::Error, code, &path.to_string(), message);
    issue.place(span, UNLOCATED);
    issue
}

/// Gives `issue` the line and column of its span in `source`.
#[cold]
pub(super) fn located(mut issue: Issue, source: &str) -> Issue {
    let span = issue.span().unwrap_or_default();
    issue.place(span.clone(), Positions::new(source).of(span.start));
    issue
}

/// An error that stops the reading at the character at `offset`.
#[cold]
pub(super) fn fatal(code: IssueCode, source: &str, offset: usize, message: &str) -> Issue {
    let start = source.floor_char_boundary(offset);
    let span = start..source.ceil_char_boundary(start + 1);
    located(error(code, &Path::root(""), span, message), source)
}

#[cold]
pub(super) fn malformed(source: &str, offset: usize, message: &str) -> Issue {
    fatal(IssueCode::Syntax, source, offset, message)
}

/// The error for a limit of JSON, which holds for XML too.
#[cold]
pub(super) fn past_limit(cause: Cause, source: &str, offset: usize) -> Issue {
    let message = match cause {
        Cause::TooDeep => format!(
            "the XML is deeper than the nesting limit of {} levels, counted as in JSON",
            limits::NESTING
        ),
        _ => cause.to_string(),
    };
    fatal(IssueCode::Limit, source, offset, &message)
}
