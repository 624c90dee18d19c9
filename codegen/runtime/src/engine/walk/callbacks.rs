//! What the walk offers to the rules that must go deeper. Trials have a file of their own.

use super::walker::Walker;
use crate::engine::findings::Findings;
use crate::engine::instance::member::Member;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::matching::expression::{Evaluating, Evaluations};
use crate::engine::reentry::Walk;
use crate::engine::rules::slicing::SlicedItems;
use crate::fhirpath::Environment;
use crate::json::Node;
use crate::tables::{Slice, Type};

impl<'t> Walk<'t> for Walker<'t> {
    #[inline(always)]
    fn findings(&mut self) -> &mut Findings<'t> {
        &mut self.findings
    }
}

impl<'t> SlicedItems<'t> for Walker<'t> {
    #[inline(always)]
    fn note_slice(&mut self, item: Node<'t>, slice: &'static Slice) {
        if self.pass.logs_slices {
            self.log.push(item, slice);
        }
    }

    #[inline(always)]
    fn check_item(
        &mut self,
        parent: &Occurrence<'_, 't>,
        rule: &Rule,
        of_type: &'static Type,
        item: &Member<'t>,
    ) {
        self.value(Some(parent), rule, of_type, item);
    }
}

impl<'t> Evaluating<'t> for Walker<'t> {
    #[inline(always)]
    fn scope(&self) -> Environment<'t> {
        self.scope
    }

    fn evaluations(&mut self) -> &mut Evaluations<'t> {
        &mut self.evaluations
    }

    fn deeper<R>(&mut self, depth: usize, inner: impl FnOnce(&mut Self) -> R) -> R {
        self.depth += depth;
        let result = inner(self);
        self.depth -= depth;
        result
    }
}
