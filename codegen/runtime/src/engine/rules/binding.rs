//! Bindings. A code outside a required one is an error, and outside an extensible one a warning.

use super::edition;
use super::vital_signs;
use crate::engine::findings::Findings;
use crate::engine::hints::code::{listed_systems, suggest_code};
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::lookup::Lookup;
use crate::engine::matching::value_set::{Coded, is_binding_met};
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{Binding, Membership, Strength};
use crate::{IssueCode, Severity};

/// Gives the coding that a binding has vouched for or reported as not checked, so that the rule
/// for codings need not report its system as unknown too.
pub(crate) fn check<'t>(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence<'_, 't>,
) -> Option<Node<'t>> {
    let (coded, element) = (Coded::of(this.focus)?, this.rule.element);
    let mut covered = None;
    for binding in element.bindings {
        match coded {
            _ if binding.strength == Strength::Preferred => {}
            Coded::Nothing if binding.allows_no_code => {}
            // With no code, there is no need to know the value set.
            Coded::Nothing => report_outside(findings, this, binding, coded, false),
            _ => {
                let mut best = coded.membership(lookup, &binding.value_set);
                if let Some(value_set) = binding.value_set.get() {
                    if !value_set.pins.is_empty() {
                        edition::check_pins(lookup, findings, this, coded, value_set);
                    }
                    if best.membership == Membership::No && !best.is_from_hook {
                        best.membership = edition::membership_by_version(lookup, coded, value_set);
                    }
                }
                covered = best.coding.or(covered);
                match best.membership {
                    membership if is_binding_met(binding, element, membership) => {}
                    Membership::Unknown(why) => {
                        report_unchecked(lookup, findings, this, binding, why)
                    }
                    _ => report_outside(findings, this, binding, coded, best.is_from_hook),
                }
            }
        }
    }
    covered
}

fn severity_and_name(strength: Strength) -> (Severity, &'static str) {
    match strength {
        Strength::Required => (Severity::Error, "required"),
        Strength::Extensible => (Severity::Warning, "extensible"),
        Strength::Preferred => (Severity::Warning, "preferred"),
    }
}

fn report_unchecked(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    binding: &Binding,
    why: &str,
) {
    let (url, (_, strength)) = (binding.value_set.url, severity_and_name(binding.strength));
    let why = match binding.value_set.get() {
        Some(_) => why,
        None => &lookup.why_missing(url),
    };
    let message = format_args!("the {strength} binding to {url} was not checked: {why}");
    findings.not_checked(IssueCode::Binding, this.node, &this.rule, message);
}

fn report_outside(
    findings: &mut Findings,
    this: &Occurrence,
    binding: &Binding,
    coded: Coded,
    is_from_hook: bool,
) {
    let (node, rule) = (this.node, &this.rule);
    let (severity, strength) = severity_and_name(vital_signs::strength_of(binding, rule.element));
    let value_set = binding
        .value_set
        .get()
        .filter(|_| !matches!(coded, Coded::Nothing));
    let url = value_set.map_or(binding.value_set.url, |it| it.url);
    let Some((system, code)) = coded.first() else {
        let message =
            format_args!("found no code, expected one from the {strength} value set {url}");
        findings.file(severity, IssueCode::Binding, node, rule, message);
        return;
    };
    let found = Quoted(code);
    let message = match (system, coded) {
        (Some(system), _) => format_args!(
            "{found} of {} is not in the {strength} value set {url}",
            Quoted(system)
        ),
        (None, Coded::Bare(_)) => {
            format_args!("{found} is not in the {strength} value set {url}")
        }
        (None, _) => {
            format_args!("{found} has no system, so it is not in the {strength} value set {url}")
        }
    };
    let filed = findings.file(severity, IssueCode::Binding, node, rule, message);
    // The hook knows of codes that are not listed, so those that are would mislead.
    let Some(value_set) = value_set.filter(|_| !is_from_hook) else {
        return;
    };
    // A code of another system is how an extensible binding is meant to be extended.
    let is_extended = severity == Severity::Warning
        && system.is_some_and(|system| !listed_systems(value_set).any(|it| it == system))
        && value_set.contains_code(code) == Membership::No;
    if !is_extended {
        filed.hint_from(|| suggest_code(value_set, code));
    }
}
