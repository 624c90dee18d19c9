//! Remembers what the names in instances resolve to, such as the URLs of profiles and code systems.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use fhir_profilegen_runtime::tables::caseless_hash;

const SLOTS: usize = 2048;
/// How many neighbouring slots are tried for one name.
const PROBES: usize = 8;
/// A longer name is not remembered.
const NAME_BYTES: usize = 512;
/// How many slots may hold a name that resolved to nothing. Without this limit, a log full of
/// unknown URLs would leave no slot for the known ones.
const UNKNOWN_NAMES: usize = SLOTS / 4;

/// A hash table of fixed size that is read without a lock, so threads do not slow each other.
///
/// Instances choose the names, so it must not grow with them. A name that finds no free slot is
/// resolved again each time.
pub struct NameCache<T> {
    slots: Box<[OnceLock<Box<Slot<T>>>]>,
    unknown_names: AtomicUsize,
}

struct Slot<T> {
    name: String,
    value: Option<T>,
}

impl<T: Clone> NameCache<T> {
    /// What `name` resolved to before, or else what `find` gives.
    pub fn get_or_find(&self, name: &str, find: impl FnOnce() -> Option<T>) -> Option<T> {
        let first = caseless_hash(name) % SLOTS;
        for slot in (first..first + PROBES).map(|slot| &self.slots[slot % SLOTS]) {
            match slot.get() {
                Some(slot) if slot.name == name => return slot.value.clone(),
                Some(_) => {}
                None => {
                    let value = find();
                    let has_room =
                        || self.unknown_names.fetch_add(1, Ordering::Relaxed) < UNKNOWN_NAMES;
                    if name.len() <= NAME_BYTES && (value.is_some() || has_room()) {
                        let (name, value) = (name.to_owned(), value.clone());
                        slot.get_or_init(|| Box::new(Slot { name, value }));
                    }
                    return value;
                }
            }
        }
        find()
    }
}

impl<T> Default for NameCache<T> {
    fn default() -> Self {
        NameCache {
            slots: (0..SLOTS).map(|_| OnceLock::new()).collect(),
            unknown_names: AtomicUsize::new(0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unknown_names_take_bounded_memory_and_leave_room_for_known_ones() {
        let cache = NameCache::<u8>::default();
        for n in 0..10_000 {
            assert_eq!(cache.get_or_find(&format!("urn:{n}"), || None), None);
        }
        let filled = cache.slots.iter().filter(|slot| slot.get().is_some());
        assert_eq!(filled.count(), UNKNOWN_NAMES);
        assert_eq!(cache.get_or_find("urn:known", || Some(7)), Some(7));
        assert_eq!(cache.get_or_find("urn:known", || None), Some(7));
    }
}
