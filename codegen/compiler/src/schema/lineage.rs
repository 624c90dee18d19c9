//! The bases of a structure, and the elements from which slices copy their rules.

use std::collections::HashSet;

use fhir_profilegen_runtime::tables::Structure;

use super::{Schema, address};

impl Schema {
    /// The bases of `structure`, nearest first, as far as they are at hand.
    pub fn base_tables(
        &self,
        structure: &'static Structure,
    ) -> impl Iterator<Item = &'static Structure> {
        let base_of = move |structure: &&'static Structure| {
            let base = self.base_of(&self.definition(structure))?;
            self.compile(&base.canonical()).ok()
        };
        // Definitions that bring their snapshots compile even when their bases form a cycle.
        let mut seen = HashSet::new();
        std::iter::successors(Some(structure), base_of)
            .take_while(move |it| seen.insert(address(*it)))
            .skip(1)
    }
}

/// Whether the element `id` is `origin` itself, or the same element within a slice or a reslice.
pub fn is_copied_from(id: &str, origin: &str) -> bool {
    let same_depth = id.matches('.').count() == origin.matches('.').count();
    let mut steps = id.split('.').zip(origin.split('.'));
    same_depth
        && steps.all(|(step, origin)| {
            let rest = step.strip_prefix(origin);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([':', '/']))
        })
}
