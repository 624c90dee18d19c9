//! Collects issues during the walk, and turns them into a report: in the input's order, each once.

use std::collections::BTreeSet;
use std::fmt::{self, Arguments, Write};
use std::ops::Range;

use super::instance::path::{path_of, root_name, write_path};
use super::instance::rule::Rule;
use crate::json::Node;
use crate::report::Wording;
use crate::sort::sort_by;
use crate::{Issue, IssueCode, Release, Report, Severity, limits};

/// An issue that has yet to get its line and column.
pub(crate) struct Finding {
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

    /// Whether it says that the JSON does not follow the tables, or was not compared with them.
    fn is_about_form(&self) -> bool {
        use IssueCode::*;
        matches!(
            self.code,
            Shape
                | Empty
                | Format
                | Type
                | TooMany
                | RepeatedKey
                | UnknownElement
                | ResourceType
                | UnknownResource
                | Limit
        )
    }

    /// What two findings share when several profiles make the same one.
    fn identity(&self) -> (usize, Severity, IssueCode, &str) {
        (self.span.start, self.severity, self.code, self.message())
    }
}

/// A finding that can still be added to, unless it was not wanted.
pub(crate) struct Filed<'f>(Option<&'f mut Finding>);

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

    /// For a hint that takes time to find, which is wasted on a finding that is not wanted.
    pub fn hint_from(self, find: impl FnOnce() -> Option<String>) {
        if self.0.is_some() {
            self.hint_if(find());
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

/// Where rules report. Most rules need nothing else.
pub(crate) struct Findings<'t> {
    list: Vec<Finding>,
    is_halted: bool,
    is_trial: bool,
    /// Whether a rule has tried to report since the latest [probe](Self::probe) began.
    has_objection: bool,
    /// The resource that is being validated.
    subject: Node<'t>,
    /// What the subject's paths start with, once an issue has needed it.
    root_name: Option<&'t str>,
    /// The codes that were [excused](Self::excuse_code): whether each is on the subject's tape, and
    /// where it starts.
    excused: BTreeSet<(bool, usize)>,
    /// The first time that a fast path and the full check differed. Only debug builds look.
    disagreement: Option<String>,
}

/// What [`Findings::end_trial`] restores.
pub(crate) struct BeforeTrial {
    count: usize,
    is_trial: bool,
    had_disagreement: bool,
}

impl<'t> Findings<'t> {
    pub fn new(subject: Node<'t>) -> Self {
        Findings {
            list: Vec::new(),
            is_halted: false,
            is_trial: false,
            has_objection: false,
            subject,
            root_name: None,
            excused: BTreeSet::new(),
            disagreement: None,
        }
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// True at the limit of issues, and after the first error of a trial. The walk then unwinds.
    pub fn is_halted(&self) -> bool {
        self.is_halted
    }

    pub fn is_trial(&self) -> bool {
        self.is_trial
    }

    pub fn error(
        &mut self,
        code: IssueCode,
        at: Node,
        rule: &Rule,
        message: Arguments,
    ) -> Filed<'_> {
        self.file(Severity::Error, code, at, rule, message)
    }

    pub fn warning(
        &mut self,
        code: IssueCode,
        at: Node,
        rule: &Rule,
        message: Arguments,
    ) -> Filed<'_> {
        self.file(Severity::Warning, code, at, rule, message)
    }

    pub fn not_checked(
        &mut self,
        code: IssueCode,
        at: Node,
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
        at: Node,
        rule: &Rule,
        message: Arguments,
    ) -> Filed<'_> {
        self.has_objection = true;
        if self.is_halted || (self.is_trial && severity == Severity::Warning) {
            return Filed(None);
        }
        // A resource that the hook supplied has no line in the input. Only a trial, whose findings
        // are quoted and not reported, can point into it.
        let (at, root) = match at.shares_tape(self.subject) {
            false if self.is_trial => (at, root_name(at)),
            false => (self.subject, root_name(self.subject)),
            true => (
                at,
                *self
                    .root_name
                    .get_or_insert_with(|| root_name(self.subject)),
            ),
        };
        let mut text = String::with_capacity(384);
        write_path(&mut text, root, at);
        let path = text.len();
        rule.write_id(&mut text);
        let id = text.len();
        let _ = text.write_fmt(message);
        self.list.push(Finding {
            severity,
            code,
            profile: rule.profile_url(),
            invariant: "",
            span: at.span(),
            ends: [path, id, text.len()],
            text,
        });
        self.is_halted = match self.is_trial {
            true => severity == Severity::Error,
            false => self.list.len() >= limits::ISSUES,
        };
        Filed(self.list.last_mut())
    }

    /// Notes that a code need not be in the default version of its system. The binding that says so
    /// may be in a profile that is applied after the code was reported, so this takes that back.
    pub fn excuse_code(&mut self, code: Node) {
        let place = (code.shares_tape(self.subject), code.span().start);
        self.excused.insert(place);
    }

    pub fn is_excused(&self, code: Node) -> bool {
        (self.excused).contains(&(code.shares_tape(self.subject), code.span().start))
    }

    /// Whether `rule` has nothing to report. What it does report is dropped unwritten.
    #[inline]
    pub fn probe(&mut self, rule: impl FnOnce(&mut Self)) -> bool {
        let was_halted = std::mem::replace(&mut self.is_halted, true);
        self.has_objection = false;
        rule(self);
        self.is_halted = was_halted;
        !self.has_objection
    }

    /// From now on warnings are dropped, and the first error halts the walk.
    pub fn begin_trial(&mut self) -> BeforeTrial {
        BeforeTrial {
            count: self.list.len(),
            is_trial: std::mem::replace(&mut self.is_trial, true),
            had_disagreement: self.disagreement.is_some(),
        }
    }

    /// Takes back what the trial found.
    pub fn end_trial(&mut self, before: BeforeTrial) -> Vec<Finding> {
        let found = self.list.split_off(before.count);
        // A trial that stopped early may not have reached the malformed JSON that explains it.
        if !before.had_disagreement && (self.is_halted || found.iter().any(Finding::is_about_form))
        {
            self.disagreement = None;
        }
        (self.is_trial, self.is_halted) = (before.is_trial, false);
        found
    }

    /// Notes that a fast path gave another answer than the full check. That is a bug, and
    /// [`into_report`](Self::into_report) panics, unless the JSON turns out to be malformed.
    #[cold]
    pub fn note_disagreement(&mut self, at: Node, fast_path: Arguments) {
        self.disagreement
            .get_or_insert_with(|| format!("{fast_path} at {}", path_of(at)));
    }

    pub fn into_report(mut self, release: Release, checked_against: Vec<&'static str>) -> Report {
        if std::mem::take(&mut self.is_halted) {
            let limit = limits::ISSUES;
            let message = format_args!("checking stopped at the limit of {limit} issues");
            self.error(IssueCode::Limit, self.subject, &Rule::NONE, message);
        }
        let mut findings = self.list;
        if let Some(fast_path) = self.disagreement {
            let is_malformed = findings.iter().any(Finding::is_about_form);
            assert!(
                is_malformed,
                "a fast path disagrees with the full check: {fast_path}"
            );
        }
        findings.retain(|it| {
            (it.severity, it.code) != (Severity::Error, IssueCode::UnknownCode)
                || !self.excused.contains(&(true, it.span.start))
        });
        if findings.is_empty() {
            return Report::new(release, checked_against, Vec::new());
        }
        sort_by(&mut findings, |a, b| a.identity().cmp(&b.identity()));
        findings.dedup_by(|a, b| a.identity() == b.identity());

        let mut positions = self.subject.positions();
        let issues = findings.into_iter().map(|finding| {
            let wording = Wording::new(finding.text, finding.ends);
            let mut issue = Issue::worded(finding.severity, finding.code, wording);
            issue.stated_by(finding.profile, finding.invariant);
            issue.place(finding.span.clone(), positions.of(finding.span.start));
            issue
        });
        Report::new(release, checked_against, issues.collect())
    }
}
