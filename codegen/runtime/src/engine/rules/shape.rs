//! The JSON shape of one element: an array or not, not empty (`ele-1`), and in line with its
//! `_field` sibling.

use super::cardinality;
use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::Member;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::json::{self, Kind, Node};

/// Reports what is wrong with the shape and the count. Gives whether to check the items too, which
/// is pointless for an element that is forbidden.
#[inline(never)]
pub(crate) fn check_member(
    findings: &mut Findings,
    parent: &Occurrence,
    rule: &Rule,
    member: Member,
    count: usize,
) -> bool {
    let element = rule.element;
    if (member.node.kind() == Kind::Array) != element.is_array || count == 0 {
        report_shape(findings, member.node, rule);
    }
    if let Some(sibling) = member.sibling {
        check_alignment(findings, member, sibling, rule);
    }
    if count < element.min as usize || count > element.max as usize {
        cardinality::report_count(findings, parent, member.node, rule, count);
    }
    element.max > 0
}

#[cold]
fn report_shape(findings: &mut Findings, node: Node, rule: &Rule) {
    let found = node.kind().described();
    if node.kind() == Kind::Array && node.is_empty() {
        let message = format_args!("an array must not be empty");
        findings
            .error(IssueCode::Empty, node, rule, message)
            .hint("leave the key out");
    } else if !rule.element.is_array {
        let message = format_args!("found an array, expected a single value");
        findings
            .error(IssueCode::Shape, node, rule, message)
            .hint("remove the square brackets");
    } else if !node.is_null() {
        let message = format_args!("found {found}, expected an array");
        (findings.error(IssueCode::Shape, node, rule, message))
            .hint("an element that can repeat is always in square brackets");
    }
}

/// A sibling has its value's shape, and `null` only pads arrays.
fn check_alignment(findings: &mut Findings, member: Member, sibling: Node, rule: &Rule) {
    let key = sibling.key();
    if let Some(null) = [member.node, sibling].into_iter().find(|it| it.is_null()) {
        return report_null(findings, null, rule);
    }
    if (sibling.kind() == Kind::Array) != rule.element.is_array
        || sibling.one_or_many().next().is_none()
    {
        return report_shape(findings, sibling, rule);
    }
    if sibling.kind() != Kind::Array || member.node.kind() != Kind::Array {
        return;
    }
    let (values, siblings) = (member.node.len(), sibling.len());
    if values != siblings {
        let message = format_args!("`{key}` has {siblings} items for {values} values");
        (findings.error(IssueCode::Shape, sibling, rule, message))
            .hint("pad the shorter array with `null`");
    } else if sibling.items().all(Node::is_null) {
        let message = format_args!("`{key}` holds nothing but `null`");
        findings
            .error(IssueCode::Empty, sibling, rule, message)
            .hint("leave the key out");
    }
}

#[cold]
pub(crate) fn report_null(findings: &mut Findings, node: Node, rule: &Rule) {
    let message = format_args!("`null` is not a value");
    findings
        .error(IssueCode::Shape, node, rule, message)
        .hint("leave it out");
}

/// Whether `node` is an object with something in it, as `ele-1` asks of every element.
#[inline(always)]
pub(crate) fn check_filled_object(findings: &mut Findings, node: json::Node, rule: &Rule) -> bool {
    let is_filled = node.kind() == json::Kind::Object
        && (node.len() > 1
            || matches!(node.values().next(), Some(only) if only.key_bytes() != b"id"));
    if !is_filled {
        report_unfilled(findings, node, rule);
    }
    is_filled
}

#[cold]
fn report_unfilled(findings: &mut Findings, node: json::Node, rule: &Rule) {
    match node.kind() {
        json::Kind::Null => report_null(findings, node, rule),
        json::Kind::Object => {
            let message = format_args!("an element must have a value, or children other than `id`");
            (findings
                .error(IssueCode::Empty, node, rule, message)
                .invariant("ele-1"))
            .hint("leave it out");
        }
        kind => {
            let message = format_args!("found {}, expected an object", kind.described());
            findings.error(IssueCode::Shape, node, rule, message);
        }
    }
}
