//! A hash table of a catalog's code systems, since every coding needs its system looked up.

use super::CodeSystem;
use crate::json::same;

/// Open-addressed, and less than half full so that every probe ends.
#[derive(Debug)]
pub(super) struct SystemIndex(Box<[Option<&'static CodeSystem>]>);

impl SystemIndex {
    /// Of several with one URL, it finds the first.
    pub fn of(systems: &[&'static CodeSystem]) -> Self {
        let size = (systems.len() * 4 + 1).next_power_of_two();
        let mut slots = vec![None; size].into_boxed_slice();
        for &system in systems {
            let mut slot = hash(system.url);
            while slots[slot % size].is_some() {
                slot += 1;
            }
            slots[slot % size] = Some(system);
        }
        SystemIndex(slots)
    }

    #[inline]
    pub fn find(&self, url: &str) -> Option<&'static CodeSystem> {
        let mut slot = hash(url);
        loop {
            let system = self.0[slot & (self.0.len() - 1)]?;
            if same(system.url.as_bytes(), url.as_bytes()) {
                return Some(system);
            }
            slot += 1;
        }
    }
}

/// URLs share long prefixes, so only the length and the last bytes are hashed.
#[inline]
fn hash(url: &str) -> usize {
    let end = url
        .as_bytes()
        .last_chunk()
        .map_or(0, |it| u64::from_be_bytes(*it));
    ((end ^ (url.len() as u64) << 24).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
}

#[test]
fn finds_the_first_of_each_url_among_many_that_end_alike() {
    static CODES: super::Codes = super::Codes::new("");
    let system = |n: usize| {
        let url = format!("urn:{:02}:same-ending", n % 50).leak();
        &*Box::leak(Box::new(CodeSystem::new(url, &CODES)))
    };
    let systems: Vec<_> = (0..100).map(system).collect();
    let index = SystemIndex::of(&systems);
    for &system in &systems[..50] {
        assert!(std::ptr::eq(index.find(system.url).unwrap(), system));
    }
    assert!(index.find("urn:50:same-ending").is_none());
    assert!(SystemIndex::of(&[]).find("").is_none());
}
