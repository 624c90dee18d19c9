//! The frames of a log once they are checked, as callers get them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use fhir_profilegen_runtime::{Issue, IssueCode, Release, Report, Severity, limits};

use super::batches::Frames;
use super::frame::{Fault, Frame};
use crate::check::Checker;
use crate::verdict::Verdict;

/// What stands in a log where one resource should, with its report.
#[derive(Clone)]
pub struct Record {
    verdict: Verdict,
    line: usize,
    /// The text of the whole batch, which its records share.
    bytes: Arc<Vec<u8>>,
    range: Range<usize>,
}

impl Record {
    /// What was found. Its lines and columns are the log's, and its spans are in [`text`](Self::text).
    pub fn report(&self) -> &Report {
        &self.verdict.report
    }

    /// The report alone. Keep this and not the record, which holds on to its neighbours' text.
    pub fn into_report(self) -> Report {
        self.verdict.report
    }

    /// The line of the log on which it starts, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its text, after decompression. Empty when it is past the size limit, or stands for damage.
    pub fn text(&self) -> &[u8] {
        &self.bytes[self.range.clone()]
    }

    /// False when the fault is not the resource's: the log could not be read, nothing tells the
    /// release, or a profile that it claims is broken. The report's last error then says which.
    pub fn was_checked(&self) -> bool {
        self.verdict.was_checked
    }

    /// The report's [`checked_against`](Report::checked_against), with `|version` after each URL of
    /// which several versions are at hand.
    pub fn profiles(&self) -> impl Iterator<Item = &str> {
        let named = self.verdict.profiles.iter().map(|it| it.name.as_str());
        let is_named = |url: &str| self.verdict.profiles.iter().any(|it| it.url == url);
        let others = self.report().checked_against().iter().copied();
        named.chain(others.filter(move |url| !is_named(url)))
    }

    /// For a Bundle, the profiles that its entries were checked against, named as by
    /// [`profiles`](Self::profiles). Each is there once for each such entry.
    pub fn entry_profiles(&self) -> impl Iterator<Item = &str> {
        (self.verdict.entry_profiles.iter()).map(|it| it.name.as_str())
    }

    /// The release that has all of the resource's elements, when the one that it was read as does not.
    pub fn fitting_release(&self) -> Option<Release> {
        self.verdict.fitting_release
    }
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Record")
            .field("line", &self.line)
            .field("report", self.report())
            .finish_non_exhaustive()
    }
}

/// Consecutive records of one log: those that one read completed. A file gives large batches, and a
/// live pipe gives each line as it comes.
#[derive(Clone, Debug)]
pub struct Batch {
    log_index: usize,
    records: Vec<Record>,
}

impl Batch {
    pub(super) fn check(frames: Frames, checker: &Checker) -> Batch {
        let bytes = Arc::new(frames.bytes);
        let record = |Frame { start, content }| {
            let (mut verdict, range) = match content {
                Ok(range) if frames.is_decoded_xml => {
                    (checker.check_xml(&String::from_utf8_lossy(&bytes)), range)
                }
                Ok(range) => (checker.check(&bytes[range.clone()]), range),
                Err(fault) => (verdict_on(&fault, checker.default_release()), 0..0),
            };
            verdict.move_to(start);
            Record {
                verdict,
                line: start.line,
                bytes: bytes.clone(),
                range,
            }
        };
        Batch {
            log_index: frames.log_index,
            records: frames.frames.into_iter().map(record).collect(),
        }
    }

    /// Which of the logs it is from, counted from 0.
    pub fn log_index(&self) -> usize {
        self.log_index
    }

    /// Its records, in order. The last batch of a log may have none.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// Its records, to keep.
    pub fn into_records(self) -> Vec<Record> {
        self.records
    }
}

fn verdict_on(fault: &Fault, release: Release) -> Verdict {
    let error = |code, message: &str| Issue::new(Severity::Error, code, "", message);
    match fault {
        Fault::TooLarge => {
            let limit = limits::RESOURCE_BYTES >> 20;
            let message = format!("the resource is past the size limit of {limit} MiB");
            Verdict::invalid(release, error(IssueCode::Limit, &message))
        }
        Fault::Malformed(cause) => Verdict::invalid(release, error(IssueCode::Syntax, cause)),
        Fault::Unreadable(cause) => Verdict::unchecked(release, error(IssueCode::Syntax, cause)),
    }
}
