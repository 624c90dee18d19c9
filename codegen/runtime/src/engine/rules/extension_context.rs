//! Where an extension may be used. Its *host* is the element that carries it.

use crate::IssueCode;
use crate::engine::fast_path::invariant::verdict_of;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::lookup::Lookup;
use crate::engine::matching::expression::{Evaluating, is_selected};
use crate::engine::wording::one_of;
use crate::fhirpath::{Environment, Verdict};
use crate::tables::{Context, Kind, Structure};

pub(crate) fn check<'t>(
    walk: &mut impl Evaluating<'t>,
    extension: &Occurrence<'_, 't>,
    host: &Occurrence<'_, 't>,
    definition: &'static Structure,
) {
    let (node, rule, url) = (extension.node, &Rule::root(definition), definition.url);
    let mut is_decided = true;
    let is_allowed = definition.content().contexts.is_empty()
        || is_example(host)
        || definition.content().contexts.iter().any(|context| {
            let answer = is_context(walk, host, context);
            is_decided &= answer.is_some();
            answer == Some(true)
        });
    if is_allowed {
        return check_invariants(walk, extension, host, definition);
    }
    let allowed = one_of(
        definition
            .content()
            .contexts
            .iter()
            .map(|context| match context {
                Context::Element(text) | Context::Extension(text) => *text,
                Context::FhirPath(expression) => expression.source,
            }),
    );
    if is_decided {
        let message =
            format_args!("the extension {url} is not allowed here: its context is {allowed}");
        walk.findings()
            .error(IssueCode::ExtensionContext, node, rule, message);
    } else {
        let message = format_args!(
            "it cannot be told whether this is the context {allowed} of the extension {url}"
        );
        walk.findings()
            .not_checked(IssueCode::ExtensionContext, node, rule, message);
    }
}

/// `None` when it cannot be told.
fn is_context<'t>(
    walk: &mut impl Evaluating<'t>,
    host: &Occurrence<'_, 't>,
    context: &Context,
) -> Option<bool> {
    match *context {
        Context::Element("Element" | "Any" | "Base" | "*") => Some(true),
        Context::Element(id) => match id.split_once('#') {
            None => Some(is_at(walk.lookup(), host, id)),
            Some((_, id)) if !is_at(walk.lookup(), host, id) => Some(false),
            Some((url, _)) => {
                let profile = walk.lookup().catalog.structure(url)?;
                let ancestors = std::iter::successors(Some(host), |it| it.parent);
                let owner = ancestors
                    .filter(|it| it.type_name() == profile.type_name)
                    .last()?;
                Some(walk.conforms(owner.focus, profile).error().is_none())
            }
        },
        Context::Extension(url) => {
            let extension = match host.focus.element.name {
                "value" => host.parent?,
                _ => host,
            };
            Some(
                extension.type_name() == "Extension" && text_of(extension.node, "url") == Some(url),
            )
        }
        Context::FhirPath(expression) => is_selected(walk, host.node, expression),
    }
}

/// Whether the element id `id` names this value: as a path from its resource, as a path from a
/// datatype on the way, or as the path where core first defines it.
fn is_at(lookup: Lookup, this: &Occurrence, id: &str) -> bool {
    let element = this.focus.element;
    let linked = element
        .content_reference
        .and_then(|it| it.url.split_once('#'));
    if element.base_path == id || linked.is_some_and(|(_, target)| target == id) {
        return true;
    }
    let Some((owner, last)) = id.rsplit_once('.') else {
        return this.focus.structure.is_some_and(|structure| {
            structure.is_a(id)
                || (structure.kind == Kind::Resource && lookup.is_kind_of(structure.type_name, id))
        });
    };
    let name = last
        .split(':')
        .next()
        .unwrap_or(last)
        .trim_end_matches("[x]");
    let is_named = name == element.name
        || (element.is_choice && this.node.key().trim_start_matches('_') == name);
    is_named
        && this
            .parent
            .is_some_and(|parent| is_at(lookup, parent, owner))
}

fn check_invariants<'t>(
    walk: &mut impl Evaluating<'t>,
    extension: &Occurrence<'_, 't>,
    host: &Occurrence<'_, 't>,
    definition: &'static Structure,
) {
    let (node, rule, url) = (extension.node, &Rule::root(definition), definition.url);
    for expression in definition.content().context_invariants {
        if walk.evaluations().past_limit.is_some() {
            return;
        }
        let scope = Environment {
            extension: Some(extension.focus),
            profile: url,
            ..walk.scope()
        };
        let source = expression.source;
        match verdict_of(walk, expression, host.focus, &scope) {
            Verdict::Holds => {}
            Verdict::NotChecked(why) => {
                let message = format_args!(
                    "the condition `{source}` of the extension {url} was not checked: {why}"
                );
                walk.findings()
                    .not_checked(IssueCode::ExtensionContext, node, rule, message);
            }
            Verdict::PastLimit => walk.evaluations().past_limit = Some((source, node)),
            _ => {
                let message =
                    format_args!("the extension {url} is allowed only where `{source}` holds");
                walk.findings()
                    .error(IssueCode::ExtensionContext, node, rule, message);
            }
        }
    }
}

/// Whether the host is an example, a fixed value or a pattern in an ElementDefinition. Its
/// extensions are meant for the element being defined, so their context cannot be judged here.
fn is_example(host: &Occurrence) -> bool {
    let path = host
        .focus
        .element
        .base_path
        .strip_prefix("ElementDefinition.");
    matches!(path, Some("example.value[x]" | "fixed[x]" | "pattern[x]"))
}
