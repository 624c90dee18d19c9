//! The account of a run: how many resources were valid, what they were checked against, and the
//! issues grouped by rule. Its size is bounded, however long the run.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use fhir_profilegen_runtime::Escaped;
use fhir_profilegen_validator::{Issue, Record, Release, Severity};

use super::diagnostic;
use super::rules::{Detail, Rules};
use crate::Exit;
use crate::arguments::{self, Format};
use crate::terminal::{Count, ERROR, STRONG, SUCCESS, WARNING, counted};

/// How many profiles are listed.
const PROFILES: usize = 20;

#[derive(Default)]
pub struct Summary {
    is_strict: bool,
    is_full: bool,
    valid: u64,
    /// Those of the valid that have warnings or unchecked rules.
    doubtful: u64,
    invalid: u64,
    unchecked: u64,
    /// Why the first of the unchecked is.
    obstacle: Option<String>,
    against: Vec<Applied>,
    rules: Rules,
    /// How many resources were read as the first release, and would fit the second.
    misread: BTreeMap<(Release, Release), u64>,
    has_unprinted: bool,
}

/// How often a profile was applied.
struct Applied {
    release: Release,
    url: String,
    resources: u64,
    entries: u64,
}

impl Summary {
    pub fn new(arguments: &arguments::Validate) -> Summary {
        Summary {
            is_strict: arguments.strict,
            is_full: arguments.full_summary,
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
        if let Some(fitting) = record.fitting_release() {
            *self.misread.entry((release, fitting)).or_default() += 1;
        }
        for url in record.profiles() {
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
        let detail = self.rules.add(file, issue, fails);
        self.has_unprinted |= detail == Detail::Count;
        detail
    }

    pub fn write(
        &self,
        out: &mut impl Write,
        skipped: &[PathBuf],
        format: Format,
    ) -> io::Result<()> {
        // For a single resource, the rules would repeat what stands just above them.
        if format == Format::Outcome || self.resources() > 1 || self.has_unprinted {
            self.write_rules(out, format)?;
        }
        if let [first, ..] = skipped {
            let count = counted(skipped.len() as u64, "file", "files");
            let first = Escaped(&first.to_string_lossy()).to_string();
            writeln!(
                out,
                "Skipped {count} with no FHIR resources, such as {first}\n"
            )?;
        }
        self.write_profiles(out)?;
        self.write_misread(out)?;
        self.write_totals(out)
    }

    fn write_rules(&self, out: &mut impl Write, format: Format) -> io::Result<()> {
        if self.rules.is_empty() {
            return Ok(());
        }
        self.rules.write(out, self.is_full)?;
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
        let mut listed = Vec::from_iter(&self.against);
        if !self.is_full && listed.len() > PROFILES {
            listed.sort_by_key(|it| Reverse(it.resources + it.entries));
            listed.truncate(PROFILES);
        }
        for applied in &listed {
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
        if let rest @ 1.. = self.against.len() - listed.len() {
            let rest = counted(rest as u64, "other profile", "other profiles");
            writeln!(out, "{rest}; `--full-summary` lists them.")?;
        }
        Ok(())
    }

    fn write_misread(&self, out: &mut impl Write) -> io::Result<()> {
        for (&(read_as, fitting), &count) in &self.misread {
            let resources = counted(count, "resource", "resources");
            let flag = fitting.to_string().to_lowercase();
            writeln!(
                out,
                "{WARNING}{resources} read as FHIR {read_as} would fit {fitting}{WARNING:#} (`--fhir {flag}`)"
            )?;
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
