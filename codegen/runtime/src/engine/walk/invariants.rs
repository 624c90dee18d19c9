//! Sends each invariant of an element to a fast path, to a rule written in code, or to FHIRPath.

use super::walker::Walker;
use crate::engine::fast_path::invariant::{ByPresence, confirm_holds};
use crate::engine::instance::children::Present;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::rules::{contained, invariant};
use crate::tables::{Invariant, Kind};

/// The most contained resources for which a debug build evaluates `dom-3`, which takes quadratic
/// time.
const FEW_CONTAINED: usize = 16;

impl<'t> Walker<'t> {
    #[inline(always)]
    pub(super) fn invariants(&mut self, this: &Occurrence<'_, 't>, present: &Present) {
        if !this.rule.element.invariants.is_empty() {
            self.each_invariant(this, present);
        }
    }

    #[inline(never)]
    fn each_invariant(&mut self, this: &Occurrence<'_, 't>, present: &Present) {
        let mut by_presence = ByPresence::new(present);
        for invariant in this.rule.element.invariants {
            if by_presence.holds(invariant.expression)
                && invariant.uncorrected.is_none_or(|it| by_presence.holds(it))
            {
                confirm_holds(self, this, invariant.expression);
            } else {
                self.invariant(this, invariant);
            }
        }
    }

    fn invariant(&mut self, this: &Occurrence<'_, 't>, invariant: &'static Invariant) {
        let is_resource = || {
            this.focus
                .structure
                .is_some_and(|it| it.kind == Kind::Resource)
        };
        match invariant.key {
            _ if self.evaluations.past_limit.is_some() => {}
            "dom-3" if is_resource() => self.contained_resources(this, invariant),
            // Both are `htmlChecks()`. The rule for narratives has run the same code, and said what
            // is wrong.
            "txt-1" | "txt-2" if this.type_name() == "xhtml" => {}
            _ => invariant::check(self, this, invariant),
        }
    }

    fn contained_resources(&mut self, this: &Occurrence<'_, 't>, invariant: &'static Invariant) {
        let Some(resources) = this.node.get("contained").filter(|_| self.is_first_pass()) else {
            return;
        };
        let before = self.findings.count();
        contained::check(&mut self.findings, this, &self.local_references, invariant);
        // The code knows more kinds of reference than the expression, and is otherwise stricter.
        if cfg!(debug_assertions)
            && self.findings.count() == before
            && resources.len() <= FEW_CONTAINED
            && resources.items().all(|it| text_of(it, "id").is_some())
            && self.local_references.are_all_references(this.node)
        {
            confirm_holds(self, this, invariant.expression);
        }
    }
}
