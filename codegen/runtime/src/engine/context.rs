//! Where an extension may be used.

use std::collections::HashMap;
use std::ptr;

use super::finding::one_of;
use super::walker::{Place, Rule, Walker, text_of};
use crate::IssueCode;
use crate::fhirpath::{self, Environment, Verdict};
use crate::tables::{Context, Expression, Kind, Structure};

/// What each FHIRPath context selects, by the identity of a resource and the expression's address.
#[derive(Default)]
pub(super) struct Selections(Option<HashMap<(usize, usize), Selection>>);

/// Sorted offsets, unless the expression could not be evaluated.
type Selection = Option<Vec<usize>>;

impl<'t> Walker<'t> {
    pub fn extension_context(
        &mut self,
        extension: &Place<'_, 't>,
        host: &Place<'_, 't>,
        definition: &'static Structure,
    ) {
        let (node, rule, url) = (extension.node, &Rule::root(definition), definition.url);
        let mut is_decided = true;
        let is_allowed = definition.contexts.is_empty()
            || is_example(host)
            || definition.contexts.iter().any(|context| {
                let answer = self.is_context(host, context);
                is_decided &= answer.is_some();
                answer == Some(true)
            });
        if is_allowed {
            return self.context_invariants(extension, host, definition);
        }
        let allowed = one_of(definition.contexts.iter().map(|context| match context {
            Context::Element(text) | Context::Extension(text) => *text,
            Context::FhirPath(expression) => expression.source,
        }));
        if is_decided {
            let message =
                format_args!("the extension {url} is not allowed here: its context is {allowed}");
            self.error(IssueCode::ExtensionContext, node, rule, message);
        } else {
            let message = format_args!(
                "it cannot be told whether this is the context {allowed} of the extension {url}"
            );
            self.not_checked(IssueCode::ExtensionContext, node, rule, message);
        }
    }

    fn is_context(&mut self, host: &Place<'_, 't>, context: &Context) -> Option<bool> {
        match *context {
            Context::Element("Element" | "Any" | "Base" | "*") => Some(true),
            Context::Element(id) => match id.split_once('#') {
                None => Some(self.is_at(host, id)),
                Some((_, id)) if !self.is_at(host, id) => Some(false),
                Some((url, _)) => {
                    let profile = self.catalog.structure(url)?;
                    let places = std::iter::successors(Some(host), |it| it.parent);
                    let owner = places
                        .filter(|it| it.type_name() == profile.type_name)
                        .last()?;
                    Some(self.conforms(owner.focus, profile).error().is_none())
                }
            },
            Context::Extension(url) => {
                let extension = match host.focus.element.name {
                    "value" => host.parent?,
                    _ => host,
                };
                Some(
                    extension.type_name() == "Extension"
                        && text_of(extension.node, "url") == Some(url),
                )
            }
            Context::FhirPath(expression) => self.is_selected(host, expression),
        }
    }

    /// Whether `id` names the place: from its resource, from a type on the way, or as first defined.
    fn is_at(&self, place: &Place<'_, 't>, id: &str) -> bool {
        let element = place.focus.element;
        let linked = element
            .content_reference
            .and_then(|it| it.url.split_once('#'));
        if element.base_path == id || linked.is_some_and(|(_, target)| target == id) {
            return true;
        }
        let Some((owner, last)) = id.rsplit_once('.') else {
            return place.focus.structure.is_some_and(|structure| {
                structure.is_a(id)
                    || (structure.kind == Kind::Resource
                        && self.is_kind_of(structure.type_name, id))
            });
        };
        let name = last
            .split(':')
            .next()
            .unwrap_or(last)
            .trim_end_matches("[x]");
        let is_named = name == element.name
            || (element.is_choice && place.node.key().trim_start_matches('_') == name);
        is_named && place.parent.is_some_and(|parent| self.is_at(parent, owner))
    }

    fn is_selected(
        &mut self,
        host: &Place<'_, 't>,
        expression: &'static Expression,
    ) -> Option<bool> {
        let scope = self.scope;
        let key = (
            scope.resource.value?.identity(),
            ptr::from_ref(expression).addr(),
        );
        if !self.selections.0.get_or_insert_default().contains_key(&key) {
            let selected = fhirpath::select(expression, &scope, self).ok();
            self.selections
                .0
                .get_or_insert_default()
                .insert(key, selected);
        }
        let selected = self.selections.0.as_ref()?.get(&key)?.as_ref()?;
        Some(selected.binary_search(&host.node.offset()).is_ok())
    }

    fn context_invariants(
        &mut self,
        extension: &Place<'_, 't>,
        host: &Place<'_, 't>,
        definition: &'static Structure,
    ) {
        let (node, rule, url) = (extension.node, &Rule::root(definition), definition.url);
        for expression in definition.context_invariants {
            if self.too_costly.is_some() {
                return;
            }
            let scope = Environment {
                extension: Some(extension.focus),
                profile: url,
                ..self.scope
            };
            let source = expression.source;
            match self.verdict(expression, host.focus, &scope) {
                Verdict::Holds => {}
                Verdict::NotChecked(why) => {
                    let message = format_args!(
                        "the condition `{source}` of the extension {url} was not checked: {why}"
                    );
                    self.not_checked(IssueCode::ExtensionContext, node, rule, message);
                }
                Verdict::PastLimit => self.too_costly = Some((source, node)),
                _ => {
                    let message =
                        format_args!("the extension {url} is allowed only where `{source}` holds");
                    self.error(IssueCode::ExtensionContext, node, rule, message);
                }
            }
        }
    }
}

/// A definition's example, fixed value or pattern stands for a value somewhere else.
fn is_example(host: &Place) -> bool {
    let path = host
        .focus
        .element
        .base_path
        .strip_prefix("ElementDefinition.");
    matches!(path, Some("example.value[x]" | "fixed[x]" | "pattern[x]"))
}
