//! Collects issues during the walk, and turns them into a report: in the input's order, each once.

use std::fmt::{self, Arguments, Write};
use std::ops::Range;

use super::walker::{Rule, Walker, text_of};
use crate::json::{Kind, Node};
use crate::report::Wording;
use crate::{Issue, IssueCode, Report, Severity, limits};

/// An issue that has yet to get its line and column.
pub(super) struct Finding {
    pub severity: Severity,
    pub code: IssueCode,
    pub profile: &'static str,
    invariant: &'static str,
    span: Range<usize>,
    /// The path, the element id, the message and the hint.
    text: String,
    ends: [usize; 3],
}

impl Finding {
    fn message(&self) -> &str {
        &self.text[self.ends[1]..self.ends[2]]
    }

    /// Its path and message, for quoting in another issue.
    pub fn summary(&self) -> String {
        format!("{}: {}", &self.text[..self.ends[0]], self.message())
    }

    /// Its path and code. Unlike a message, this cannot grow by quoting other findings.
    pub fn brief(&self) -> String {
        format!(
            "a rule of the kind `{}` could not be checked at {}",
            self.code,
            &self.text[..self.ends[0]]
        )
    }

    /// What two findings share when several profiles make the same one.
    fn identity(&self) -> (usize, Severity, IssueCode, &str) {
        (self.span.start, self.severity, self.code, self.message())
    }
}

#[derive(Default)]
pub(super) struct Findings<'t> {
    pub list: Vec<Finding>,
    /// Set at the limit of issues, and at the first error of a trial. The walk then unwinds.
    pub is_halted: bool,
    /// The root that a path last started from, and its resource type.
    root_name: Option<(Node<'t>, &'t str)>,
}

/// A finding that can still be added to, unless it was not wanted.
pub(super) struct Filed<'f>(Option<&'f mut Finding>);

impl Filed<'_> {
    pub fn hint(self, hint: impl fmt::Display) {
        if let Some(finding) = self.0 {
            let _ = write!(finding.text, "{hint}");
        }
    }

    pub fn hint_if(self, hint: Option<impl fmt::Display>) {
        if let Some(hint) = hint {
            self.hint(hint);
        }
    }

    pub fn span(mut self, span: Range<usize>) -> Self {
        if let Some(finding) = &mut self.0 {
            finding.span = span;
        }
        self
    }

    pub fn invariant(mut self, key: &'static str) -> Self {
        if let Some(finding) = &mut self.0 {
            finding.invariant = key;
        }
        self
    }
}

impl<'t> Walker<'t> {
    pub fn error(
        &mut self,
        code: IssueCode,
        at: Node<'t>,
        rule: &Rule,
        message: Arguments,
    ) -> Filed<'_> {
        self.file(Severity::Error, code, at, rule, message)
    }

    pub fn warning(
        &mut self,
        code: IssueCode,
        at: Node<'t>,
        rule: &Rule,
        message: Arguments,
    ) -> Filed<'_> {
        self.file(Severity::Warning, code, at, rule, message)
    }

    pub fn not_checked(
        &mut self,
        code: IssueCode,
        at: Node<'t>,
        rule: &Rule,
        message: Arguments,
    ) -> Filed<'_> {
        self.file(Severity::NotChecked, code, at, rule, message)
    }

    #[cold]
    pub fn file(
        &mut self,
        severity: Severity,
        code: IssueCode,
        at: Node<'t>,
        rule: &Rule,
        message: Arguments,
    ) -> Filed<'_> {
        let findings = &mut self.findings;
        if findings.is_halted || (self.pass.is_trial && severity == Severity::Warning) {
            return Filed(None);
        }
        // A resource that the hook supplied has no place in the input.
        let is_placed = self.pass.is_trial || at.shares_tape(self.subject);
        let at = if is_placed { at } else { self.subject };
        let mut text = String::with_capacity(256);
        findings.write_path(&mut text, at);
        let path = text.len();
        rule.write_id(&mut text);
        let id = text.len();
        let _ = text.write_fmt(message);
        findings.list.push(Finding {
            severity,
            code,
            profile: rule.profile_url(),
            invariant: "",
            span: at.span(),
            ends: [path, id, text.len()],
            text,
        });
        findings.is_halted = match self.pass.is_trial {
            true => severity == Severity::Error,
            false => findings.list.len() >= limits::ISSUES,
        };
        Filed(findings.list.last_mut())
    }

    pub fn path_of(&mut self, node: Node<'t>) -> String {
        let mut path = String::new();
        self.findings.write_path(&mut path, node);
        path
    }

    pub fn into_report(mut self) -> Report {
        if std::mem::take(&mut self.findings.is_halted) {
            let limit = limits::ISSUES;
            let message = format_args!("checking stopped at the limit of {limit} issues");
            self.error(IssueCode::Limit, self.subject, &Rule::NONE, message);
        }
        let mut findings = self.findings.list;
        if findings.is_empty() {
            return Report::new(self.release, self.checked_against, Vec::new());
        }
        findings.sort_by(|a, b| a.identity().cmp(&b.identity()));
        findings.dedup_by(|a, b| a.identity() == b.identity());

        let mut positions = self.subject.positions();
        let issues = findings.into_iter().map(|finding| {
            let wording = Wording::new(finding.text, finding.ends);
            let mut issue = Issue::worded(finding.severity, finding.code, wording);
            issue.stated_by(finding.profile, finding.invariant);
            issue.place(finding.span.clone(), positions.of(finding.span.start));
            issue
        });
        Report::new(self.release, self.checked_against, issues.collect())
    }
}

impl<'t> Findings<'t> {
    /// Spells the path from the outermost resource on the tape.
    fn write_path(&mut self, out: &mut String, node: Node<'t>) {
        let is_inside = |parent: &Node| parent.kind() == Kind::Object || parent.parent().is_some();
        let Some(parent) = node.parent().filter(is_inside) else {
            let is_name =
                |name: &&str| name.len() <= 64 && name.bytes().all(|b| b.is_ascii_alphanumeric());
            let name = || {
                text_of(node, "resourceType")
                    .filter(is_name)
                    .unwrap_or_default()
            };
            self.root_name.take_if(|(root, _)| !root.shares_tape(node));
            return out.push_str(self.root_name.get_or_insert_with(|| (node, name())).1);
        };
        self.write_path(out, parent);
        match node.index() {
            Some(index @ ..10) => out.extend(['[', char::from(b'0' + index as u8), ']']),
            Some(index) => _ = write!(out, "[{index}]"),
            None => {
                if !out.is_empty() {
                    out.push('.');
                }
                out.push_str(node.key().strip_prefix('_').unwrap_or(node.key()));
            }
        }
    }
}

/// Prints the first few of some names, in backticks: "`a`, `b` or `c`".
pub(super) fn one_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let mut names: Vec<_> = names.into_iter().map(|name| format!("`{name}`")).collect();
    names.dedup();
    if names.len() > SHOWN {
        let others = format!("{} others", names.len() - (SHOWN - 2));
        names.splice(SHOWN - 2.., [others]);
    }
    match names.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
        None => "nothing".to_owned(),
    }
}
