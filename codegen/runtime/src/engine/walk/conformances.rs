//! Remembers which value has been checked against which definition, and with what result. That ends
//! cycles of references, and keeps the work polynomial.

use std::collections::HashMap;
use std::ptr;

use crate::engine::reentry::Conformance;
use crate::json::Node;
use crate::tables::Element;

/// The result of a trial that is still under way. A cycle of references that comes back to it takes
/// it to succeed.
const ASSUMED: Conformance = Conformance::Yes { unchecked: None };

/// The value's identity, the element's address, and the number of the trial that an overlay is part
/// of. The result of a trial itself has `OWN_RESULT` there.
type Key = (usize, usize, usize);

const OWN_RESULT: usize = usize::MAX;

fn key(node: Node, element: &Element, trial: usize) -> Key {
    (node.identity(), ptr::from_ref(element).addr(), trial)
}

#[derive(Default)]
pub(super) struct Conformances {
    known: Option<HashMap<Key, Conformance>>,
    trials: usize,
    /// The number of the trial under way, or 0.
    trial: usize,
}

impl Conformances {
    /// Whether the walk under way has yet to check `node` against `element`. From now on it has.
    pub fn is_first_visit(&mut self, node: Node, element: &Element) -> bool {
        let known = self.known.get_or_insert_default();
        known
            .insert(key(node, element, self.trial), ASSUMED)
            .is_none()
    }

    pub fn of_earlier_trial(&self, node: Node, element: &Element) -> Option<Conformance> {
        self.known
            .as_ref()?
            .get(&key(node, element, OWN_RESULT))
            .cloned()
    }

    /// Gives the number of the enclosing trial, for `end_trial`.
    pub fn begin_trial(&mut self, node: Node, element: &Element) -> usize {
        self.known
            .get_or_insert_default()
            .insert(key(node, element, OWN_RESULT), ASSUMED);
        self.trials += 1;
        std::mem::replace(&mut self.trial, self.trials)
    }

    pub fn end_trial(
        &mut self,
        node: Node,
        element: &Element,
        result: Conformance,
        enclosing: usize,
    ) {
        self.known
            .get_or_insert_default()
            .insert(key(node, element, OWN_RESULT), result);
        self.trial = enclosing;
    }
}
