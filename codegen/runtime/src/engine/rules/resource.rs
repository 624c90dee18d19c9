//! What every resource must have right: its type, its id and its security labels.

use std::collections::HashSet;

use super::primitive;
use crate::engine::findings::Findings;
use crate::engine::formats::primitive::check_format;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::resolve::container_of;
use crate::engine::instance::rule::Rule;
use crate::engine::lookup::Lookup;
use crate::engine::wording::one_of;
use crate::json::{Kind, Node};
use crate::report::quote::Quoted;
use crate::tables::{Primitive, Structure, Type};
use crate::{IssueCode, Release};

/// The type that `node` names, if it is a resource of this release.
pub(crate) fn check_type<'t>(
    lookup: Lookup<'t>,
    findings: &mut Findings,
    node: Node<'t>,
    expected: Option<&'static Structure>,
) -> Option<&'t str> {
    let rule = &expected.map_or(Rule::NONE, Rule::root);
    if node.kind() != Kind::Object {
        let found = node.kind().described();
        let message = format_args!("found {found}, expected a resource as an object");
        findings.error(IssueCode::Shape, node, rule, message);
        return None;
    }
    let Some(name) = text_of(node, "resourceType") else {
        let message = format_args!("this is not a resource: it has no `resourceType` string");
        findings.error(IssueCode::ResourceType, node, rule, message);
        return None;
    };
    let is_expected = expected.is_some_and(|it| it.type_name == name && !it.is_abstract);
    if is_expected || lookup.catalog.is_resource_type(name) {
        return Some(name);
    }
    let (found, release) = (Quoted(name), lookup.release);
    let message = format_args!("{found} is not a resource type of FHIR {release}");
    let span = node.get("resourceType").unwrap_or(node).span();
    (findings
        .error(IssueCode::ResourceType, node, rule, message)
        .span(span))
    .hint_if(expected.map(|it| format!("the profile is for `{}`", it.type_name)));
    None
}

/// R4 gives `Resource.id` the type `string`, so the format of an id is checked here.
pub(crate) fn check_id(
    release: Release,
    findings: &mut Findings,
    node: Node,
    profile: Option<&'static Structure>,
) {
    let root = profile.map_or(Rule::NONE, Rule::root);
    let element = root.element.children.iter().find(|it| it.name == "id");
    let rule = element.map_or(root, |element| root.child(element));
    match node.get("id") {
        Some(id) => {
            if let Some(text) = id.as_str().filter(|text| !text.is_empty())
                && let Err(why) = check_format(Primitive::Id, release, text)
            {
                primitive::report_format(findings, id, &rule, "id", why);
            }
        }
        None if container_of(node).is_some() => {
            let message = format_args!("a contained resource must have an `id`");
            findings.error(IssueCode::Required, node, &rule, message);
        }
        None => {}
    }
}

/// No security label may be given twice.
pub(crate) fn check_security_labels(findings: &mut Findings, labels: Node, rule: &Rule) {
    let mut seen = HashSet::new();
    for label in labels.items() {
        if let Some(code) = text_of(label, "code")
            && !seen.insert((text_of(label, "system").unwrap_or_default(), code))
        {
            let message = format_args!("the security label {} is given twice", Quoted(code));
            findings.error(IssueCode::Resource, label, rule, message);
        }
    }
}

/// Gives the type of the element that allows a nested resource to be a `type_name`.
pub(crate) fn check_allowed(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    type_name: &str,
) -> Option<&'static Type> {
    let element = this.rule.element;
    let mut types = element.types.iter();
    let exact = types.clone().find(|it| it.code == type_name);
    let allowed = exact.or_else(|| types.find(|it| lookup.is_kind_of(type_name, it.code)));
    if allowed.is_none() {
        let expected = one_of(element.types.iter().map(|it| it.code));
        let message = format_args!("found a resource of type `{type_name}`, expected {expected}");
        findings.error(IssueCode::Type, this.node, &this.rule, message);
    }
    allowed
}
