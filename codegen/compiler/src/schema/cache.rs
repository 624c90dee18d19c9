//! The two kinds of memory that make the schema lazy and safe to share between threads.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use fhir_profilegen_runtime::tables::caseless_hash;

/// Values made on first use. No lock is held while one is made, so making it may use the cache.
pub(super) struct Cache<K, V>(Mutex<HashMap<K, V>>);

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.lock().get(key).cloned()
    }

    /// When two threads make the same value at once, both get the first to be finished.
    pub fn get_or_make<Q>(&self, key: &Q, make: impl FnOnce() -> V) -> V
    where
        Q: Hash + Eq + ToOwned<Owned = K> + ?Sized,
        K: Borrow<Q>,
    {
        self.get(key).unwrap_or_else(|| {
            let value = make();
            self.lock().entry(key.to_owned()).or_insert(value).clone()
        })
    }

    pub fn insert(&self, key: K, value: V) {
        self.lock().insert(key, value);
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<K, V>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Cache(Mutex::default())
    }
}

/// Answers to the names that instances use. Recalling one takes no lock, so threads that validate
/// do not slow each other.
///
/// Instances choose the names, so it is bounded: past the bounds, an answer is worked out again.
pub(super) struct Recall<T: 'static> {
    slots: Box<[OnceLock<Box<Answer<T>>>]>,
    misses: AtomicUsize,
}

struct Answer<T: 'static> {
    name: String,
    table: Option<&'static T>,
}

const SLOTS: usize = 2048;
const PROBES: usize = 8;
const NAME_BYTES: usize = 512;
/// Names of nothing may not crowd out those of tables.
const MISSES: usize = SLOTS / 4;

impl<T> Recall<T> {
    pub fn answer(
        &self,
        name: &str,
        work_out: impl FnOnce() -> Option<&'static T>,
    ) -> Option<&'static T> {
        let first = caseless_hash(name) % SLOTS;
        for slot in (first..first + PROBES).map(|slot| &self.slots[slot % SLOTS]) {
            match slot.get() {
                Some(answer) if answer.name == name => return answer.table,
                Some(_) => {}
                None => {
                    let table = work_out();
                    let has_room = || self.misses.fetch_add(1, Ordering::Relaxed) < MISSES;
                    if name.len() <= NAME_BYTES && (table.is_some() || has_room()) {
                        let name = name.to_owned();
                        slot.get_or_init(|| Box::new(Answer { name, table }));
                    }
                    return table;
                }
            }
        }
        work_out()
    }
}

impl<T> Default for Recall<T> {
    fn default() -> Self {
        Recall {
            slots: (0..SLOTS).map(|_| OnceLock::new()).collect(),
            misses: AtomicUsize::new(0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unknown_names_take_bounded_memory_and_leave_room_for_known_ones() {
        let recall = Recall::<u8>::default();
        for n in 0..10_000 {
            assert_eq!(recall.answer(&format!("urn:{n}"), || None), None);
        }
        let filled = recall.slots.iter().filter(|slot| slot.get().is_some());
        assert_eq!(filled.count(), MISSES);
        assert_eq!(recall.answer("urn:known", || Some(&7)), Some(&7));
        assert_eq!(recall.answer("urn:known", || None), Some(&7));
    }
}
