//! Proves the commonest values sound in one look: ordinary primitives, and codes with nothing else.
//!
//! A shortcut says yes only when the full walk would find no issue, which debug builds assert. On
//! any doubt it says no, and the full walk decides and explains.

use super::format::{STRING_LENGTH, is_graphic};
use super::walker::Walker;
use crate::json::{Kind, Node, same};
use crate::tables::{
    self, Binding, CodeStatus, Element, Literal, Membership, Primitive, Strength, Type,
};

/// Whether it is a primitive of this type, and so ordinary that its type has nothing to say.
#[inline(always)]
pub(super) fn is_ordinary_primitive(node: Node, of_type: &Type) -> bool {
    match of_type.structure.get().map(|it| it.kind) {
        Some(tables::Kind::Primitive(primitive)) => is_ordinary(node, primitive),
        _ => false,
    }
}

#[inline(always)]
fn is_ordinary(node: Node, primitive: Primitive) -> bool {
    match (primitive, node.verbatim()) {
        (Primitive::String, Some(text @ [first, .., last])) => {
            first.is_ascii_graphic() && last.is_ascii_graphic() && text.len() <= STRING_LENGTH
        }
        (Primitive::Code, Some(text @ [_, ..])) | (Primitive::Uri, Some(text @ [b'h', ..])) => {
            is_graphic(text)
        }
        (Primitive::Boolean, _) => node.kind() == Kind::Bool,
        _ => false,
    }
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

    /// A profile that prescribes a code has extended an extensible value set by it.
    fn meets(&self, binding: &Binding, pattern: Option<&Literal>) -> bool {
        let is_prescribed = || pattern.is_some_and(|it| it.get("code").is_some());
        let membership = || Some(binding.value_set.get()?.contains(self.system, self.code));
        binding.strength == Strength::Preferred
            || match membership() {
                Some(Membership::Yes(_)) => true,
                Some(Membership::No) => is_prescribed() && binding.strength == Strength::Extensible,
                _ => false,
            }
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

impl<'t> Walker<'t> {
    /// Whether it is a Coding or a CodeableConcept with one active code of a known system, which
    /// meets every rule of `element`.
    #[inline(always)]
    pub fn is_sound_code(&self, node: Node<'t>, element: &Element, of_type: &Type) -> bool {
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
            && self.meets_code_rules(node, element, is_concept) == Some(true)
    }

    #[inline(never)]
    fn meets_code_rules(
        &self,
        node: Node<'t>,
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
                && (element.bindings.iter()).all(|it| coding.meets(it, pattern))
                && self
                    .catalog
                    .code_system(coding.system)?
                    .codes
                    .find(coding.code)?
                    == CodeStatus::Active,
        )
    }
}
