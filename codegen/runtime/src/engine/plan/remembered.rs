//! What a plan has proved before, and need not prove again.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const SLOTS: usize = 16;

/// The bits of a slot that hold its key. A byte of value lies above them.
const KEY: u64 = u64::MAX >> 8;

/// A few keys, each with a byte. A slot is written once, so threads that share it only read, and
/// what finds no room is proved again each time.
#[derive(Default)]
pub(super) struct Remembered([AtomicU64; SLOTS]);

impl Remembered {
    #[inline(always)]
    pub fn get(&self, key: u64) -> Option<u8> {
        let held = self.slots(key).map(|slot| slot.load(Relaxed));
        let found = held.into_iter().find(|it| it & KEY == key && key != 0)?;
        Some((found >> KEY.count_ones()) as u8)
    }

    /// The key 0, and one of more than 56 bits, is not kept.
    pub fn insert(&self, key: u64, value: u8) {
        let held = key | u64::from(value) << KEY.count_ones();
        let free = self.slots(key).into_iter().find(|it| it.load(Relaxed) == 0);
        if let (Some(slot), 1..=KEY) = (free, key) {
            _ = slot.compare_exchange(0, held, Relaxed, Relaxed);
        }
    }

    #[inline(always)]
    fn slots(&self, key: u64) -> [&AtomicU64; 2] {
        let first = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 60) as usize;
        [&self.0[first], &self.0[first ^ 1]]
    }
}

#[test]
fn it_gives_only_what_was_put_in() {
    let remembered = Remembered::default();
    let keys = || (0..100).chain([KEY, KEY + 1, u64::MAX]);
    keys().for_each(|key| remembered.insert(key, key as u8 ^ 7));
    let kept = keys().filter_map(|key| Some((key, remembered.get(key)?)));
    let kept = Vec::from_iter(kept);
    assert_eq!(kept.len(), SLOTS);
    assert!(
        kept.iter()
            .all(|&(key, value)| key != 0 && value == key as u8 ^ 7)
    );
}
