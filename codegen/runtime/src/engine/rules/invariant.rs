//! FHIRPath invariants.

use crate::engine::fast_path::invariant::verdict_of;
use crate::engine::findings::Findings;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::matching::expression::{Evaluating, Evaluations};
use crate::fhirpath::{Environment, Verdict};
use crate::tables::Invariant;
use crate::{IssueCode, Severity, limits};

pub(crate) fn check<'t>(
    walk: &mut impl Evaluating<'t>,
    this: &Occurrence<'_, 't>,
    invariant: &'static Invariant,
) {
    let scope = Environment {
        profile: this.rule.profile,
        ..walk.scope()
    };
    let verdict = verdict_of(walk, invariant.expression, this.focus, &scope);
    if !matches!(verdict, Verdict::Holds) {
        report(walk, this, invariant, verdict);
    } else if let Some(faulty) = invariant.uncorrected
        && let Verdict::Fails | Verdict::Error(_) = verdict_of(walk, faulty, this.focus, &scope)
    {
        let (key, source) = (invariant.key, faulty.source);
        let message = format_args!(
            "{key} is met, but HAPI and HL7's validator will reject this: the published expression is faulty"
        );
        (walk
            .findings()
            .warning(IssueCode::Invariant, this.node, &this.rule, message))
        .invariant(key)
        .hint(format_args!("they ask that `{source}`"));
    }
}

/// Reports the invariant that took too many steps, if any. This waits for the end of the walk,
/// because the limit may have been met in a trial, whose findings are thrown away.
pub(crate) fn check_limit(findings: &mut Findings, evaluations: &Evaluations) {
    if let Some((key, node)) = evaluations.past_limit {
        let limit = limits::INVARIANT_STEPS;
        let message = format_args!(
            "{key} goes past the limit of {limit} steps for one resource's invariants"
        );
        findings
            .error(IssueCode::Limit, node, &Rule::NONE, message)
            .invariant(key);
    }
}

#[cold]
fn report<'t>(
    walk: &mut impl Evaluating<'t>,
    this: &Occurrence<'_, 't>,
    invariant: &'static Invariant,
    verdict: Verdict,
) {
    let Invariant { key, human, .. } = *invariant;
    let stated = if invariant.is_warning {
        Severity::Warning
    } else {
        Severity::Error
    };
    let (severity, message) = match verdict {
        Verdict::Holds => return,
        Verdict::Fails => (stated, format!("{key}: {human}")),
        Verdict::Error(why) => (
            stated,
            format!("{key}: {human} (its evaluation failed: {why})"),
        ),
        Verdict::NotChecked(why) => (
            Severity::NotChecked,
            format!("{key} was not checked: {why}"),
        ),
        Verdict::PastLimit => {
            walk.evaluations().past_limit = Some((key, this.node));
            return;
        }
    };
    (walk
        .findings()
        .file(
            severity,
            IssueCode::Invariant,
            this.node,
            &this.rule,
            format_args!("{message}"),
        )
        .invariant(key))
    .hint(format_args!(
        "the rule is `{}`",
        invariant.expression.source
    ));
}
