//! Finds an element's child by its name.

use super::Element;
use crate::json::same;

const SLOTS: usize = 32;
const EMPTY: u8 = u8::MAX;

/// A hash table of the children's names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ChildIndex {
    slots: [u8; SLOTS],
}

impl ChildIndex {
    pub const NONE: ChildIndex = ChildIndex {
        slots: [EMPTY; SLOTS],
    };

    pub const fn of(children: &[&Element]) -> Self {
        let mut index = ChildIndex::NONE;
        // Backwards, so that the inherited children, which come first and are rarely used, are the
        // ones that lose a collision.
        let mut position = if children.len() < 64 {
            children.len()
        } else {
            64
        };
        while position > 0 {
            position -= 1;
            let child = children[position];
            let mut slot = slot_of(child.name.as_bytes());
            if index.slots[slot] != EMPTY {
                slot = (slot + 1) % SLOTS;
            }
            if index.slots[slot] == EMPTY {
                index.slots[slot] = position as u8;
            }
        }
        index
    }
}

#[inline]
const fn slot_of(name: &[u8]) -> usize {
    match *name {
        [first, .., last] => (first as usize * 5 + last as usize * 3 + name.len()) % SLOTS,
        _ => 0,
    }
}

impl Element {
    pub const fn children(mut self, children: &'static [&'static Element]) -> Self {
        (self.children, self.index) = (children, ChildIndex::of(children));
        self
    }

    /// The child with this name. For a choice, that is the name without a type.
    pub(crate) fn child(&self, name: &str) -> Option<&'static Element> {
        Some(self.children[self.position_of(name.as_bytes())?])
    }

    /// The position of that child.
    #[inline(always)]
    pub(crate) fn position_of(&self, name: &[u8]) -> Option<usize> {
        let position = self.position_by_hash(name);
        debug_assert!(
            match position {
                Some(position) => self.children[position].name.as_bytes() == name,
                None => self.position_by_search(name).is_none(),
            },
            "a fast path disagrees with the full check: the index of children"
        );
        position
    }

    #[inline(always)]
    fn position_by_hash(&self, name: &[u8]) -> Option<usize> {
        let slot = slot_of(name);
        for slot in [slot, (slot + 1) % SLOTS] {
            let position = usize::from(self.index.slots[slot]);
            match self.children.get(position) {
                Some(child) if same(child.name.as_bytes(), name) => return Some(position),
                None if self.children.len() <= 64 => return None,
                _ => {}
            }
        }
        self.position_by_search(name)
    }

    #[inline(always)]
    fn position_by_search(&self, name: &[u8]) -> Option<usize> {
        self.children
            .iter()
            .position(|it| it.name.as_bytes() == name)
    }
}
