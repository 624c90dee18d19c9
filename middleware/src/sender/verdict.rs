//! What a repository's answer means for each event.

use fhir_profilegen_types::__json::{Node, Tape, write_string};

use super::client::Setback;

/// How much of a repository's explanation is kept, in bytes.
const MAX_EXPLANATION: usize = 4096;

pub(super) enum Verdict {
    Delivered,
    Refused(Reason),
    Retry(Setback),
}

/// Why an event will never be delivered.
pub(super) struct Reason {
    /// In our own words, which are fit for a log.
    pub summary: String,
    /// In the repository's, which may quote the event.
    pub explanation: String,
}

impl Verdict {
    /// `explanation` is asked for only on a refusal.
    pub fn of(status: u16, is_conditional: bool, explanation: impl FnOnce() -> String) -> Self {
        match status {
            200..300 => Self::Delivered,
            // The repository has the event more than once already.
            412 if is_conditional => Self::Delivered,
            // 404 and 405 mostly mean a wrong address, as during a deployment.
            400..500 if !matches!(status, 401 | 404 | 405 | 407 | 408 | 429) => {
                Self::Refused(Reason {
                    summary: format!("the repository answered HTTP {status}"),
                    explanation: explanation(),
                })
            }
            _ => Self::Retry(Setback {
                may_be_the_content: matches!(status, 404 | 500),
                ..Setback::new(format!("HTTP {status}"))
            }),
        }
    }
}

impl Reason {
    /// An OperationOutcome that is valid in every release, on one line.
    pub fn to_outcome(&self) -> String {
        let mut json = String::from(
            r#"{"resourceType":"OperationOutcome","issue":[{"severity":"error","code":"processing","details":{"text":"#,
        );
        write_string(&mut json, &self.summary);
        json.push('}');
        let kept = &self.explanation[..self.explanation.floor_char_boundary(MAX_EXPLANATION)];
        let kept = kept.replace(char::is_control, " ");
        if !kept.trim().is_empty() {
            json.push_str(r#","diagnostics":"#);
            write_string(&mut json, kept.trim());
        }
        json + "}]}"
    }
}

/// The texts of an OperationOutcome, or else the body as it is.
pub(super) fn explanation(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body);
    let issues = Tape::parse(&text).ok().map(|tape| issues(tape.root()));
    issues
        .filter(|it| !it.is_empty())
        .unwrap_or_else(|| text.into_owned())
}

fn issues(outcome: Node) -> String {
    let issues = outcome
        .get("issue")
        .into_iter()
        .flat_map(Node::items)
        .map(|issue| {
            let place = issue
                .get("expression")
                .or(issue.get("location"))
                .and_then(|it| it.items().next());
            let details = issue.get("details").and_then(|it| it.get("text"));
            let parts = [issue.get("code"), place, details, issue.get("diagnostics")];
            Vec::from_iter(parts.into_iter().flatten().filter_map(Node::as_str)).join(": ")
        });
    Vec::from_iter(issues).join("; ")
}

/// The status and the explanation of each entry of a `batch-response`, if it has one for each event.
pub(super) fn entries(body: &[u8], events: usize) -> Option<Vec<(u16, String)>> {
    let text = fhir_profilegen_types::__json::decode(body).ok()?;
    let tape = Tape::parse(&text).ok()?;
    let entries = tape
        .root()
        .get("entry")
        .filter(|entries| entries.len() == events)?;
    let entries = entries.items().map(|entry| {
        let response = entry.get("response")?;
        let status = response.get("status")?.scalar()?.get(..3)?.parse().ok()?;
        // Some servers put the OperationOutcome where the resource would be.
        let outcome = response.get("outcome").or(entry.get("resource"));
        Some((status, outcome.map(issues).unwrap_or_default()))
    });
    entries
        .collect::<Option<Vec<_>>>()
        .filter(|entries| entries.len() == events)
}
