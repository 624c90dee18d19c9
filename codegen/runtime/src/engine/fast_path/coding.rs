//! Accepts a Coding, or a CodeableConcept with one, without walking its children.

use super::primitive::is_ordinary;
use crate::engine::matching::value_set::is_binding_met;
use crate::json::{Node, same};
use crate::tables::{
    Binding, Catalog, CodeStatus, CodeSystem, Displays, Element, Literal, Primitive, Strength,
    Type, ValueSet,
};

/// Whether `node` has one active code of a known system, and certainly meets every rule of
/// `element`. A code that the tables do not list is left to the walk, and so reaches the hook.
#[inline(always)]
pub(crate) fn is_valid_coding(
    catalog: &dyn Catalog,
    node: Node,
    element: &Element,
    of_type: &Type,
) -> bool {
    let is_concept = match of_type.code {
        "Coding" => false,
        "CodeableConcept" => true,
        _ => return false,
    };
    let others = element.children.len() + element.invariants.len() + element.restrictions.len();
    others + of_type.profiles.len() == 0
        && element.fixed.is_none()
        && element.content_reference.is_none()
        && of_type.structure.get().is_some()
        && meets_code_rules(catalog, node, element, is_concept) == Some(true)
}

#[inline(never)]
fn meets_code_rules(
    catalog: &dyn Catalog,
    node: Node,
    element: &Element,
    is_concept: bool,
) -> Option<bool> {
    let coding = BareCoding::of(if is_concept { sole_coding(node)? } else { node })?;
    let pattern = match element.pattern {
        None => None,
        Some(_) if element.is_choice => return None,
        Some(pattern) if !is_concept => Some(&pattern.value),
        Some(pattern) => match pattern.value {
            Literal::Object([("coding", Literal::Array([only]))]) => Some(only),
            _ => return None,
        },
    };
    Some(
        pattern.is_none_or(|it| coding.matches(it))
            && (element.bindings.iter()).all(|it| coding.meets(it, element))
            && coding.is_sound_in(catalog.code_system(coding.system)?),
    )
}

/// A Coding that has an ordinary system and code, and at most a display besides.
struct BareCoding<'t> {
    system: &'t str,
    code: &'t str,
    display: Option<Node<'t>>,
}

impl<'t> BareCoding<'t> {
    #[inline(always)]
    fn of(object: Node<'t>) -> Option<Self> {
        let (mut system, mut code, mut display) = (None, None, None);
        for node in object.values() {
            let earlier = match node.key_bytes() {
                b"system" if is_ordinary(node, Primitive::Uri) => system.replace(node),
                b"code" if is_ordinary(node, Primitive::Code) => code.replace(node),
                b"display" if is_ordinary(node, Primitive::String) => display.replace(node),
                _ => return None,
            };
            if earlier.is_some() {
                return None;
            }
        }
        Some(BareCoding {
            system: system?.as_str()?,
            code: code?.as_str()?,
            display,
        })
    }

    fn matches(&self, pattern: &Literal) -> bool {
        let Literal::Object(members) = *pattern else {
            return false;
        };
        members.iter().all(|member| match *member {
            ("system", Literal::String(text)) => same(self.system.as_bytes(), text.as_bytes()),
            ("code", Literal::String(text)) => same(self.code.as_bytes(), text.as_bytes()),
            ("display", Literal::String(text)) => self.display.is_some_and(|it| it.is_str(text)),
            _ => false,
        })
    }

    fn is_sound_in(&self, system: &CodeSystem) -> bool {
        let is_misnamed = |displays: &dyn Displays| {
            let display = self.display.and_then(Node::as_str);
            display.is_some_and(|it| displays.correction(self.code, it).is_some())
        };
        system.codes.find(self.code) == Some(CodeStatus::Active)
            && !system.displays.is_some_and(is_misnamed)
    }

    fn meets(&self, binding: &Binding, element: &Element) -> bool {
        let is_met =
            |it: &ValueSet| is_binding_met(binding, element, it.contains(self.system, self.code));
        binding.strength == Strength::Preferred || binding.value_set.get().is_some_and(is_met)
    }
}

/// The coding of a CodeableConcept that has only one, and at most a text besides.
#[inline(always)]
fn sole_coding(concept: Node<'_>) -> Option<Node<'_>> {
    let mut members = concept.values();
    let codings = (members.next()).filter(|it| it.len() == 1 && it.has_key("coding"))?;
    let is_text = |it: Node| it.has_key("text") && is_ordinary(it, Primitive::String);
    let is_bare = concept.len() <= 2 && members.all(is_text);
    codings.items().next().filter(|_| is_bare)
}
