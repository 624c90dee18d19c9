//! The body of a failure, rebuilt from the parts that are known to be valid.
//!
//! The server's own OperationOutcome is never copied. It may break rules that would make the whole
//! event invalid, and its narrative and extensions may quote a credential.

use fhir_profilegen_types::__json::{Node, Tape};
use fhir_profilegen_types::Release;

use super::json::Json;
use super::text::Cleaner;
use crate::credentials::Secrets;

const MOST_ISSUES: usize = 16;
const MOST_EXPRESSIONS: usize = 16;

const SEVERITIES: [&str; 4] = ["fatal", "error", "warning", "information"];

/// The issue types that every release has.
const ISSUE_TYPES: &str = "invalid structure required value invariant security login unknown \
    expired forbidden suppressed processing not-supported duplicate not-found too-long \
    code-invalid extension too-costly business-rule conflict incomplete transient lock-error \
    no-store exception timeout throttled informational";
const ISSUE_TYPES_SINCE_R4: [&str; 2] = ["deleted", "multiple-matches"];

pub(super) enum ErrorBody {
    Issues(Vec<Issue>),
    /// What is no OperationOutcome in JSON.
    Text(String),
}

pub(super) struct Issue {
    severity: Option<String>,
    code: Option<String>,
    details: Option<String>,
    diagnostics: Option<String>,
    expressions: Vec<String>,
}

impl ErrorBody {
    /// `None` for an empty body.
    pub fn read(body: &[u8], secrets: &Secrets, cleaner: &mut Cleaner) -> Option<Self> {
        let body = String::from_utf8_lossy(body);
        let body = Some(body.trim_start_matches('\u{feff}').trim()).filter(|it| !it.is_empty())?;
        let tape = Tape::parse(body).ok();
        let issues = (tape.as_ref().map(Tape::root))
            .filter(|root| {
                root.get("resourceType")
                    .is_some_and(|it| it.is_str("OperationOutcome"))
            })
            .and_then(|root| root.get("issue"))
            .filter(|issues| issues.items().any(|it| it.members().next().is_some()));
        cleaner.has_altered |= issues.is_none_or(|issues| issues.len() > MOST_ISSUES);

        let remove_secrets = secrets.fragment_remover();
        let mut clean = |text: &str| {
            let kept = remove_secrets(text.as_bytes());
            cleaner.has_altered |= kept != text.as_bytes();
            cleaner.text(kept)
        };
        let Some(issues) = issues else {
            return clean(body).map(Self::Text);
        };
        let issues = issues.items().take(MOST_ISSUES);
        Some(Self::Issues(
            issues.map(|issue| Issue::read(issue, &mut clean)).collect(),
        ))
    }
}

impl Issue {
    fn read(issue: Node, clean: &mut dyn FnMut(&str) -> Option<String>) -> Self {
        let mut text = |node: Option<Node>| clean(node?.as_str().unwrap_or(node?.raw()));
        let details = issue.get("details");
        let coding = details.and_then(|it| it.get("coding")?.items().next());
        let parts = [
            coding.and_then(|it| it.get("code")),
            (details.and_then(|it| it.get("text"))).or(coding.and_then(|it| it.get("display"))),
        ];
        let parts: Vec<_> = parts.into_iter().filter_map(&mut text).collect();
        let expressions = issue
            .get("expression")
            .into_iter()
            .flat_map(Node::one_or_many);
        Self {
            severity: text(issue.get("severity")),
            code: text(issue.get("code")),
            details: (!parts.is_empty()).then(|| parts.join(": ")),
            diagnostics: text(issue.get("diagnostics")),
            expressions: (expressions.take(MOST_EXPRESSIONS))
                .filter_map(|expression| text(Some(expression)))
                .collect(),
        }
    }

    /// A severity or a code that the release lacks is replaced, and kept in the details.
    fn write(&self, out: &mut Json, release: Release) {
        let is_type = |code: &&str| {
            ISSUE_TYPES.split(' ').any(|known| known == *code)
                || (release != Release::Stu3 && ISSUE_TYPES_SINCE_R4.contains(code))
        };
        let severity = self
            .severity
            .as_deref()
            .filter(|it| SEVERITIES.contains(it));
        let code = self.code.as_deref().filter(is_type);
        let details = [
            self.severity.as_deref().filter(|_| severity.is_none()),
            self.code.as_deref().filter(|_| code.is_none()),
            self.details.as_deref(),
        ];
        let details: Vec<_> = details.into_iter().flatten().collect();
        out.text("severity", severity.unwrap_or("error"));
        out.text("code", code.unwrap_or("processing"));
        out.object("details", |out| out.text("text", &*details.join(": ")));
        out.text("diagnostics", self.diagnostics.as_deref());
        out.texts("expression", self.expressions.iter().map(String::as_str));
    }
}

/// Writes the members of an OperationOutcome whose id is `outcome`.
pub(super) fn write(out: &mut Json, issues: &[Issue], release: Release) {
    out.text("resourceType", "OperationOutcome");
    out.text("id", "outcome");
    out.array("issue", |out| {
        for issue in issues {
            out.item(|out| issue.write(out, release));
        }
    });
}
