//! Proves the rules that the specification states in prose for a complex type.

use super::prover::Prover;
use super::steps::{Datatype, ValuePlan};
use crate::engine::formats::primitive::is_graphic;
use crate::engine::instance::member::text_of;
use crate::engine::instance::resolve::{namesake, resolve, restful};
use crate::engine::rules::{attachment, coding, identifier};
use crate::json::{Node, same};
use crate::tables::{Target, Type};

/// The target profile of a reference that may point at anything.
const ANY_RESOURCE: &str = "http://hl7.org/fhir/StructureDefinition/Resource";

impl<'t> Prover<'_, 't> {
    #[inline(always)]
    pub(super) fn datatype(
        &mut self,
        plan: &ValuePlan,
        datatype: Datatype,
        node: Node<'t>,
    ) -> bool {
        match datatype {
            Datatype::Other | Datatype::Extension => true,
            Datatype::Reference => self.reference(plan.of_type, node),
            _ => self.probe_datatype(plan, datatype, node),
        }
    }

    #[inline(never)]
    fn probe_datatype(&mut self, plan: &ValuePlan, datatype: Datatype, node: Node<'t>) -> bool {
        let (lookup, this) = (*self.lookup, &plan.occurrence(node));
        let is_bound = self.bound_coding == Some(node);
        self.has_looked_around |= is_bound;
        self.findings.probe(|findings| match datatype {
            Datatype::Attachment => attachment::check(findings, this),
            Datatype::Coding => coding::check_coding(lookup, findings, this, is_bound),
            Datatype::Identifier => identifier::check(findings, this),
            Datatype::Quantity => coding::check_quantity(lookup, findings, this, is_bound),
            Datatype::Extension | Datatype::Other | Datatype::Reference => {}
        })
    }

    /// Whether it points at nothing that is at hand, and names no type but one that is allowed.
    #[inline(never)]
    fn reference(&mut self, of_type: &Type, node: Node<'t>) -> bool {
        self.has_looked_around = true;
        let mut named = None;
        if let Some(literal) = node.get_inline("reference") {
            let Some(text) = literal.as_str().filter(|it| self.is_external(it, literal)) else {
                return false;
            };
            named = restful(text).map(|it| it.type_name);
            if named.is_none() && text.contains('?') {
                return false;
            }
        }
        let stated = text_of(node, "type");
        let Some(name) = named.or(stated) else {
            return true;
        };
        let allows = |it: &Target| {
            same(it.type_name.as_bytes(), name.as_bytes())
                || (it.type_name == "Resource" && it.url == ANY_RESOURCE)
        };
        stated.is_none_or(|it| it == name)
            && (of_type.targets.is_empty()
                || (!name.is_empty() && of_type.targets.iter().any(allows)))
    }

    #[inline(always)]
    fn is_external(&self, text: &str, at: Node<'t>) -> bool {
        let is_nested = (self.scope.root_resource.value).is_some_and(|it| it.parent().is_some());
        is_graphic(text.as_bytes())
            && !text.starts_with('#')
            && !self.lookup.has_hook()
            && (!is_nested || (resolve(text, at).is_none() && namesake(text, at).is_none()))
    }
}
