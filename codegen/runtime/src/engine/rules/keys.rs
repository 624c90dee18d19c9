//! The keys of an object that are unknown, repeated, or name a type that a choice does not allow.

use crate::engine::findings::Findings;
use crate::engine::hints::key::suggest_key;
use crate::engine::hints::spelling::did_you_mean;
use crate::engine::instance::children::keys_of;
use crate::engine::instance::member::Member;
use crate::engine::instance::rule::Rule;
use crate::engine::wording::one_of;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{Kind, Type};
use crate::{IssueCode, limits};

/// Joins a value and its `_field` sibling. Gives `None` for a sibling that is not allowed, or that
/// is checked together with its value.
pub(crate) fn pair_with_sibling<'t>(
    findings: &mut Findings,
    object: Node<'t>,
    node: Node<'t>,
    rule: &Rule,
    of_type: &Type,
) -> Option<Member<'t>> {
    let kind = of_type.structure.get().map(|it| it.kind);
    let takes_sibling = matches!(kind, Some(Kind::Primitive(_))) && !rule.element.is_attribute;
    let Some(name) = node.key().strip_prefix('_') else {
        let sibling = object.sibling_of(node.key()).filter(|_| takes_sibling);
        return Some(Member {
            sibling,
            ..Member::of(node)
        });
    };
    if !takes_sibling {
        let message = format_args!("`_{name}` is not allowed: `{name}` takes no `_field` sibling");
        findings
            .error(IssueCode::UnknownElement, object, rule, message)
            .span(node.key_span());
        return None;
    }
    let is_alone = !check_repeated(findings, object, node, rule) && object.get(name).is_none();
    is_alone.then_some(Member {
        node,
        value: None,
        sibling: Some(node),
    })
}

/// Gives whether `node` repeats an earlier key of `object`.
pub(crate) fn check_repeated(
    findings: &mut Findings,
    object: Node,
    node: Node,
    rule: &Rule,
) -> bool {
    let is_repeated = object.get(node.key()) != Some(node);
    if is_repeated {
        let message = format_args!("the key {} is given more than once", Quoted(node.key()));
        findings
            .error(IssueCode::RepeatedKey, node, rule, message)
            .span(node.key_span());
    }
    is_repeated
}

#[cold]
pub(crate) fn report_second_value(findings: &mut Findings, object: Node, node: Node, rule: &Rule) {
    if !check_repeated(findings, object, node, rule) {
        let (name, key) = (rule.element.name, node.key());
        let message = format_args!("`{name}[x]` takes one value, and `{key}` is a second");
        findings
            .error(IssueCode::TooMany, node, rule, message)
            .span(node.key_span());
    }
}

#[cold]
pub(crate) fn report_unknown(findings: &mut Findings, object: Node, node: Node, rule: &Rule) {
    if findings.is_halted() {
        return;
    }
    let key = node.key();
    let hint = suggest_key(rule.element, key);
    let message = format_args!("{} is not an element here", Quoted(key));
    (findings
        .error(IssueCode::UnknownElement, object, rule, message)
        .span(node.key_span()))
    .hint_if(hint);
}

#[cold]
pub(crate) fn report_wrong_choice(findings: &mut Findings, node: Node, rule: &Rule) {
    let keys = keys_of(rule.element);
    let keys = keys.iter().map(String::as_str);
    let (found, expected) = (Quoted(node.key()), one_of(keys.clone()));
    let message = format_args!("found {found}, expected {expected}");
    let hint = did_you_mean(node.key(), &mut { keys });
    // The key may be anything, so it stays out of the path unless it could be an element's.
    let is_name = node.key().len() <= 64 && node.key().bytes().all(|b| b.is_ascii_alphanumeric());
    let at = node.parent().filter(|_| !is_name).unwrap_or(node);
    (findings
        .error(IssueCode::Type, at, rule, message)
        .span(node.key_span()))
    .hint_if(hint);
}

/// Reports an object that is too large or too deep to be checked.
#[cold]
pub(crate) fn report_limit(findings: &mut Findings, object: Node, rule: &Rule) {
    if object.len() > limits::OBJECT_KEYS {
        let limit = limits::OBJECT_KEYS;
        let message = format_args!("the object has more than the limit of {limit} keys");
        findings.error(IssueCode::Limit, object, rule, message);
    } else {
        let message =
            format_args!("its profiles and references nest too deeply, or have too many elements");
        findings.not_checked(IssueCode::Limit, object, rule, message);
    }
}
