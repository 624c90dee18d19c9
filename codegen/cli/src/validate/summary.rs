//! The account of a run: how many resources were valid, what they were checked against, and the
//! issues grouped by rule. Its size is bounded, however long the run.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::BuildHasher;
use std::io::{self, Write};
use std::path::PathBuf;

use fhir_profilegen_runtime::Escaped;
use fhir_profilegen_validator::{Issue, Record, Release, Severity};

use super::diagnostic;
use crate::Exit;
use crate::arguments::Format;
use crate::terminal::{Count, ERROR, FAINT, STRONG, SUCCESS, counted};

/// How many rules are told apart. Past that, issues are grouped by severity and code alone.
const RULES: usize = 500;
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
pub struct Summary {
    is_strict: bool,
    valid: u64,
    /// Those of the valid that have warnings or unchecked rules.
    doubtful: u64,
    invalid: u64,
    unchecked: u64,
    /// Why the first of the unchecked is.
    obstacle: Option<String>,
    against: Vec<Applied>,
    groups: Vec<Group>,
    /// From the hash of a rule to its group, so that counting an issue allocates nothing.
    index: HashMap<u64, usize>,
    has_unprinted: bool,
}

/// How often a profile was applied.
struct Applied {
    release: Release,
    url: String,
    resources: u64,
    entries: u64,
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

impl Summary {
    pub fn new(is_strict: bool) -> Summary {
        Summary {
            is_strict,
            ..Summary::default()
        }
    }

    pub fn resources(&self) -> u64 {
        self.valid + self.invalid + self.unchecked
    }

    pub fn exit(&self) -> Exit {
        if self.unchecked > 0 {
            Exit::CouldNotRun
        } else if self.invalid > 0 || (self.is_strict && self.doubtful > 0) {
            Exit::Findings
        } else {
            Exit::Success
        }
    }

    /// Why not every resource could be checked.
    pub fn first_obstacle(&self) -> Option<&str> {
        self.obstacle.as_deref()
    }

    pub fn add_record(&mut self, file: &str, record: &Record) {
        let report = record.report();
        match report.errors().last() {
            Some(error) if !record.was_checked() => {
                self.unchecked += 1;
                self.obstacle.get_or_insert_with(|| {
                    let hint = error.hint().map(|hint| format!("; {hint}"));
                    let place = diagnostic::place(file, error);
                    format!("{place}: {}{}", error.message(), hint.unwrap_or_default())
                });
            }
            Some(_) => self.invalid += 1,
            None => {
                self.valid += 1;
                self.doubtful += u64::from(!report.issues().is_empty());
            }
        }
        let release = report.release();
        for url in report.checked_against() {
            self.applied(release, url).resources += 1;
        }
        for url in record.entry_profiles() {
            self.applied(release, url).entries += 1;
        }
    }

    fn applied(&mut self, release: Release, url: &str) -> &mut Applied {
        let order = |it: &Applied| (it.release, it.url.as_str()).cmp(&(release, url));
        match self.against.binary_search_by(order) {
            Ok(index) => &mut self.against[index],
            Err(index) => {
                let applied = Applied {
                    release,
                    url: url.into(),
                    resources: 0,
                    entries: 0,
                };
                self.against.insert_mut(index, applied)
            }
        }
    }

    pub fn add_issue(&mut self, file: &str, issue: &Issue) -> Detail {
        let fails = self.is_strict || issue.severity() == Severity::Error;
        let group = self.group_of(file, issue);
        group.count += 1;
        if group.shown.len() < SOURCES && !group.shown.iter().any(|it| it == issue.message()) {
            group.shown.push(issue.message().into());
            Detail::Source
        } else if fails && group.count <= LINES {
            Detail::Line
        } else {
            self.has_unprinted = true;
            Detail::Count
        }
    }

