//! Rules out most slices for an item without trying them: an item cannot match a slice whose
//! fixed code appears nowhere inside it.

use crate::engine::matching::discriminator::{Match, meets_discriminator};
use crate::engine::reentry::Walk;
use crate::fhirpath::Focus;
use crate::json::{Kind, Node};
use crate::tables::{Slice, string_bit};

/// Larger items are not worth the scan.
const ITEM_BYTES: usize = 2048;

/// A Bloom filter of the strings inside an item, with one bit for each. A clear bit proves that a
/// string is absent, in upper or lower case.
#[derive(Clone, Copy)]
pub(crate) struct SliceFilter(u64);

impl SliceFilter {
    pub const ALLOWS_NONE: SliceFilter = SliceFilter(0);
    pub const ALLOWS_ALL: SliceFilter = SliceFilter(u64::MAX);

    pub fn of(item: Focus, slices: &[Slice]) -> SliceFilter {
        let object = item
            .value
            .filter(|it| it.kind() == Kind::Object && it.span().len() <= ITEM_BYTES);
        let Some(object) = object.filter(|_| slices.len() > 1 && item.sibling.is_none()) else {
            return SliceFilter::ALLOWS_ALL;
        };
        SliceFilter::ALLOWS_NONE.with_strings_in(object)
    }

    /// Adds `node` if it is a string, and the strings inside it.
    #[inline]
    pub fn with_strings_in(self, node: Node) -> SliceFilter {
        let strings = node
            .and_descendants()
            .filter(|it| it.kind() == Kind::String);
        SliceFilter(strings.fold(self.0, |bits, it| {
            bits | it.verbatim().map_or(u64::MAX, string_bit)
        }))
    }

    /// Whether the item may match `slice`, or miss it only by a typo.
    #[inline(always)]
    pub fn allows(self, slice: &Slice) -> bool {
        slice.required_string & !self.0 == 0
    }

    /// Whether `item` neither matches `slice` nor misses it only by a typo.
    #[inline(always)]
    pub fn rules_out<'t>(
        self,
        walk: &mut impl Walk<'t>,
        item: Focus<'t>,
        slice: &'static Slice,
    ) -> bool {
        let is_ruled_out = !self.allows(slice);
        // The string is from the first discriminator, which is a fixed value or a pattern.
        if cfg!(debug_assertions) && is_ruled_out {
            let in_full = meets_discriminator(walk, item, 0, slice, &slice.discriminators[0]);
            assert!(
                in_full != Match::Yes,
                "a fast path disagrees with the full check: the slice filter"
            );
        }
        is_ruled_out
    }
}
