//! Proves the members of an object, and the invariants that span them.

use super::invariants::Invariants;
use super::prover::Prover;
use super::slices::{Place, with_places};
use super::steps::{MemberPlan, ObjectPlan};
use crate::engine::hints::slice::nearly_matches_slice;
use crate::fhirpath::Focus;
use crate::json::{Kind, Node};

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
    /// `others` are further invariants about the same object.
    #[inline(always)]
    pub(super) fn object(
        &mut self,
        plan: &'static ObjectPlan,
        others: Option<&Invariants>,
        this: &Focus<'t>,
        object: Node<'t>,
    ) -> bool {
        // A sibling can change the slice of the value before it, which would then be logged wrongly.
        if object.has_siblings() {
            return false;
        }
        let mut present = 0;
        for node in object.values() {
            let Some(member) = plan.member(node).filter(|it| present & it.bit == 0) else {
                return self.progress.stop(object, plan, node.offset());
            };
            present |= member.bit;
            // A value's own proof fails on an array.
            let is_sound = match member.is_array || member.slicing.is_some() {
                false => self.value(&member.value, this, node),
                true => self.items(member, this, node),
            };
            if !is_sound {
                return self.progress.stop(object, plan, node.offset());
            }
        }
        let mut hold = |it: &Invariants| {
            it.are_settled_by(present) || {
                self.has_looked_around = true;
                it.hold(present, this, &self.scope.resource)
            }
        };
        let is_sound = present != 0
            && plan.has_all_required(present)
            && plan.invariants.as_deref().is_none_or(&mut hold)
            && others.is_none_or(hold);
        is_sound || self.progress.stop(object, plan, usize::MAX)
    }

    #[inline(never)]
    fn items(&mut self, plan: &MemberPlan, parent: &Focus<'t>, member: Node<'t>) -> bool {
        let Some(slicing) = plan.slicing().filter(|_| plan.fits(member)) else {
            return plan.fits(member)
                && member.items().all(|it| self.value(&plan.value, parent, it));
        };
        // Slices must be logged each time.
        self.has_looked_around = true;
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
}
