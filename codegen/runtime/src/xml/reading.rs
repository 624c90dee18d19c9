//! What reading XML gives besides JSON: the faults of its form, and the way back to its lines.

use std::collections::HashSet;
use std::ops::Range;

use super::fault::{UNLOCATED, past_limit};
use super::tree::widen;
use crate::json::{Positions, Recorder, Tape};
use crate::{Issue, IssueCode, Report};

/// Where each part of the JSON came from.
#[derive(Clone, Debug, PartialEq)]
pub struct Places(pub(super) Vec<(u32, Range<u32>)>);

impl Places {
    /// The element or the attribute that gave the key or the value at this offset of the JSON.
    pub fn in_xml(&self, offset: usize) -> Range<usize> {
        let after = self.0.partition_point(|it| it.0 as usize <= offset);
        self.0[..after].last().map_or(0..0, |it| widen(&it.1))
    }
}

/// A breach of the XML form.
pub(super) struct Fault {
    pub issue: Issue,
    /// Whether the JSON lacks something that the XML has, or rests on a guess.
    pub is_loss: bool,
}

/// All about an XML text that is not in the JSON that was read from it.
pub struct Reading<'s> {
    pub(super) source: &'s str,
    pub(super) recorder: Recorder,
    pub(super) places: Places,
    pub(super) faults: Vec<Fault>,
}

impl Reading<'_> {
    /// The tape of the JSON that came with this reading. It can be taken once.
    pub fn take_tape<'j>(&mut self, json: &'j str) -> Result<Tape<'j>, Issue> {
        self.recorder.take_tape(json).map_err(|error| {
            let offset = self.places.in_xml(error.span().start).start;
            past_limit(error.cause(), self.source, offset)
        })
    }

    /// The faults that make the JSON say less than the XML, or something else.
    pub fn losses(&self) -> Vec<Issue> {
        let losses = self.faults.iter().filter(|it| it.is_loss);
        self.located(losses.map(|it| it.issue.clone()).collect())
    }

    pub fn into_places(self) -> Places {
        self.places
    }

    /// Turns a report on the JSON into one on the XML: with its places, and the faults of its form.
    pub fn complete(&self, report: &mut Report) {
        let mut issues = report.take_issues();
        let placeless = Vec::from_iter(issues.extract_if(.., |it| it.span().is_none()));
        for issue in &mut issues {
            issue.place(self.places.in_xml(start(issue)), UNLOCATED);
        }
        if !self.faults.is_empty() {
            self.add_faults(&mut issues);
        }
        for issue in self.located(issues).into_iter().chain(placeless) {
            report.push(issue);
        }
    }

    /// Where the engine found the same fault, the better of the two issues stays.
    fn add_faults(&self, issues: &mut Vec<Issue>) {
        use IssueCode::{ResourceType, Shape, Type, UnknownElement};
        // The engine would speak of JSON here.
        let faulty: HashSet<_> = self.faults.iter().map(|it| start(&it.issue)).collect();
        issues.retain(|it| {
            !(matches!(it.code(), Shape | ResourceType) && faulty.contains(&start(it)))
        });
        // Here it knows the profile, and what may have been meant.
        let unknown = issues
            .iter()
            .filter(|it| matches!(it.code(), UnknownElement | Type));
        let unknown: HashSet<_> = unknown.map(start).collect();
        let is_new = |it: &&Issue| it.code() != UnknownElement || !unknown.contains(&start(it));
        issues.extend(
            self.faults
                .iter()
                .map(|it| &it.issue)
                .filter(is_new)
                .cloned(),
        );
    }

    /// Sorts the issues, and finds their lines and columns in one pass.
    fn located(&self, mut issues: Vec<Issue>) -> Vec<Issue> {
        issues.sort_by_key(start);
        let mut positions = Positions::new(self.source);
        for issue in &mut issues {
            issue.place(issue.span().unwrap_or_default(), positions.of(start(issue)));
        }
        issues
    }
}

fn start(issue: &Issue) -> usize {
    issue.span().map_or(0, |span| span.start)
}
