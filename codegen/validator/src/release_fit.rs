//! Tells when a resource was read as the wrong release of FHIR.

use fhir_profilegen_runtime::json::Node;
use fhir_profilegen_runtime::{Issue, IssueCode, Release, Severity, engine};

use crate::definitions::Definitions;
use crate::verdict::Verdict;

/// Notes the release that knows every key of `resource`, when the one that it was read as does not.
///
/// Only keys are compared, so that a misspelt one costs no second validation.
pub fn note(verdict: &mut Verdict, resource: Node, definitions: &Definitions) {
    let read_as = verdict.report.release();
    let Some(issue) = verdict
        .report
        .issues_mut()
        .iter_mut()
        .find(|it| is_sign(it))
    else {
        return;
    };
    let fits = |&release: &Release| {
        engine::all_keys(resource, definitions.schema(release), &mut |it| it.is_known)
    };
    // The nearest release comes first, and of two as near, the later.
    let (earlier, later) = Release::ALL.split_at(Release::ALL.partition_point(|it| *it <= read_as));
    let others = later.iter().chain(earlier.iter().rev().skip(1));
    if let Some(release) = others.copied().find(fits).filter(|_| !fits(&read_as)) {
        let hint =
            format!("the resource is read as FHIR {read_as}, and its elements would fit {release}");
        *issue = issue.clone().with_hint(&hint);
        verdict.fitting_release = Some(release);
    }
}

fn is_sign(issue: &Issue) -> bool {
    use IssueCode::{ResourceType, Type, UnknownElement};
    issue.severity() == Severity::Error
        && matches!(issue.code(), UnknownElement | ResourceType | Type)
}
