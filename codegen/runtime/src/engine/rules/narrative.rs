//! A narrative's XHTML (`txt-1` and `txt-2`), and the links within it.

use std::collections::HashSet;

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::formats::narrative::{Reading, read_narrative};
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::json::Node;
use crate::report::quote::Quoted;

/// Gives what the narrative has, for the rules about its links.
pub(crate) fn check<'t>(findings: &mut Findings, this: &Occurrence, xhtml: &'t str) -> Reading<'t> {
    let reading = read_narrative(xhtml);
    for fault in &reading.faults {
        findings.error(
            IssueCode::Narrative,
            this.node,
            &this.rule,
            format_args!("{fault}"),
        );
    }
    reading
}

/// The links within narratives, which may lead to any narrative or element that is validated.
#[derive(Default)]
pub(crate) struct NarrativeLinks<'t> {
    anchors: Vec<&'t str>,
    fragments: Vec<(&'t str, Node<'t>)>,
}

impl<'t> NarrativeLinks<'t> {
    pub fn note(&mut self, narrative: Node<'t>, reading: Reading<'t>) {
        self.anchors.extend(reading.anchors);
        self.fragments
            .extend(reading.fragments.into_iter().map(|id| (id, narrative)));
    }

    /// Checks the links, once all of `subject` has been walked.
    pub fn check(&self, findings: &mut Findings, subject: Node) {
        if self.fragments.is_empty() {
            return;
        }

        let anchors: HashSet<_> = self.anchors.iter().copied().collect();
        for &(id, node) in &self.fragments {
            if !anchors.contains(id) && subject.identified(id).next().is_none() {
                let message = format_args!(
                    "a link or an image names the id {}, which nothing in the resource has",
                    Quoted(id)
                );
                findings.error(IssueCode::Narrative, node, &Rule::NONE, message);
            }
        }
    }
}
