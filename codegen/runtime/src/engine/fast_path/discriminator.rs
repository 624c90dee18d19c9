//! Matches a fixed value or a pattern by following JSON keys, without looking up their elements.

use crate::engine::matching::discriminator::{Match, meets_discriminator};
use crate::engine::matching::pattern::matches_pattern;
use crate::engine::reentry::Walk;
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Literal, Slice, Step, Test};

/// Whether an item meets every discriminator of a slice. `position` is its index among the items.
#[inline]
pub(crate) fn is_in_slice<'t>(
    walk: &mut impl Walk<'t>,
    item: Focus<'t>,
    position: u32,
    slice: &'static Slice,
) -> Match {
    Match::all(slice.discriminators.iter().map(|discriminator| {
        let (Test::Fixed(literal) | Test::Pattern(literal), Some(node)) =
            (&discriminator.test, item.value)
        else {
            return meets_discriminator(walk, item, position, slice, discriminator);
        };
        let Some(is_match) = matches_at(node, discriminator.path, literal) else {
            return meets_discriminator(walk, item, position, slice, discriminator);
        };
        if cfg!(debug_assertions)
            && meets_discriminator(walk, item, position, slice, discriminator)
                == Match::of(!is_match)
        {
            let fast_path = format_args!("the discriminator of `{}`", slice.name);
            walk.findings().note_disagreement(node, fast_path);
        }
        Match::of(is_match)
    }))
}

/// `None` when the keys alone cannot tell, as for a choice or a `_field` sibling.
#[inline]
fn matches_at(node: Node, path: &[Step], literal: &Literal) -> Option<bool> {
    match path {
        [] => Some(matches_pattern(node, literal)),
        [Step::Child(name), rest @ ..] => matches_below(node, name, rest, literal),
        _ => None,
    }
}

fn matches_below(node: Node, name: &str, rest: &[Step], literal: &Literal) -> Option<bool> {
    let Some(child) = node.get_inline(name) else {
        let may_be_choice = node.values().any(|it| it.key().starts_with(name));
        return (!may_be_choice && !node.has_siblings() && !node.is_empty()).then_some(false);
    };
    for item in child.one_or_many() {
        if matches_at(item, rest, literal)? {
            return Some(true);
        }
    }
    Some(false)
}
