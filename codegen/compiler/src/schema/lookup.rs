//! Finds the definition that a canonical names, and makes its tree once.

use std::sync::Arc;

use super::tree::{Node, Tree};
use super::{Schema, complete, core_rules, leak};
use crate::Error;
use crate::load::StructureDefinition;

impl Schema {
    pub(super) fn tree(&self, canonical: &str) -> Result<&'static Tree, Error> {
        let tree = self.find_tree(canonical)?;
        tree.ok_or_else(|| self.not_at_hand(canonical))
    }

    pub(super) fn find_tree(&self, canonical: &str) -> Result<Option<&'static Tree>, Error> {
        let definition = self.library().structure(self.release, canonical)?;
        definition.map(|it| self.tree_of(&it)).transpose()
    }

    /// The tree that `referrer` means by `canonical`, which matters when two versions of its package
    /// are loaded.
    pub(super) fn tree_for(
        &self,
        referrer: &Tree,
        canonical: &str,
    ) -> Result<&'static Tree, Error> {
        let definition = self
            .library()
            .structure_for(referrer.definition(), canonical)?;
        self.tree_of(&definition.ok_or_else(|| self.not_at_hand(canonical))?)
    }

    fn tree_of(&self, definition: &Arc<StructureDefinition>) -> Result<&'static Tree, Error> {
        self.trees.get_or_make(definition.canonical().as_str(), || {
            let tree = self.make_tree(definition);
            tree.map_err(|error| error.in_file(&definition.origin.file))
        })
    }

    fn make_tree(&self, definition: &Arc<StructureDefinition>) -> Result<&'static Tree, Error> {
        let snapshot = self.snapshots.of_definition(definition)?;
        let mut root = Node::from_snapshot(&snapshot.elements)?;
        core_rules::restore(self, definition, &mut root);
        complete::complete(self, definition, &mut root)?;
        Ok(leak(Tree { snapshot, root }))
    }
}
