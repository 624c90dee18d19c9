//! Proves that an extension is used as its definition asks, and finds the plan for its content.

use super::prover::Prover;
use super::steps::{ComplexPlan, ObjectPlan, ValuePlan};
use super::value_planning::is_plannable_as;
use crate::engine::formats::primitive::is_absolute;
use crate::engine::instance::member::text_of;
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Context, Structure};

/// The longest array in which an extension's repeats are counted, which takes quadratic time.
const FEW: usize = 16;

impl<'t> Prover<'_, 't> {
    /// `host` is the value that carries it.
    #[inline(never)]
    pub(super) fn extension(
        &mut self,
        plan: &ValuePlan,
        complex: &ComplexPlan,
        host: &Focus<'t>,
        node: Node<'t>,
    ) -> Option<&'static ObjectPlan> {
        self.has_looked_around = true;
        let url = text_of(node, "url")?;
        let definition = match complex.profile {
            _ if !is_absolute(url) => {
                let is_part = plan.is_slice && host.structure?.type_name == "Extension";
                return is_part.then_some(complex.content);
            }
            Some(profile) => Some(profile).filter(|it| it.url == url)?,
            // The walk checks the element's own rules too.
            None if !plan.element.children.is_empty() || complex.invariants.is_some() => {
                return None;
            }
            None if url.contains('|') => return None,
            None => (self.lookup.catalog.structure(url))
                .filter(|it| is_plannable_as(it, complex.core))?,
        };
        let is_sound = definition.root().is_modifier == (plan.element.name == "modifierExtension")
            && definition.content().context_invariants.is_empty()
            && is_in_context(definition, host)
            && is_within_max(definition, node);
        is_sound.then(|| match complex.profile {
            Some(_) => Some(complex.content),
            None => ObjectPlan::of(definition.root()),
        })?
    }
}

fn is_in_context(definition: &Structure, host: &Focus) -> bool {
    let is_host = |context: &Context| match *context {
        Context::Element(id) => {
            id == "Element"
                || id == host.element.base_path
                || host.structure.is_some_and(|it| it.is_a(id))
        }
        _ => false,
    };
    definition.content().contexts.is_empty() || definition.content().contexts.iter().any(is_host)
}

fn is_within_max(definition: &Structure, extension: Node) -> bool {
    let max = definition.root().max as usize;
    let is_alike = |it: &Node| text_of(*it, "url") == Some(definition.url);
    extension.parent().is_some_and(|array| {
        array.len() <= max || (array.len() <= FEW && array.items().filter(is_alike).count() <= max)
    })
}
