//! One value: which definitions apply to it, and the order in which their rules are checked.

use std::ptr;

use super::member::Member;
use super::object::{DEPTH, Present};
use super::walker::{Place, Rule, Walker};
use crate::IssueCode;
use crate::json;
use crate::tables::{Element, Kind, Structure, Type};

impl<'t> Walker<'t> {
    /// Checks one item against `rule`'s element, its type and the profiles of its type.
    #[inline(always)]
    pub fn value(
        &mut self,
        parent: Option<&Place<'_, 't>>,
        rule: &Rule,
        of_type: &'static Type,
        item: &Member<'t>,
    ) {
        if item.sibling.is_some() || !self.is_sound_code(item.node, rule.element, of_type) {
            self.value_in_full(parent, rule, of_type, item);
        } else if cfg!(debug_assertions) && self.depth + 2 < DEPTH {
            let findings = self.findings.list.len();
            self.value_in_full(parent, rule, of_type, item);
            assert_eq!(
                self.findings.list.len(),
                findings,
                "a shortcut missed an issue"
            );
        }
    }

    #[inline(never)]
    fn value_in_full(
        &mut self,
        parent: Option<&Place<'_, 't>>,
        rule: &Rule,
        of_type: &'static Type,
        item: &Member<'t>,
    ) {
        if self.findings.is_halted {
            return;
        }
        let place = &Place {
            parent,
            node: item.node,
            focus: item.focus(rule.element, of_type),
            rule: *rule,
        };
        let Some(core) = place.focus.structure else {
            return self.untyped_value(place, of_type);
        };
        let mut definition = match of_type.profiles {
            [profile] => profile.get().filter(|it| it.type_name == core.type_name),
            _ => None,
        };
        match core.kind {
            Kind::Resource => return self.nested_resource(place),
            Kind::Primitive(primitive) if !self.primitive(place, primitive) => return,
            Kind::Primitive(_) => {
                let has_children = item.sibling.is_some() || !rule.element.children.is_empty();
                if !has_children && of_type.profiles.is_empty() {
                    // By far the most common value, and its type has nothing more to say.
                    self.value_rules(place);
                    return self.invariants(place, &Present::UNKNOWN);
                }
            }
            Kind::Complex if !self.is_filled_object(item.node, rule) => return,
            Kind::Complex if core.type_name == "Extension" => {
                definition = self.extension(place, definition).or(definition);
            }
            Kind::Complex => {}
        }
        self.value_rules(place);
        self.datatype(place, of_type);
        let present = self.content(place, core, definition);
        if let Some(profile) = definition.filter(|it| !it.imposed.is_empty()) {
            self.overlay_imposed(place, profile);
        }
        let is_applied = |profile: &Structure| definition.is_some_and(|it| ptr::eq(it, profile));
        if !of_type.profiles.is_empty()
            && !of_type
                .profiles
                .iter()
                .any(|it| it.get().is_some_and(is_applied))
        {
            self.any_type_profile(place, of_type.profiles);
        }
        self.invariants(place, &present);
    }

    /// Walks the children, by the element's own when it lists them and else by its type's.
    #[inline]
    fn content(
        &mut self,
        place: &Place<'_, 't>,
        core: &'static Structure,
        definition: Option<&'static Structure>,
    ) -> Present {
        let element = place.rule.element;
        let present = if !element.children.is_empty() {
            self.object(place, &place.rule)
        } else if let Some(link) = &element.content_reference {
            let target = self.follow(link, place.node, &place.rule);
            target.map_or(Present::UNKNOWN, |it| {
                self.object(place, &Rule::linked(link.url, it))
            })
        } else if self.pass.checks_core() {
            let structure = definition.unwrap_or(core);
            return match has_value_rules(structure.root) {
                true => self.root(&place.under(structure)),
                false => self.object(place, &Rule::root(structure)),
            };
        } else {
            Present::UNKNOWN
        };
        match definition {
            Some(profile) => self.overlay_profile(place, profile),
            None if self.pass.checks_core() && has_value_rules(core.root) => {
                let place = &place.under(core);
                self.value_rules(place);
                self.invariants(place, &present);
            }
            None => {}
        }
        present
    }

    /// Checks a value against the root element of a structure.
    pub fn root(&mut self, place: &Place<'_, 't>) -> Present {
        self.value_rules(place);
        let present = self.object(place, &place.rule);
        self.invariants(place, &present);
        present
    }

    /// The rules that an element states about the value itself.
    #[inline(always)]
    pub fn value_rules(&mut self, place: &Place<'_, 't>) {
        let element = place.rule.element;
        if let Some(fixed) = element.fixed {
            self.fixed(place, fixed, IssueCode::Fixed);
        }
        if let Some(pattern) = element.pattern {
            self.fixed(place, pattern, IssueCode::Pattern);
        }
        if !element.bindings.is_empty() {
            self.bindings(place);
        }
        if !element.restrictions.is_empty() {
            self.restrictions(place);
        }
    }

    /// Whether `node` is an object with something in it, as `ele-1` asks of every element.
    #[inline(always)]
    pub fn is_filled_object(&mut self, node: json::Node<'t>, rule: &Rule) -> bool {
        let is_filled = node.kind() == json::Kind::Object
            && (node.len() > 1
                || matches!(node.values().next(), Some(only) if only.key_bytes() != b"id"));
        if !is_filled {
            self.unfilled(node, rule);
        }
        is_filled
    }

    #[cold]
    pub fn unfilled(&mut self, node: json::Node<'t>, rule: &Rule) {
        match node.kind() {
            json::Kind::Null => self.null(node, rule),
            json::Kind::Object => {
                let message =
                    format_args!("an element must have a value, or children other than `id`");
                (self
                    .error(IssueCode::Empty, node, rule, message)
                    .invariant("ele-1"))
                .hint("leave it out");
            }
            kind => {
                let message = format_args!("found {}, expected an object", kind.described());
                self.error(IssueCode::Shape, node, rule, message);
            }
        }
    }

    #[cold]
    fn untyped_value(&mut self, place: &Place<'_, 't>, of_type: &Type) {
        let code = of_type.code;
        if matches!(code, "Resource" | "DomainResource") || self.catalog.is_resource_type(code) {
            return self.nested_resource(place);
        }
        self.note_untyped_references(place.node);
        let message = format_args!("the definition of `{code}` is not at hand");
        self.not_checked(IssueCode::UnknownResource, place.node, &place.rule, message);
    }
}

/// Whether it says anything of the value itself, apart from its children.
#[inline]
fn has_value_rules(element: &Element) -> bool {
    element.invariants.len() + element.bindings.len() + element.restrictions.len() > 0
        || element.fixed.or(element.pattern).is_some()
}
