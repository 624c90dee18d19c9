//! Visits one value: finds the definitions that apply to it, and runs their rules in order.

use std::ptr;

use super::walker::Walker;
use crate::IssueCode;
use crate::engine::fast_path::invariant::{HAS_VALUE_OR_CHILDREN, confirm_holds};
use crate::engine::instance::children::Present;
use crate::engine::instance::member::Member;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::rules::{binding, canonical, fixed, profile, restriction, shape, unchecked};
use crate::tables::{Element, Kind, Structure, Type};

impl<'t> Walker<'t> {
    /// Checks one item against `rule`'s element, its type and the profiles of its type.
    #[inline(never)]
    pub(super) fn value(
        &mut self,
        parent: Option<&Occurrence<'_, 't>>,
        rule: &Rule,
        of_type: &'static Type,
        item: &Member<'t>,
    ) {
        if self.findings.is_halted() {
            return;
        }
        let this = &Occurrence {
            parent,
            node: item.node,
            focus: item.focus(rule.element, of_type),
            rule: *rule,
        };
        let Some(core) = this.focus.structure else {
            return self.untyped_value(this, of_type);
        };
        let mut definition = match of_type.profiles {
            [profile] => profile.get().filter(|it| it.type_name == core.type_name),
            _ => None,
        };
        match core.kind {
            Kind::Resource => return self.nested_resource(this),
            Kind::Primitive(primitive) if !self.primitive(this, primitive) => return,
            Kind::Primitive(_) => {
                // Among the primitives, only a canonical has these.
                if !of_type.targets.is_empty() || !of_type.aggregation.is_empty() {
                    canonical::check(self, this, of_type);
                }
                let has_children = item.sibling.is_some() || !rule.element.children.is_empty();
                if !has_children && of_type.profiles.is_empty() {
                    // A primitive with no extensions and no profile has no children to walk.
                    self.value_rules(this);
                    return self.invariants(this, &Present::UNKNOWN);
                }
            }
            Kind::Complex if !shape::check_filled_object(&mut self.findings, item.node, rule) => {
                return;
            }
            Kind::Complex if core.type_name == "Extension" => {
                definition = self.extension(this, definition).or(definition);
            }
            Kind::Complex => {}
        }
        if cfg!(debug_assertions) && core.kind == Kind::Complex && self.is_first_pass() {
            confirm_holds(self, this, &HAS_VALUE_OR_CHILDREN);
        }
        let outer_bound_coding = self.bound_coding;
        self.value_rules(this);
        self.datatype(this, of_type);
        let present = self.content(this, core, definition);
        if let Some(profile) = definition.filter(|it| !it.imposed.is_empty()) {
            self.overlay_imposed(this, profile);
        }
        let is_applied = |profile: &Structure| definition.is_some_and(|it| ptr::eq(it, profile));
        if !of_type.profiles.is_empty()
            && !of_type
                .profiles
                .iter()
                .any(|it| it.get().is_some_and(is_applied))
        {
            self.overlay_one_of(this, of_type.profiles);
        }
        self.invariants(this, &present);
        self.bound_coding = outer_bound_coding;
    }

    /// Walks the children: those that the element lists or, if it lists none, those of its type.
    #[inline]
    fn content(
        &mut self,
        this: &Occurrence<'_, 't>,
        core: &'static Structure,
        definition: Option<&'static Structure>,
    ) -> Present {
        let element = this.rule.element;
        let present = if !element.children.is_empty() {
            self.object(this, &this.rule)
        } else if let Some(link) = &element.content_reference {
            let target =
                profile::follow(self.lookup, &mut self.findings, link, this.node, &this.rule);
            target.map_or(Present::UNKNOWN, |it| {
                self.object(this, &Rule::linked(link.url, it))
            })
        } else if self.checks_core() {
            let structure = definition.unwrap_or(core);
            return match has_value_rules(structure.root()) {
                true => self.root(&this.under(structure)),
                false => self.object(this, &Rule::root(structure)),
            };
        } else {
            Present::UNKNOWN
        };
        match definition {
            Some(profile) => self.overlay_profile(this, profile),
            None if self.checks_core() && has_value_rules(core.root()) => {
                let this = &this.under(core);
                self.value_rules(this);
                self.invariants(this, &present);
            }
            None => {}
        }
        present
    }

    /// Checks a value against the root element of a structure.
    pub(super) fn root(&mut self, this: &Occurrence<'_, 't>) -> Present {
        self.value_rules(this);
        let present = self.object(this, &this.rule);
        self.invariants(this, &present);
        present
    }

    /// The rules that an element states about the value itself.
    #[inline(always)]
    pub(super) fn value_rules(&mut self, this: &Occurrence<'_, 't>) {
        let element = this.rule.element;
        if let Some(fixed) = element.fixed {
            fixed::check(&mut self.findings, this, fixed, IssueCode::Fixed);
        }
        if let Some(pattern) = element.pattern {
            fixed::check(&mut self.findings, this, pattern, IssueCode::Pattern);
        }
        if !element.bindings.is_empty() {
            let covered = binding::check(self.lookup, &mut self.findings, this);
            self.bound_coding = covered.or(self.bound_coding);
        }
        if !element.restrictions.is_empty() {
            restriction::check(self, this);
        }
    }

    #[cold]
    fn untyped_value(&mut self, this: &Occurrence<'_, 't>, of_type: &Type) {
        let code = of_type.code;
        if matches!(code, "Resource" | "DomainResource")
            || self.lookup.catalog.is_resource_type(code)
        {
            return self.nested_resource(this);
        }
        self.note_untyped_references(this.node);
        unchecked::report_undefined(&mut self.findings, this.node, &this.rule, code);
    }
}

/// Whether an element has rules about the value itself, apart from those of its children.
#[inline]
fn has_value_rules(element: &Element) -> bool {
    element.invariants.len() + element.bindings.len() + element.restrictions.len() > 0
        || element.fixed.or(element.pattern).is_some()
}
