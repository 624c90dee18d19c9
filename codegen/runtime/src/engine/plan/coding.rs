//! Proves a Coding, or a CodeableConcept with one, without a plan for each of its children.

use super::known_codes::meets_bindings;
use super::prover::Prover;
use super::steps::CodingPlan;
use crate::engine::fast_path::primitive::is_ordinary;
use crate::json::{Node, same};
use crate::tables::{CodeStatus, CodeSystem, Element, Literal, Primitive};

impl<'t> Prover<'_, 't> {
    /// Whether `node` has one active code of a known system, and meets every rule of `element`.
    #[inline(never)]
    pub(super) fn bare_coding(&self, plan: &CodingPlan, element: &Element, node: Node<'t>) -> bool {
        let coding = if plan.is_concept {
            sole_coding(node)
        } else {
            Some(node)
        };
        let Some(coding) = coding.and_then(BareCoding::of) else {
            return false;
        };
        if plan.is_fixed && (coding.display.is_some() || (plan.is_concept && node.len() > 1)) {
            return false;
        }
        let known =
            (coding.system.verbatim().zip(coding.code.verbatim())).and_then(|(system, code)| {
                let mut alike = plan
                    .known
                    .iter()
                    .filter(|it| same(it.system.as_bytes(), system));
                alike.find_map(|it| it.system_of(code, self.lookup))
            });
        let system = known.or_else(|| self.look_up(plan, element, &coding));
        system.is_some_and(|it| coding.is_displayed_as_in(it))
    }

    /// The code system, if the code is active in it and meets the element's rules.
    #[inline(never)]
    fn look_up(
        &self,
        plan: &CodingPlan,
        element: &Element,
        coding: &BareCoding,
    ) -> Option<&'static CodeSystem> {
        let (system, code) = (coding.system.as_str()?, coding.code.as_str()?);
        let is_sound = is_ordinary(coding.system, Primitive::Uri)
            && is_ordinary(coding.code, Primitive::Code)
            && plan
                .pattern
                .is_none_or(|it| coding.matches(it, plan.is_fixed))
            && meets_bindings(element, system, code);
        let system = is_sound.then(|| self.lookup.catalog.code_system(system))??;
        (system.codes.find(code) == Some(CodeStatus::Active)).then_some(system)
    }
}

/// A Coding that has a system and a code, and at most a display besides.
struct BareCoding<'t> {
    system: Node<'t>,
    code: Node<'t>,
    display: Option<Node<'t>>,
}

impl<'t> BareCoding<'t> {
    #[inline(always)]
    fn of(object: Node<'t>) -> Option<Self> {
        let (mut system, mut code, mut display) = (None, None, None);
        for node in object.values() {
            match node {
                _ if node.has_key("system") => system = Some(node),
                _ if node.has_key("code") => code = Some(node),
                _ if node.has_key("display") && is_ordinary(node, Primitive::String) => {
                    display = Some(node)
                }
                _ => return None,
            }
        }
        // With more members than these, a key is repeated.
        (object.len() == 2 + usize::from(display.is_some())).then_some(BareCoding {
            system: system?,
            code: code?,
            display,
        })
    }

    fn matches(&self, pattern: &Literal, is_fixed: bool) -> bool {
        let Literal::Object(members) = *pattern else {
            return false;
        };
        (!is_fixed || members.len() == 2)
            && members.iter().all(|member| match *member {
                ("system", Literal::String(text)) => self.system.is_str(text),
                ("code", Literal::String(text)) => self.code.is_str(text),
                ("display", Literal::String(text)) => {
                    self.display.is_some_and(|it| it.is_str(text))
                }
                _ => false,
            })
    }

    #[inline(always)]
    fn is_displayed_as_in(&self, system: &CodeSystem) -> bool {
        let (Some(displays), Some(display)) = (system.displays, self.display) else {
            return true;
        };
        let texts = self.code.as_str().zip(display.as_str());
        texts.is_some_and(|(code, display)| displays.correction(code, display).is_none())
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
