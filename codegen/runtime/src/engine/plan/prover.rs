//! The state of one proof.

use std::ptr;

use super::steps::ObjectPlan;
use crate::engine::findings::Findings;
use crate::engine::lookup::Lookup;
use crate::engine::reentry::{Conformance, Trials, Walk};
use crate::engine::slice_log::SliceLog;
use crate::fhirpath::{Environment, Focus};
use crate::json::Node;
use crate::tables::{Element, Structure};

const NEEDS_TRIAL: Conformance = Conformance::Unknown("only the walk runs trials");

/// Each of its proofs gives true only if the walk would find nothing to report.
pub(crate) struct Prover<'w, 't> {
    pub lookup: &'w Lookup<'t>,
    /// Only to [probe](Findings::probe) rules with.
    pub findings: &'w mut Findings<'t>,
    pub scope: &'w Environment<'t>,
    /// Where to note the slices of items, if anywhere.
    pub log: Option<&'w mut SliceLog>,
    pub progress: &'w mut Progress<'t>,
    /// Whether the proof has depended on more than the value itself.
    pub has_looked_around: bool,
    /// The coding that the nearest enclosing binding has vouched for.
    pub bound_coding: Option<Node<'t>>,
}

/// How far the latest proof got before it failed, so that the walk need not go over that again.
#[derive(Default)]
pub(crate) struct Progress<'t> {
    /// The innermost value that it failed at.
    doubt: Option<Node<'t>>,
    /// The objects around that, outermost last: each with its plan, and the offset before which its
    /// members are proved.
    objects: Vec<(Node<'t>, &'static ObjectPlan, usize)>,
}

impl<'t> Progress<'t> {
    /// Whether a proof of `value` would fail where the latest did.
    #[inline(always)]
    pub fn is_stopped_in(&self, value: Node) -> bool {
        (self.doubt).is_some_and(|it| value.span().contains(&it.offset()) && value.shares_tape(it))
    }

    /// The offset before which the members of `object` are proved by `plan`.
    #[inline]
    pub fn resume(&mut self, object: Node<'t>, plan: &ObjectPlan) -> usize {
        let proved = self
            .objects
            .pop_if(|it| it.0 == object && ptr::eq(it.1, plan));
        proved.map_or(0, |it| it.2)
    }

    /// Gives false, for a proof to return.
    #[cold]
    pub(super) fn doubt(&mut self, value: Node<'t>) -> bool {
        self.doubt = self.doubt.or(Some(value));
        false
    }

    /// Gives false, for a proof to return.
    #[cold]
    pub(super) fn stop(&mut self, object: Node<'t>, plan: &'static ObjectPlan, at: usize) -> bool {
        self.objects.push((object, plan, at));
        false
    }
}

impl<'t> Trials<'t> for Prover<'_, 't> {
    fn lookup(&self) -> Lookup<'t> {
        *self.lookup
    }

    fn conforms(&mut self, _: Focus<'t>, _: &'static Structure) -> Conformance {
        NEEDS_TRIAL
    }

    fn conforms_to_element(&mut self, _: Focus<'t>, _: &'static Element) -> Conformance {
        NEEDS_TRIAL
    }
}

impl<'t> Walk<'t> for Prover<'_, 't> {
    fn findings(&mut self) -> &mut Findings<'t> {
        self.findings
    }
}
