//! Lets the prover take each member that has a plan, and walks only the items that it declines.

use super::walker::{DEPTH, Walker};
use crate::engine::instance::member::Member;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::plan::{
    MemberPlan, ObjectPlan, Place, Progress, Prover, ValuePlan, with_places,
};
use crate::engine::rules::slicing::{SlicedItems, warn_of_typo};
use crate::json::Node;
use crate::limits;
use crate::tables::{Element, Slice, Slicing};

impl<'t> Walker<'t> {
    /// The plan for an object's members, where one can stand in for the walk.
    #[inline]
    pub(super) fn plan(
        &self,
        parent: &'static Element,
        object: Node,
    ) -> Option<&'static ObjectPlan> {
        let applies = self.takes_plans
            && !object.has_siblings()
            // An overlay stops at the end of its profile, where a plan would log further slices.
            && (self.checks_core() || !self.pass.logs_slices)
            // Any deeper, and the walk might stop at its limit.
            && self.depth + limits::NESTING <= DEPTH;
        applies.then(|| ObjectPlan::of(parent))?
    }

    /// Gives false, and has done nothing, if the plan cannot take the member's shape or slices.
    #[inline(always)]
    pub(super) fn planned_member(
        &mut self,
        this: &Occurrence<'_, 't>,
        rule: &Rule,
        plan: &MemberPlan,
        member: Node<'t>,
    ) -> bool {
        if !plan.fits(member) {
            return false;
        }
        if let Some(slicing) = plan.slicing() {
            return self.planned_slices(this, rule, plan, slicing, member);
        }
        for item in member.one_or_many() {
            if !self.proves(&plan.value, this, item) {
                self.declined(this, rule, plan, None, &plan.value, item);
            }
        }
        true
    }

    #[inline(never)]
    fn planned_slices(
        &mut self,
        this: &Occurrence<'_, 't>,
        rule: &Rule,
        plan: &MemberPlan,
        slicing: &'static Slicing,
        member: Node<'t>,
    ) -> bool {
        with_places(member, |places| {
            if !self
                .prover(&mut Progress::default())
                .sort(plan, member, places)
            {
                return false;
            }
            for (item, &mut place) in member.one_or_many().zip(places) {
                let (slice, value) = plan.at(place);
                if let Some(slice) = slice {
                    self.note_slice(item, slice);
                } else if place == Place::NearSlice {
                    let focus = Member::of(item).focus(value.element, value.of_type);
                    warn_of_typo(self, focus, item, &rule.child(value.element), slicing);
                }
                if !self.proves(value, this, item) {
                    self.declined(this, rule, plan, slice, value, item);
                }
            }
            true
        })
    }

    #[inline(always)]
    fn proves(&mut self, plan: &ValuePlan, parent: &Occurrence<'_, 't>, item: Node<'t>) -> bool {
        if self.progress.is_stopped_in(item) {
            return false;
        }
        let mut progress = Progress::default();
        let is_sound = self.prover(&mut progress).value(plan, &parent.focus, item);
        // What a failed proof has logged stays, as the walk logs the same.
        if !is_sound {
            self.progress = progress;
        }
        is_sound
    }

    #[inline(never)]
    fn declined(
        &mut self,
        this: &Occurrence<'_, 't>,
        rule: &Rule,
        member: &MemberPlan,
        slice: Option<&'static Slice>,
        plan: &ValuePlan,
        item: Node<'t>,
    ) {
        let rule = rule.child(member.value.element);
        let rule = slice.map_or(rule, |it| rule.in_slice(it));
        self.value(Some(this), &rule, plan.of_type, &Member::of(item));
        self.progress = Progress::default();
    }

    #[inline(always)]
    fn prover<'w>(&'w mut self, progress: &'w mut Progress<'t>) -> Prover<'w, 't> {
        Prover {
            lookup: &self.lookup,
            findings: &mut self.findings,
            scope: &self.scope,
            log: self.pass.logs_slices.then_some(&mut self.log),
            progress,
            has_looked_around: false,
            bound_coding: self.bound_coding,
        }
    }
}
