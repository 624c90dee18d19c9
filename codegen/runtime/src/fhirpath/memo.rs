//! Keeps the results of terms that a loop would otherwise evaluate again and again.

use std::collections::HashMap;
use std::rc::Rc;

use super::item::{Item, Items};
use crate::limits::{INVARIANT_STEPS, STEPS_PER_BYTE};
use crate::tables::Term;

/// A collection, indexed by the hashes of its distinct items.
#[derive(Default)]
pub(super) struct Set<'t> {
    pub items: Items<'t>,
    /// From an item's hash to its index. On a collision, the next free number stands in for the
    /// hash.
    pub(super) positions: HashMap<u64, usize>,
}

/// Results that evaluations on one tape share. Without it, checking each reference against the ids
/// of the contained resources would take quadratic time.
pub struct Memo<'t> {
    pub(super) results: Vec<Remembered<'t>>,
    /// What is left of the budget that they share.
    pub(crate) steps_left: u64,
}

impl Memo<'_> {
    pub(crate) fn for_resource(bytes: usize) -> Self {
        Memo {
            results: Vec::new(),
            steps_left: INVARIANT_STEPS + STEPS_PER_BYTE * bytes as u64,
        }
    }
}

impl Default for Memo<'_> {
    fn default() -> Self {
        Memo::for_resource(0)
    }
}

/// The result of a [`Term::Once`], for the resource or context that it was last evaluated on.
pub(super) struct Remembered<'t> {
    pub(super) term: &'static Term,
    pub(super) anchor_identity: Option<usize>,
    pub(super) set: Rc<Set<'t>>,
    pub(super) unresolved: Option<Item<'t>>,
}
