//! How often an element occurs.

use super::slicing;
use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::hints::key::suggest_misspelling;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::json::Node;

/// An element that is required or sliced, and is not in `object`.
pub(crate) fn check_absent(
    findings: &mut Findings,
    parent: &Occurrence,
    rule: &Rule,
    object: Option<Node>,
) {
    let element = rule.element;
    if element.min > 0 {
        let (name, choice) = (element.name, if element.is_choice { "[x]" } else { "" });
        let hint = suggest_misspelling(rule, object);
        let message = format_args!("`{name}{choice}` is required, but missing");
        findings
            .error(IssueCode::Required, parent.node, rule, message)
            .hint_if(hint);
    }
    if let Some(slicing) = element.slicing {
        slicing::check_absent(findings, parent.node, rule, slicing);
    }
}

#[cold]
pub(crate) fn report_count(
    findings: &mut Findings,
    parent: &Occurrence,
    node: Node,
    rule: &Rule,
    count: usize,
) {
    let (name, min, max) = (rule.element.name, rule.element.min, rule.element.max);
    if count < min as usize {
        let message = format_args!("found {count} of `{name}`, expected at least {min}");
        findings
            .error(IssueCode::Required, parent.node, rule, message)
            .span(node.span());
    } else if max == 0 {
        let message = format_args!("`{name}` is not allowed (0..0)");
        (findings
            .error(IssueCode::TooMany, node, rule, message)
            .span(node.key_span()))
        .hint("remove it");
    } else if rule.element.is_array {
        let message = format_args!("found {count} of `{name}`, expected at most {max}");
        findings.error(IssueCode::TooMany, node, rule, message);
    }
}
