//! Whether codes are in a value set, and what that means for a binding.
//!
//! Bindings, discriminators, `memberOf()` and the fast path for codes all decide it here.

use super::open_system;
use crate::engine::instance::member::text_of;
use crate::engine::lookup::Lookup;
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{
    Binding, CodeAnswer, CodeQuestion, CodeStatus, Element, Kind, Link, Literal, Membership,
    Primitive, Strength, ValueSet,
};

const NOT_AT_HAND: Membership = Membership::Unknown("its value set is not at hand");

/// The codes that a value has.
#[derive(Clone, Copy)]
pub(crate) enum Coded<'t> {
    Bare(&'t str),
    /// One Coding or Quantity, or an array of Codings.
    Codings(Node<'t>),
    Nothing,
}

/// The best answer for any of a value's codes.
#[derive(Clone, Copy)]
pub(crate) struct BestCode<'t> {
    pub membership: Membership,
    /// The coding that is, or may be, in the value set.
    pub coding: Option<Node<'t>>,
    pub is_from_hook: bool,
}

impl<'t> Coded<'t> {
    /// `None` when bindings do not apply to the value.
    #[inline(always)]
    pub fn of(focus: Focus<'t>) -> Option<Self> {
        let (structure, value) = (focus.structure?, focus.value);
        let codings = |concept: Node<'t>| {
            concept
                .get_inline("coding")
                .map_or(Coded::Nothing, Coded::Codings)
        };
        match (structure.kind, structure.type_name) {
            (Kind::Primitive(primitive), _) => {
                use Primitive::{Canonical, Code, String, Uri, Url};
                let bare = value
                    .and_then(Node::as_str)
                    .map_or(Coded::Nothing, Coded::Bare);
                matches!(primitive, Code | String | Uri | Url | Canonical).then_some(bare)
            }
            (_, "Coding") => value.map(Coded::Codings),
            (_, "CodeableConcept") => value.map(codings),
            (_, "CodeableReference") => value?.get("concept").map(codings),
            _ if structure.is_a("Quantity") => value
                .filter(|it| system_and_code(*it) != (None, None))
                .map(Coded::Codings),
            _ => None,
        }
    }

    /// Asks the tables, and the hook only if they leave the answer open.
    #[inline]
    pub fn membership(self, lookup: Lookup, link: &Link<ValueSet>) -> BestCode<'t> {
        let value_set = link.get();
        let known = match value_set {
            Some(value_set) => self.best(|_, system, code| by_tables(value_set, system, code)),
            None => BestCode {
                membership: NOT_AT_HAND,
                coding: None,
                is_from_hook: false,
            },
        };
        match known.membership {
            Membership::Unknown(_) if lookup.has_hook() => {
                self.by_hook(lookup, link).unwrap_or(known)
            }
            _ => known,
        }
    }

    #[cold]
    fn by_hook(self, lookup: Lookup, link: &Link<ValueSet>) -> Option<BestCode<'t>> {
        let best = self.best(|coding, system, code| {
            let version = coding.and_then(|it| text_of(it, "version"));
            let question = CodeQuestion {
                system,
                version,
                code,
                value_set: Some(link.url),
            };
            membership_of_code(lookup, link.get(), &question)
        });
        let is_decided = !matches!(best.membership, Membership::Unknown(_));
        is_decided.then_some(BestCode {
            is_from_hook: true,
            ..best
        })
    }

    /// `membership` is given the coding if there is one, the system and the code.
    #[inline(always)]
    fn best(
        self,
        membership: impl Fn(Option<Node>, Option<&str>, &str) -> Membership,
    ) -> BestCode<'t> {
        let mut best = BestCode {
            membership: Membership::No,
            coding: None,
            is_from_hook: false,
        };
        match self {
            Coded::Nothing => {}
            Coded::Bare(code) => best.membership = membership(None, None, code),
            Coded::Codings(codings) => {
                for coding in codings.one_or_many() {
                    if let (system @ Some(_), Some(code)) = texts(coding)
                        && let answer = membership(Some(coding), system, code)
                        && answer != Membership::No
                    {
                        (best.membership, best.coding) = (answer, Some(coding));
                        if matches!(answer, Membership::Yes(_)) {
                            break;
                        }
                    }
                }
            }
        }
        best
    }

    /// The first code, and its system.
    pub fn first(self) -> Option<(Option<&'t str>, &'t str)> {
        match self {
            Coded::Nothing => None,
            Coded::Bare(code) => Some((None, code)),
            Coded::Codings(codings) => {
                (codings.one_or_many().map(texts)).find_map(|(system, code)| Some((system, code?)))
            }
        }
    }
}

/// Whether one code is in a value set, by the tables or else by the hook.
pub(crate) fn membership_of_code(
    lookup: Lookup,
    value_set: Option<&ValueSet>,
    question: &CodeQuestion,
) -> Membership {
    let known = value_set.map_or(NOT_AT_HAND, |it| {
        by_tables(it, question.system, question.code)
    });
    if !matches!(known, Membership::Unknown(_)) {
        return known;
    }
    match lookup.ask(question) {
        CodeAnswer::Valid => Membership::Yes(CodeStatus::Active),
        CodeAnswer::Invalid => Membership::No,
        CodeAnswer::Unknown => known,
    }
}

#[inline]
fn by_tables(value_set: &ValueSet, system: Option<&str>, code: &str) -> Membership {
    let listed = match system {
        Some(system) => value_set.contains(system, code),
        None => value_set.contains_code(code),
    };
    match listed {
        Membership::Unknown(_) => open_system::membership(value_set, system, code),
        _ => listed,
    }
}

/// Whether a binding of `element` has nothing to report of a value with this membership.
#[inline]
pub(crate) fn is_binding_met(binding: &Binding, element: &Element, membership: Membership) -> bool {
    match (binding.strength, membership) {
        (Strength::Preferred, _) | (_, Membership::Yes(_)) => true,
        // A profile that prescribes a code has itself extended the value set by that code.
        (Strength::Extensible, Membership::No) => prescribes_code(element),
        _ => false,
    }
}

/// Whether a fixed value or a pattern leaves an instance no choice of code.
fn prescribes_code(element: &Element) -> bool {
    fn has_code(literal: &Literal) -> bool {
        match literal {
            Literal::String(_) => true,
            Literal::Array(codings) => codings.iter().any(has_code),
            _ => (literal.get("code").or(literal.get("coding"))).is_some_and(has_code),
        }
    }
    (element.fixed.or(element.pattern)).is_some_and(|it| has_code(&it.value))
}

/// The `system` and `code` members of a Coding or a Quantity.
#[inline(always)]
pub(crate) fn system_and_code(object: Node) -> (Option<Node>, Option<Node>) {
    let (mut system, mut code) = (None, None);
    for node in object.values() {
        match node.key_bytes() {
            b"system" => system = Some(node),
            b"code" => code = Some(node),
            _ => continue,
        }
        if system.is_some() && code.is_some() {
            break;
        }
    }
    (system, code)
}

#[inline(always)]
fn texts(coding: Node<'_>) -> (Option<&str>, Option<&str>) {
    let (system, code) = system_and_code(coding);
    (system.and_then(Node::as_str), code.and_then(Node::as_str))
}
