//! The state of one proof.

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
    /// The innermost value that a proof failed at.
    pub doubt: Option<Node<'t>>,
    /// The latest coding that a binding has vouched for.
    pub bound_coding: Option<Node<'t>>,
}

impl<'t> Prover<'_, 't> {
    /// Gives false, for a proof to return.
    #[cold]
    pub(super) fn doubt(&mut self, node: Node<'t>) -> bool {
        self.doubt = self.doubt.or(Some(node));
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
