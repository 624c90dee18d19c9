//! A choice element as an enum of its types, or as the one type that is left.

use fhir_profilegen_runtime::tables::{Element, Slice, SlicingRules, Test, Type};

use super::demands::Demands;
use super::ident::Namespace;
use super::item::Item;
use super::position::Position;
use super::*;
use crate::Error;

impl Modeler<'_> {
    /// The element's own member, then one for each type if there are several.
    pub(super) fn choice(
        &mut self,
        element: &'static Element,
        at: &Position,
        bases: &[Ty],
        demands: &Demands,
    ) -> Result<(Key, Vec<Member>), Error> {
        let mut names = Namespace::reserving(["Self"]);
        let (mut variants, mut members) = (Vec::new(), Vec::new());
        let allowed = allowed_types(element);
        let is_needed = demands.is_needed || allowed.iter().any(|it| it.1.is_some_and(is_required));
        let demands = Demands {
            is_needed: is_needed || element.min > 0,
            paths: if allowed.len() == 1 {
                demands.paths.clone()
            } else {
                Vec::new()
            },
            ..Demands::default()
        };
        for &(of_type, slice) in &allowed {
            let suffix = capitalized(of_type.code);
            let key = format!("{}{suffix}", element.name);
            let element = slice.map_or(element, |slice| slice.element);
            let mut own_types = element.types.iter();
            let of_type = own_types
                .find(|it| it.code == of_type.code)
                .unwrap_or(of_type);
            let mut bases = [
                self.variants_of(bases, Some(&key)),
                self.variants_of(bases, None),
            ]
            .concat();
            bases.dedup();
            let at = match allowed.len() {
                1 => at.clone(),
                _ => at.of_type(&suffix, slice.map(|slice| slice.name)),
            };
            let item = Item {
                element,
                of_type,
                slice: None,
            };
            let member = self.member(item, &at, &bases, &demands)?;
            variants.push(Variant {
                name: names.take(&[ident::pascal(&suffix)]),
                tag: Some(key),
                ty: member.rules.ty,
            });
            members.push(member);
        }
        if let [only] = variants.as_slice() {
            members[0].docs.must_support |= element.must_support;
            return Ok((Key::Exact(only.tag.clone().unwrap_or_default()), members));
        }
        let id = self.share_enum(Kind::Choice(variants), element, at, bases);
        for (index, (member, (of_type, _))) in members.iter_mut().zip(&allowed).enumerate() {
            let rules = &mut member.rules;
            rules.name = format!("{}{}", element.name, capitalized(of_type.code));
            rules.route = vec![(id, index)];
            (rules.min, rules.is_required, rules.is_guaranteed) = (0, false, false);
            rules.is_filled = false;
        }
        let mut own = self.bare_member(element, None, at, &demands);
        own.rules.ty = Ty::Named(id);
        members.insert(0, own);
        Ok((Key::Choice, members))
    }
}

/// The types that a value can have, each with the slice that holds all of its values if one does.
pub(super) fn allowed_types(
    element: &'static Element,
) -> Vec<(&'static Type, Option<&'static Slice>)> {
    let slices = element.slicing.map_or(&[][..], |slicing| slicing.slices);
    let slice_of = |of_type: &Type| {
        slices.iter().find(|slice| match slice.discriminators {
            [only] => {
                only.path.is_empty()
                    && matches!(only.test, Test::Type(codes) if codes.contains(&of_type.code))
            }
            _ => false,
        })
    };
    let mut allowed: Vec<_> = element.types.iter().map(|it| (it, slice_of(it))).collect();
    let is_sliced_by_type = allowed.iter().filter(|it| it.1.is_some()).count() >= slices.len();
    let is_closed = element
        .slicing
        .is_some_and(|it| it.rules == SlicingRules::Closed);
    let allows_only_slices = is_closed && is_sliced_by_type && !slices.is_empty();
    let has_required = allowed.iter().any(|it| it.1.is_some_and(is_required));
    let stated = element
        .fixed
        .or(element.pattern)
        .map(|literal| literal.code);
    let stated = stated.filter(|code| element.types.iter().any(|it| it.code == *code));
    allowed.retain(|&(of_type, slice)| {
        let is_left = match slice {
            Some(slice) => slice.element.max > 0 && (!has_required || is_required(slice)),
            None => !has_required && !allows_only_slices,
        };
        is_left && stated.is_none_or(|code| code == of_type.code)
    });
    allowed
}

fn is_required(slice: &Slice) -> bool {
    slice.element.min > 0
}

/// A type code as a JSON key ends in it.
fn capitalized(code: &str) -> String {
    let mut letters = code.chars().filter(char::is_ascii_alphanumeric);
    let first = letters.next().map(|first| first.to_ascii_uppercase());
    first.into_iter().chain(letters).collect()
}
