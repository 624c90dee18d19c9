//! Rules out most slices for an item at a glance: it cannot match a pattern whose code it lacks.

use crate::fhirpath::Focus;
use crate::json::Kind;
use crate::tables::{Slice, sieve_bit};

/// Larger items are not worth the scan.
const ITEM_BYTES: usize = 2048;

/// A bit for each string inside an item. A bit that is clear proves that a string is absent, in
/// any case of its letters.
#[derive(Clone, Copy)]
pub(super) struct Sieve(u64);

impl Sieve {
    const OPEN: Sieve = Sieve(u64::MAX);

    pub fn of(item: Focus, slices: &[Slice]) -> Sieve {
        let object = item
            .value
            .filter(|it| it.kind() == Kind::Object && it.span().len() <= ITEM_BYTES);
        let Some(object) = object.filter(|_| slices.len() > 1 && item.sibling.is_none()) else {
            return Sieve::OPEN;
        };
        let strings = object.descendants().filter(|it| it.kind() == Kind::String);
        Sieve(strings.fold(0, |bits, it| {
            bits | it.verbatim().map_or(u64::MAX, sieve_bit)
        }))
    }

    /// Whether the item neither matches the slice nor misses it by a slip of the pen.
    #[inline]
    pub fn rules_out(self, slice: &Slice) -> bool {
        slice.sieve_bit & !self.0 != 0
    }
}
