//! Proves the members of an object, and the invariants that span them.

use super::prover::Prover;
use super::slices::{Place, with_places};
use super::steps::{MemberPlan, ObjectPlan};
use crate::engine::fast_path::invariant::ByPresence;
use crate::engine::hints::slice::nearly_matches_slice;
use crate::engine::instance::children::Present;
use crate::fhirpath::{self, Focus};
use crate::json::{Kind, Node};
use crate::tables::{Element, Expression};

impl MemberPlan {
    /// Whether it is an array just where it must be, with as many items as it may have.
    #[inline(always)]
    pub fn fits(&self, member: Node) -> bool {
        let element = self.value.element;
        match member.kind() {
            Kind::Array => {
                self.is_array && (element.min.max(1)..=element.max).contains(&(member.len() as u32))
            }
            _ => !self.is_array,
        }
    }
}

impl<'t> Prover<'_, 't> {
    /// `other` has invariants about the same object.
    #[inline(always)]
    pub(super) fn object(
        &mut self,
        plan: &ObjectPlan,
        other: Option<&'static Element>,
        this: &Focus<'t>,
        object: Node<'t>,
    ) -> bool {
        let mut present = 0;
        for node in object.values() {
            let Some(member) = plan.member(node).filter(|it| present & it.bit == 0) else {
                return false;
            };
            present |= member.bit;
            // A value's own proof fails on an array.
            let is_sound = match member.is_array || member.slicing.is_some() {
                false => self.value(&member.value, this, node),
                true => self.items(member, this, node),
            };
            if !is_sound {
                return false;
            }
        }
        let has_invariants = !plan.element.invariants.is_empty() || other.is_some();
        present != 0
            && plan.required & !present == 0
            && (!has_invariants || self.invariants(plan.element, other, this, present))
    }

    #[inline(never)]
    fn items(&mut self, plan: &MemberPlan, parent: &Focus<'t>, member: Node<'t>) -> bool {
        let Some(slicing) = plan.slicing().filter(|_| plan.fits(member)) else {
            return plan.fits(member)
                && member.items().all(|it| self.value(&plan.value, parent, it));
        };
        with_places(member, |places| {
            self.sort(plan, member, places)
                && member.one_or_many().zip(places).all(|(item, place)| {
                    let (slice, value) = plan.at(*place);
                    if let (Some(slice), Some(log)) = (slice, &mut self.log) {
                        log.push(item, slice);
                    }
                    let mut slices = slicing.slices.iter();
                    (*place != Place::NearSlice || !slices.any(|it| nearly_matches_slice(item, it)))
                        && self.value(value, parent, item)
                })
        })
    }

    #[inline(never)]
    fn invariants(
        &self,
        parent: &'static Element,
        other: Option<&'static Element>,
        this: &Focus<'t>,
        present: u64,
    ) -> bool {
        let bits = present.into();
        let present = Present { parent, bits };
        let mut by_presence = ByPresence::new(&present);
        let mut holds = |it: &Expression| {
            by_presence.holds(it)
                || fhirpath::truth(it.term, this, &self.scope.resource) == Some(true)
        };
        let others = other.map_or(&[][..], |it| it.invariants);
        (parent.invariants.iter().chain(others))
            .all(|it| holds(it.expression) && it.uncorrected.is_none_or(&mut holds))
    }
}
