//! Rules out most slices for an item at a glance: it cannot match a pattern whose code it lacks.

use crate::fhirpath::Focus;
use crate::json::Kind;
use crate::tables::{Discriminator, Literal, Slice, Step, Test};

/// Larger items are not worth the scan.
const ITEM_BYTES: usize = 2048;

/// A bit for each string inside an item. A bit that is clear proves that a string is absent, in
/// any case of its letters.
#[derive(Clone, Copy)]
pub(super) struct Sieve(u64);

fn bit(text: &[u8]) -> u64 {
    let last = text.last().map_or(0, |byte| usize::from(byte | 0x20));
    1 << ((text.len() * 7 + last) % 64)
}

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
        Sieve(strings.fold(0, |bits, it| bits | it.verbatim().map_or(u64::MAX, bit)))
    }

    /// Whether the item neither matches the slice nor misses it by a slip of the pen.
    #[inline]
    pub fn rules_out(self, slice: &Slice) -> bool {
        let code = slice.discriminators.first().and_then(first_code);
        code.is_some_and(|code| self.0 & bit(code.as_bytes()) == 0)
    }
}

/// A string that an item must have inside it. It is no URL, as those may be misspelled.
#[inline]
fn first_code(discriminator: &Discriminator) -> Option<&'static str> {
    let (Test::Fixed(mut literal) | Test::Pattern(mut literal)) = discriminator.test else {
        return None;
    };
    if discriminator
        .path
        .iter()
        .any(|it| matches!(it, Step::Resolve))
    {
        return None;
    }
    loop {
        literal = match *literal {
            Literal::String(text) => return (!text.starts_with("http")).then_some(text),
            Literal::Array([first, ..]) | Literal::Object([(_, first), ..]) => first,
            _ => return None,
        };
    }
}
