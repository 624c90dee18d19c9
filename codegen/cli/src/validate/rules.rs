//! The issues of a run, grouped by the rule that they break.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::BuildHasher;
use std::io::{self, Write};

use fhir_profilegen_validator::Issue;

use super::diagnostic;
use crate::terminal::{Count, FAINT, STRONG, counted};

/// How many rules are told apart. Past that, issues are grouped by severity and code alone.
const COUNTED: usize = 10_000;
/// How many rules have their issues printed as they come.
const PRINTED: usize = 500;
/// How many rules of each severity the summary lists.
const LISTED: usize = 10;
/// How many differently worded issues of one rule are shown with their source.
const SOURCES: usize = 5;
/// How many issues of one rule are printed at all, when they fail the run.
const LINES: u64 = 100;

/// How much of an issue to print. The more often a rule is broken, the less.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Source,
    Line,
    Count,
}

#[derive(Default)]
pub struct Rules {
    groups: Vec<Group>,
    /// From the hash of a rule to its group, so that counting an issue allocates nothing.
    index: HashMap<u64, usize>,
    /// The failing issues of the rules past [`PRINTED`], which share one allowance of lines.
    late_failures: u64,
}

/// The issues of one rule.
struct Group {
    count: u64,
    first: Issue,
    place: String,
    /// Whether it holds the issues of many rules, for want of room.
    is_remainder: bool,
    /// The messages that were shown with their source.
    shown: Vec<String>,
}

impl Rules {
    /// `fails` is whether the issue fails the run.
    pub fn add(&mut self, file: &str, issue: &Issue, fails: bool) -> Detail {
        let index = self.index_of(file, issue);
        let group = &mut self.groups[index];
        group.count += 1;
        let mut count = group.count;
        if index >= PRINTED {
            self.late_failures += u64::from(fails);
            count = self.late_failures;
        } else if group.shown.len() < SOURCES && !group.shown.iter().any(|it| it == issue.message())
        {
            group.shown.push(issue.message().into());
            return Detail::Source;
        }
        match fails && count <= LINES {
            true => Detail::Line,
            false => Detail::Count,
        }
    }

    fn index_of(&mut self, file: &str, issue: &Issue) -> usize {
        let kind = (issue.severity(), issue.code());
        // What breaks no element's rule, such as bad syntax, is told apart by its message.
        let rule = issue.element_id().unwrap_or(issue.message());
        let hasher = self.index.hasher();
        let mut key = hasher.hash_one((kind, rule, issue.profile(), issue.invariant()));
        let is_remainder = self.groups.len() >= COUNTED && !self.index.contains_key(&key);
        if is_remainder {
            key = hasher.hash_one(kind);
        }
        *self.index.entry(key).or_insert_with(|| {
            self.groups.push(Group {
                count: 0,
                first: issue.clone(),
                place: diagnostic::place(file, issue),
                is_remainder,
                shown: Vec::new(),
            });
            self.groups.len() - 1
        })
    }

    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    /// Lists the commonest rules of each severity and counts the rest, or lists them all.
    pub fn write(&self, out: &mut impl Write, lists_all: bool) -> io::Result<()> {
        let mut groups = Vec::from_iter(&self.groups);
        groups.sort_by_key(|it| (it.first.severity(), it.is_remainder, Reverse(it.count)));
        let most = groups.iter().map(|it| it.count).max().unwrap_or(0);
        let width = Count(most).to_string().len() + 2;
        let listed = if lists_all { usize::MAX } else { LISTED };
        let mut rest: Vec<&Group> = Vec::new();
        writeln!(out, "{STRONG}Issues by rule{STRONG:#}")?;
        for alike in groups.chunk_by(|a, b| a.first.severity() == b.first.severity()) {
            for group in alike.iter().take(listed) {
                group.write(out, width)?;
            }
            rest.extend(alike.iter().skip(listed));
        }
        if !rest.is_empty() {
            let issues = counted(
                rest.iter().map(|it| it.count).sum(),
                "more issue",
                "more issues",
            );
            let rules = counted(rest.len() as u64, "other rule", "other rules");
            let is_exact = !rest.iter().any(|it| it.is_remainder);
            let about = if is_exact { "" } else { "at least " };
            writeln!(
                out,
                "{issues} of {about}{rules}; `--full-summary` lists them."
            )?;
        }
        Ok(())
    }
}

impl Group {
    fn write(&self, out: &mut impl Write, width: usize) -> io::Result<()> {
        let (count, label) = (Count(self.count), diagnostic::label(&self.first));
        let rule = match self.is_remainder {
            true => "of other rules".into(),
            false => diagnostic::rule(&self.first).unwrap_or_default(),
        };
        let title = format!("{label} {rule}");
        writeln!(out, "{count:>width$}  {}", title.trim_end())?;
        let (place, message) = (&self.place, self.first.message());
        writeln!(
            out,
            "{:width$}  {FAINT}first at {place}:{FAINT:#} {message}",
            ""
        )
    }
}
