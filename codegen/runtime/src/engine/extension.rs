//! Extensions: their URLs, their definitions, and which of them are modifiers.

use super::format::is_absolute;
use super::spelling::did_you_mean;
use super::walker::{Place, Rule, Walker, text_of};
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{Literal, MANY, Structure};
use crate::{IssueCode, Severity};

/// So many extensions are counted again for each of them, which is cheaper than remembering.
const FEW: usize = 16;

impl<'t> Walker<'t> {
    /// Checks how an extension is used, and gives its definition. Its element may have named that.
    pub fn extension(
        &mut self,
        place: &Place<'_, 't>,
        named: Option<&'static Structure>,
    ) -> Option<&'static Structure> {
        let (rule, parent) = (&place.rule, place.parent?);
        let node = place.node.get("url")?;
        let url = node.as_str().filter(|url| !url.is_empty())?;
        let (found, is_modifier) = (Quoted(url), rule.element.name == "modifierExtension");
        if !is_absolute(url) {
            if parent.type_name() == "Extension" {
                self.sub_extension(place, parent, url);
            } else {
                let message = format_args!("an extension's URL must be absolute, found {found}");
                self.error(IssueCode::Extension, node, rule, message);
            }
            return None;
        }
        if !self.pass.checks_core() {
            return None;
        }

        let definition = named.filter(|it| it.url == url).or_else(|| {
            let (bare, _) = url.split_once('|').unwrap_or((url, ""));
            if bare != url {
                let message =
                    format_args!("an extension's URL must not have a version, found {found}");
                self.error(IssueCode::Extension, node, rule, message);
            }
            self.catalog.structure(bare)
        });
        match definition {
            None if let Some(why) = self.catalog.failure(url) => {
                let message = format_args!("the extension {found} was not checked: {why}");
                let severity = if is_modifier {
                    Severity::Error
                } else {
                    Severity::NotChecked
                };
                self.file(
                    severity,
                    IssueCode::UnknownExtension,
                    place.node,
                    rule,
                    message,
                );
            }
            None if is_modifier => {
                let message = format_args!(
                    "the modifier extension {found} is not known, so the element cannot be understood"
                );
                self.error(IssueCode::UnknownExtension, place.node, rule, message);
            }
            None => {
                let message = format_args!(
                    "the extension {found} is not known, so its rules were not checked"
                );
                self.warning(IssueCode::UnknownExtension, place.node, rule, message);
            }
            Some(other) if other.type_name != "Extension" => {
                let message =
                    format_args!("{found} defines a `{}`, not an extension", other.type_name);
                self.error(IssueCode::Extension, node, rule, message);
                return None;
            }
            Some(definition) => {
                if definition.root.is_modifier != is_modifier {
                    let (is, key) = match is_modifier {
                        true => ("is not", "extension"),
                        false => ("is", "modifierExtension"),
                    };
                    let message = format_args!("{found} {is} a modifier, so it belongs in `{key}`");
                    self.error(IssueCode::Extension, place.node, rule, message);
                }
                self.extension_context(place, parent, definition);
                if definition.root.max != MANY {
                    self.repeats(place.node, definition);
                }
            }
        }
        definition
    }

    /// The root of a definition says how often one element may have the extension. The reference
    /// validator holds only a slice to that, so it is a warning.
    fn repeats(&mut self, extension: Node<'t>, definition: &'static Structure) {
        let (url, max) = (definition.url, definition.root.max as usize);
        let Some(array) = extension.parent().filter(|it| it.len() > max) else {
            return;
        };
        if array.len() > FEW && !self.conformances.is_first_visit(array, definition.root) {
            return;
        }
        let mut alike = array.items().filter(|it| text_of(*it, "url") == Some(url));
        if let Some(extra) = alike.nth(max) {
            let message = format_args!(
                "an element takes at most {max} of the extension {url}, and this is one more"
            );
            self.warning(IssueCode::TooMany, extra, &Rule::root(definition), message);
        }
    }

    /// A part of a complex extension has a relative URL, which its definition must have a slice for.
    fn sub_extension(&mut self, place: &Place<'_, 't>, parent: &Place<'_, 't>, url: &str) {
        let rule = &place.rule;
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
            self.error(IssueCode::Extension, place.node, rule, message)
                .hint_if(hint);
        }
    }
}
