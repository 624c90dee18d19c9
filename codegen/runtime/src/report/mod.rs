//! What validation found: a [`Report`] of [`Issue`]s, for people and as an OperationOutcome.

mod code;
mod issue;
mod outcome;
pub(crate) mod quote;

use std::fmt;

pub use code::IssueCode;
pub(crate) use issue::Wording;
pub use issue::{Issue, Severity};

use crate::Release;
use crate::json::{Position, SyntaxError};

/// The result of validating one resource.
///
/// It is valid when it has no [errors](Self::errors). It may then still have
/// [warnings](Self::warnings), and rules that were [not checked](Self::not_checked).
#[derive(Clone, PartialEq, Eq)]
#[must_use = "the resource may be invalid: ask `is_valid()`"]
pub struct Report {
    release: Release,
    issues: Vec<Issue>,
    profiles: Vec<&'static str>,
}

impl Report {
    /// Whether there are no errors.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// Every issue, in the order of the input.
    pub fn issues(&self) -> &[Issue] {
        &self.issues
    }

    /// The issues that make the resource invalid.
    pub fn errors(&self) -> impl Iterator<Item = &Issue> {
        self.with(Severity::Error)
    }

    /// The issues that are likely mistakes but leave the resource valid.
    pub fn warnings(&self) -> impl Iterator<Item = &Issue> {
        self.with(Severity::Warning)
    }

    /// The rules that could not be checked, each with the reason.
    pub fn not_checked(&self) -> impl Iterator<Item = &Issue> {
        self.with(Severity::NotChecked)
    }

    /// The canonical URLs of the profiles that the resource was checked against, or that of its core
    /// definition when there were none. Empty when the input is not a resource of a known type.
    pub fn checked_against(&self) -> &[&str] {
        &self.profiles
    }

    /// The release of FHIR that the resource was read as.
    pub fn release(&self) -> Release {
        self.release
    }

    /// The report as an OperationOutcome of its release: minified JSON on one line.
    pub fn to_operation_outcome(&self) -> String {
        outcome::write(self)
    }

    fn with(&self, severity: Severity) -> impl Iterator<Item = &Issue> {
        (self.issues.iter()).filter(move |issue| issue.severity() == severity)
    }
}

// For the toolkit's own crates.
#[doc(hidden)]
impl Report {
    pub fn new(release: Release, profiles: Vec<&'static str>, issues: Vec<Issue>) -> Self {
        Report {
            release,
            issues,
            profiles,
        }
    }

    /// The report on input that is not JSON.
    pub fn malformed(release: Release, error: &SyntaxError) -> Self {
        let cause = error.cause();
        let code = match cause.is_limit() {
            true => IssueCode::Limit,
            false => IssueCode::Syntax,
        };
        let mut issue = Issue::new(Severity::Error, code, "", &cause.to_string());
        let (line, column) = (error.line(), error.column());
        issue.place(error.span(), Position { line, column });
        if let Some(hint) = cause.hint() {
            issue = issue.with_hint(hint);
        }
        Report::new(release, Vec::new(), vec![issue])
    }

    /// The report on input that one error keeps from being read or converted.
    pub fn refusing(release: Release, error: Issue) -> Self {
        Report::new(release, Vec::new(), vec![error])
    }

    #[cfg(feature = "xml")]
    pub(crate) fn take_issues(&mut self) -> Vec<Issue> {
        std::mem::take(&mut self.issues)
    }

    pub fn issues_mut(&mut self) -> &mut [Issue] {
        &mut self.issues
    }

    pub fn push(&mut self, issue: Issue) {
        self.issues.push(issue);
    }
}

/// A line of counts, then an issue a line with errors first.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_valid() { "valid" } else { "invalid" })?;
        for (index, url) in self.profiles.iter().enumerate() {
            let lead = if index == 0 { " against" } else { "," };
            write!(f, "{lead} {}", quote::Escaped(url))?;
        }
        let groups = [
            (Severity::Error, "error", "errors"),
            (Severity::Warning, "warning", "warnings"),
            (
                Severity::NotChecked,
                "rule not checked",
                "rules not checked",
            ),
        ];
        let mut lead = ":";
        for (severity, one, many) in groups {
            let count = self.with(severity).count();
            if count > 0 {
                write!(f, "{lead} {count} {}", if count == 1 { one } else { many })?;
                lead = ",";
            }
        }
        let mut issues = groups.iter().flat_map(|group| self.with(group.0));
        issues.try_for_each(|issue| write!(f, "\n  {issue}"))
    }
}

/// As `Display`, so that it reads well from `main` and from `unwrap`.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Report {}

/// As the OperationOutcome that [`to_operation_outcome`](Report::to_operation_outcome) gives.
impl serde_core::Serialize for Report {
    fn serialize<S: serde_core::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        crate::serialize::serialize_json(&self.to_operation_outcome(), out)
    }
}
