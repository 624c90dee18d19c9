//! How an event ended.

use fhir_profilegen_types::__json::Node;

use super::CodingView;
use super::lenient::{all, as_text, text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Outcome {
    pub codings: Vec<CodingView>,
    pub description: Option<String>,
}

impl Outcome {
    pub fn read(event: Node) -> Self {
        let mut details = all(event, "outcome").flat_map(|outcome| all(outcome, "detail"));
        let description = text(event, "outcomeDesc").map(String::from);
        Outcome {
            codings: CodingView::read_all(event, &["outcome"]),
            description: description.or_else(|| details.find_map(words)),
        }
    }

    /// Where codes disagree, a failure outweighs a doubt, and a doubt outweighs a success.
    pub fn succeeded(&self) -> Option<bool> {
        let verdicts = || self.codings.iter().filter_map(verdict);
        if verdicts().any(|it| it == Some(false)) {
            return Some(false);
        }
        verdicts().reduce(Option::and).flatten()
    }
}

/// Nothing for a code from another system, and no verdict for a code that gives none.
fn verdict(coding: &CodingView) -> Option<Option<bool>> {
    let codes = (
        coding.code_in("audit-event-outcome"),
        coding.code_in("issue-severity"),
    );
    Some(match codes {
        (None, None) => return None,
        (Some("0"), _) | (_, Some("success")) => Some(true),
        (Some("4" | "8" | "12"), _) | (_, Some("error" | "fatal")) => Some(false),
        _ => None,
    })
}

/// What a CodeableConcept says to a person.
fn words(concept: Node) -> Option<String> {
    let coded = || all(concept, "coding").find_map(|it| text(it, "display").or(text(it, "code")));
    let words = as_text(concept).or_else(|| text(concept, "text"));
    words.or_else(coded).map(String::from)
}
