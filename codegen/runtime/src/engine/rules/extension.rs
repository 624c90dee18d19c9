//! Extensions: their URLs, their definitions, and which of them are modifiers.

use crate::engine::findings::Findings;
use crate::engine::formats::primitive::is_absolute;
use crate::engine::hints::spelling::did_you_mean;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::lookup::Lookup;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{Literal, Structure};
use crate::{IssueCode, Severity};

/// An array of up to this many extensions is counted anew for each of its items. A longer one is
/// counted once, which avoids quadratic time but costs an entry in a hash map.
const FEW: usize = 16;

/// Gives the node of the URL if that is absolute, and so names a definition.
pub(crate) fn check_url<'t>(
    findings: &mut Findings,
    this: &Occurrence<'_, 't>,
    parent: &Occurrence,
) -> Option<Node<'t>> {
    let node = this.node.get("url")?;
    let url = node.as_str().filter(|url| !url.is_empty())?;
    if is_absolute(url) {
        return Some(node);
    }
    if parent.type_name() == "Extension" {
        check_part(findings, this, parent, url);
    } else {
        let message = format_args!("an extension's URL must be absolute, found {}", Quoted(url));
        findings.error(IssueCode::Extension, node, &this.rule, message);
    }
    None
}

/// The definition that the URL in `node` names, which is `named` if the element's type has the
/// same. Reports one that is missing, and a modifier in the wrong array.
pub(crate) fn find_definition(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    node: Node,
    named: Option<&'static Structure>,
) -> Option<&'static Structure> {
    let (rule, url) = (&this.rule, node.as_str()?);
    let (found, is_modifier) = (Quoted(url), rule.element.name == "modifierExtension");
    let definition = named.filter(|it| it.url == url).or_else(|| {
        let (bare, _) = url.split_once('|').unwrap_or((url, ""));
        if bare != url {
            let message = format_args!("an extension's URL must not have a version, found {found}");
            findings.error(IssueCode::Extension, node, rule, message);
        }
        lookup.catalog.structure(bare)
    });
    match definition {
        None if let Some(why) = lookup.catalog.failure(url) => {
            let message = format_args!("the extension {found} was not checked: {why}");
            let severity = if is_modifier {
                Severity::Error
            } else {
                Severity::NotChecked
            };
            findings.file(
                severity,
                IssueCode::UnknownExtension,
                this.node,
                rule,
                message,
            );
        }
        None if is_modifier => {
            let message = format_args!(
                "the modifier extension {found} is not known, so the element cannot be understood"
            );
            findings.error(IssueCode::UnknownExtension, this.node, rule, message);
        }
        None => {
            let message =
                format_args!("the extension {found} is not known, so its rules were not checked");
            findings.warning(IssueCode::UnknownExtension, this.node, rule, message);
        }
        Some(other) if other.type_name != "Extension" => {
            let message = format_args!("{found} defines a `{}`, not an extension", other.type_name);
            findings.error(IssueCode::Extension, node, rule, message);
            return None;
        }
        Some(definition) => {
            if definition.root().is_modifier != is_modifier {
                let (is, key) = match is_modifier {
                    true => ("is not", "extension"),
                    false => ("is", "modifierExtension"),
                };
                let message = format_args!("{found} {is} a modifier, so it belongs in `{key}`");
                findings.error(IssueCode::Extension, this.node, rule, message);
            }
        }
    }
    definition
}

/// The root of a definition says how often one element may have the extension. HL7's validator
/// enforces that only for a slice, so this is a warning.
///
/// `is_first_count` tells whether an array has yet to be counted for this definition.
pub(crate) fn check_repeats(
    findings: &mut Findings,
    extension: Node,
    definition: &'static Structure,
    is_first_count: impl FnOnce(Node) -> bool,
) {
    let (url, max) = (definition.url, definition.root().max as usize);
    let Some(array) = extension.parent().filter(|it| it.len() > max) else {
        return;
    };
    if array.len() > FEW && !is_first_count(array) {
        return;
    }
    let mut alike = array.items().filter(|it| text_of(*it, "url") == Some(url));
    if let Some(extra) = alike.nth(max) {
        let message = format_args!(
            "an element takes at most {max} of the extension {url}, and this is one more"
        );
        findings.warning(IssueCode::TooMany, extra, &Rule::root(definition), message);
    }
}

/// A part of a complex extension has a relative URL, which its definition must have a slice for.
fn check_part(findings: &mut Findings, this: &Occurrence, parent: &Occurrence, url: &str) {
    let rule = &this.rule;
    if rule.slice.is_empty() && text_of(parent.node, "url") == Some(rule.profile) {
        let slices = rule.element.slicing.map_or(&[][..], |it| it.slices);
        let children = slices.iter().flat_map(|it| it.element.children);
        let mut urls =
            children
                .filter(|it| it.name == "url")
                .filter_map(|it| match it.fixed?.value {
                    Literal::String(url) => Some(url),
                    _ => None,
                });
        let hint = did_you_mean(url, &mut urls);
        let message = format_args!(
            "{} is not a part of the extension {}",
            Quoted(url),
            rule.profile
        );
        findings
            .error(IssueCode::Extension, this.node, rule, message)
            .hint_if(hint);
    }
}