    fn group_of(&mut self, file: &str, issue: &Issue) -> &mut Group {
        let kind = (issue.severity(), issue.code());
        // What breaks no element's rule, such as bad syntax, is told apart by its message.
        let rule = issue.element_id().unwrap_or(issue.message());
        let hasher = self.index.hasher();
        let mut key = hasher.hash_one((kind, rule, issue.profile(), issue.invariant()));
        let is_remainder = self.groups.len() >= RULES && !self.index.contains_key(&key);
        if is_remainder {
            key = hasher.hash_one(kind);
        }
        let index = *self.index.entry(key).or_insert_with(|| {
            self.groups.push(Group {
                count: 0,
                first: issue.clone(),
                place: diagnostic::place(file, issue),
                is_remainder,
                shown: Vec::new(),
            });
            self.groups.len() - 1
        });
        &mut self.groups[index]
    }

    pub fn write(
        &self,
        out: &mut impl Write,
        skipped: &[PathBuf],
        format: Format,
    ) -> io::Result<()> {
        // For a single resource, the groups would repeat what stands just above them.
        if format == Format::Outcome || self.resources() > 1 || self.has_unprinted {
            self.write_groups(out, format)?;
        }
        if let [first, ..] = skipped {
            let count = counted(skipped.len() as u64, "file", "files");
            let first = Escaped(&first.to_string_lossy()).to_string();
            writeln!(
                out,
                "Skipped {count} with no JSON resources, such as {first}\n"
            )?;
        }
        self.write_profiles(out)?;
        self.write_totals(out)
    }

    fn write_groups(&self, out: &mut impl Write, format: Format) -> io::Result<()> {
        let mut groups: Vec<&Group> = self.groups.iter().collect();
        groups.sort_by_key(|group| (group.first.severity(), Reverse(group.count)));
        let Some(most) = groups.iter().map(|group| group.count).max() else {
            return Ok(());
        };
        let width = Count(most).to_string().len() + 2;
        writeln!(out, "{STRONG}Issues by rule{STRONG:#}")?;
        for group in groups {
            let (count, label) = (Count(group.count), diagnostic::label(&group.first));
            let rule = match group.is_remainder {
                true => "of other rules".into(),
                false => diagnostic::rule(&group.first).unwrap_or_default(),
            };
            writeln!(
                out,
                "{count:>width$}  {}",
                format!("{label} {rule}").trim_end()
            )?;
            let (place, message) = (&group.place, group.first.message());
            writeln!(
                out,
                "{:width$}  {FAINT}first at {place}:{FAINT:#} {message}",
                ""
            )?;
        }
        if self.has_unprinted && format == Format::Text {
            writeln!(
                out,
                "Repeats of a rule were only counted; `--format outcome` lists them all."
            )?;
        }
        writeln!(out)
    }

    fn write_profiles(&self, out: &mut impl Write) -> io::Result<()> {
        if !self.against.is_empty() {
            writeln!(out, "{STRONG}Checked against{STRONG:#}")?;
        }
        let most = self
            .against
            .iter()
            .map(|it| it.resources.max(it.entries))
            .max();
        let width = Count(most.unwrap_or(0)).to_string().len() + 2;
        for applied in &self.against {
            let (release, url) = (applied.release, Escaped(&applied.url));
            for (count, note) in [
                (applied.resources, ""),
                (applied.entries, ", in Bundle entries"),
            ] {
                if count > 0 {
                    writeln!(
                        out,
                        "{:>width$}  {url} (FHIR {release}{note})",
                        Count(count)
                    )?;
                }
            }
        }
        Ok(())
    }

    fn write_totals(&self, out: &mut impl Write) -> io::Result<()> {
        let mut totals = format!("{} valid", Count(self.valid));
        if self.doubtful > 0 {
            let strict = if self.is_strict {
                ", which --strict refuses"
            } else {
                ""
            };
            totals += &format!(
                " ({} with warnings or unchecked rules{strict})",
                Count(self.doubtful)
            );
        }
        for (count, what) in [
            (self.invalid, "invalid"),
            (self.unchecked, "could not be checked"),
        ] {
            if count > 0 {
                totals += &format!(", {} {what}", Count(count));
            }
        }
        let style = if self.exit() == Exit::Success {
            SUCCESS
        } else {
            ERROR
        };
        let resources = counted(self.resources(), "resource", "resources");
        writeln!(out, "{style}{resources}: {totals}{style:#}")
    }
}
