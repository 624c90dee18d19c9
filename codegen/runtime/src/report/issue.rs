//! One finding: its place in the instance, its rule in the profile, and its wording.

use std::fmt;
use std::ops::Range;

use super::{IssueCode, quote};
use crate::json::Position;

/// How much an issue matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The resource is invalid.
    Error,
    /// Likely a mistake, but the resource is still valid.
    Warning,
    /// The rule could not be checked, so it is not known whether the resource keeps it.
    NotChecked,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::NotChecked => "not checked",
        })
    }
}

/// An issue's path, element id, message and hint, end to end in one allocation.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Wording {
    text: String,
    /// Where the path, the element id and the message end.
    ends: [u32; 3],
}

impl Wording {
    /// Takes text that has the four parts in order, and escapes what a terminal would act on.
    pub fn new(text: String, ends: [usize; 3]) -> Self {
        if quote::is_inert(&text) {
            let ends = ends.map(|end| end as u32);
            return Wording { text, ends };
        }
        let (mut escaped, mut start) = (String::new(), 0);
        let ends = ends.map(|end| {
            escaped += &quote::Escaped(&text[start..end]).to_string();
            start = end;
            escaped.len() as u32
        });
        let text = escaped + &quote::Escaped(&text[start..]).to_string();
        Wording { text, ends }
    }

    fn part(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |index| self.ends[index]);
        let end = (self.ends.get(index)).map_or(self.text.len(), |&end| end as usize);
        &self.text[start as usize..end]
    }
}

/// One thing that validation found.
///
/// Its path, element id, message and hint are safe to print: control characters are escaped.
#[derive(Clone, PartialEq, Eq)]
pub struct Issue {
    severity: Severity,
    code: IssueCode,
    wording: Wording,
    profile: &'static str,
    invariant: &'static str,
    span: Range<u32>,
    /// 0 when the issue has no place in a text.
    line: u32,
    column: u32,
}

impl Issue {
    /// Whether it is an error, a warning or a rule that was not checked.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The kind of rule.
    pub fn code(&self) -> IssueCode {
        self.code
    }

    /// The place in the instance, as FHIRPath: `AuditEvent.agent[1].role`. For something that is
    /// missing, it is the parent. Empty when the input is not a resource.
    pub fn path(&self) -> &str {
        self.wording.part(0)
    }

    /// The line of the input, from 1.
    pub fn line(&self) -> Option<usize> {
        (self.line > 0).then_some(self.line as usize)
    }

    /// The column of the input in characters, from 1.
    pub fn column(&self) -> Option<usize> {
        (self.line > 0).then_some(self.column as usize)
    }

    /// The bytes at fault, in the input as UTF-8 without a byte-order mark.
    pub fn span(&self) -> Option<Range<usize>> {
        (self.line > 0).then_some(self.span.start as usize..self.span.end as usize)
    }

    /// The canonical URL of the definition that has the rule.
    pub fn profile(&self) -> Option<&str> {
        filled(self.profile)
    }

    /// The rule's place in that definition: `AuditEvent.agent:system.role`.
    pub fn element_id(&self) -> Option<&str> {
        filled(self.wording.part(1))
    }

    /// The key of the invariant, such as `dom-3`, when the rule is one.
    pub fn invariant(&self) -> Option<&str> {
        filled(self.invariant)
    }

    /// What was found, against what was expected.
    pub fn message(&self) -> &str {
        self.wording.part(2)
    }

    /// The nearest fix, when one is known.
    pub fn hint(&self) -> Option<&str> {
        filled(self.wording.part(3))
    }

    pub(crate) fn worded(severity: Severity, code: IssueCode, wording: Wording) -> Self {
        Issue {
            severity,
            code,
            wording,
            profile: "",
            invariant: "",
            span: 0..0,
            line: 0,
            column: 0,
        }
    }

    pub(crate) fn stated_by(&mut self, profile: &'static str, invariant: &'static str) {
        (self.profile, self.invariant) = (profile, invariant);
    }

    #[doc(hidden)]
    pub fn place(&mut self, span: Range<usize>, position: Position) {
        self.span = span.start as u32..span.end as u32;
        (self.line, self.column) = (position.line as u32, position.column as u32);
    }
}

// For the toolkit's own crates.
#[doc(hidden)]
impl Issue {
    pub fn new(severity: Severity, code: IssueCode, path: &str, message: &str) -> Self {
        let ends = [path.len(), path.len(), path.len() + message.len()];
        Issue::worded(severity, code, Wording::new([path, message].concat(), ends))
    }

    pub fn with_rule(self, profile: &'static str, element_id: &str) -> Self {
        let wording = self.reworded(1, element_id);
        Issue {
            wording,
            profile,
            ..self
        }
    }

    pub fn with_hint(self, hint: &str) -> Self {
        let wording = self.reworded(3, hint);
        Issue { wording, ..self }
    }

    fn reworded(&self, index: usize, part: &str) -> Wording {
        let mut parts = [0, 1, 2, 3].map(|index| self.wording.part(index));
        parts[index] = part;
        let ends = [1, 2, 3].map(|count| parts[..count].iter().map(|part| part.len()).sum());
        Wording::new(parts.concat(), ends)
    }
}

fn filled(text: &str) -> Option<&str> {
    (!text.is_empty()).then_some(text)
}

/// One line: `error[required] AuditEvent (line 1, column 1): … [AuditEvent.recorded]`.
impl fmt::Display for Issue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]", self.severity, self.code)?;
        if !self.path().is_empty() {
            write!(f, " {}", self.path())?;
        }
        if self.line > 0 {
            write!(f, " (line {}, column {})", self.line, self.column)?;
        }
        write!(f, ": {}", self.message())?;
        if let Some(id) = self.element_id() {
            write!(f, " [{id}]")?;
        }
        self.hint()
            .map_or(Ok(()), |hint| write!(f, "; hint: {hint}"))
    }
}

impl fmt::Debug for Issue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
