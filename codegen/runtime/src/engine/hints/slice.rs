//! Explains why an item is not in a slice: the nearest item or slice, and the difference.

use std::fmt::Write;

use super::difference::{Difference, nearly_matches, value_count};
use crate::engine::fast_path::discriminator::is_in_slice;
use crate::engine::fast_path::slice_filter::SliceFilter;
use crate::engine::instance::member::Member;
use crate::engine::instance::path::{path_of, root_name, write_path};
use crate::engine::instance::rule::Rule;
use crate::engine::matching::discriminator::{Match, any_at, meets_discriminator};
use crate::engine::reentry::{Trials, Walk};
use crate::engine::wording::{one_of, quote_literal};
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Discriminator, Slice, Slicing, Step, Test, Type};

/// How an item falls short of a slice.
struct Miss<'t> {
    /// The number of values that differ or are missing.
    count: usize,
    /// The first discriminator that fails.
    discriminator: &'static Discriminator,
    difference: Option<Difference<'t>>,
}

impl Miss<'_> {
    fn is_typo(&self) -> bool {
        self.count == 1 && self.difference.is_some_and(|it| it.is_typo())
    }

    /// Lower is nearer.
    fn rank(&self) -> (usize, bool, bool) {
        (self.count, !self.is_typo(), self.difference.is_none())
    }
}

/// The slice that an item comes nearest to.
pub(crate) struct NearestSlice<'t> {
    pub slice: &'static Slice,
    /// The value that differs, or else the item.
    pub node: Node<'t>,
    pub explanation: String,
}

/// Whether `item` would be in `slice` if typos were forgiven.
pub(crate) fn nearly_matches_slice(item: Node, slice: &Slice) -> bool {
    slice.discriminators.iter().all(|it| match it.test {
        Test::Fixed(literal) | Test::Pattern(literal) => nearly_matches(item, it.path, literal),
        _ => false,
    })
}

/// With `only_typos`, a slice counts only if a single typo keeps the item out of it.
pub(crate) fn nearest_slice<'t>(
    trials: &mut dyn Trials<'t>,
    item: Focus<'t>,
    node: Node<'t>,
    slicing: &'static Slicing,
    only_typos: bool,
) -> Option<NearestSlice<'t>> {
    let filter = SliceFilter::of(item, slicing.slices);
    let is_near = |it: &Slice| filter.allows(it) && nearly_matches_slice(node, it);
    let slices = (slicing.slices.iter()).filter(|it| !only_typos || is_near(it));
    let misses = slices.filter_map(|slice| Some((slice, miss(trials, item, node, slice)?)));
    let (slice, miss) = misses
        .filter(|it| !only_typos || it.1.is_typo())
        .min_by_key(|it| it.1.rank())?;
    Some(NearestSlice {
        slice,
        node: miss.difference.map_or(node, |it| it.node),
        explanation: explained(trials, &miss, slice, item),
    })
}

/// What to do about a slice that lacks an item. Items that are in another slice are left alone.
#[cold]
pub(crate) fn nearest_item<'t>(
    walk: &mut impl Walk<'t>,
    member: Member<'t>,
    of_type: &'static Type,
    rule: &Rule,
    slicing: &'static Slicing,
    slice: &'static Slice,
) -> String {
    let mut nearest: Option<(Miss<'t>, Focus<'t>, Node<'t>)> = None;
    for (position, item) in (0..).zip(member.items()) {
        let focus = item.focus(rule.element, of_type);
        let is_placed =
            (slicing.slices.iter()).any(|it| is_in_slice(walk, focus, position, it) == Match::Yes);
        if !is_placed
            && let Some(miss) = miss(walk, focus, item.node, slice)
            && nearest.as_ref().is_none_or(|it| miss.rank() < it.0.rank())
        {
            nearest = Some((miss, focus, item.node));
        }
    }
    match nearest {
        Some((miss, focus, node)) => {
            format!(
                "the nearest item is {}: {}",
                path_of(node),
                explained(walk, &miss, slice, focus)
            )
        }
        None => item_to_add(slice),
    }
}

fn miss<'t>(
    trials: &mut dyn Trials<'t>,
    item: Focus<'t>,
    node: Node<'t>,
    slice: &'static Slice,
) -> Option<Miss<'t>> {
    let mut first: Option<Miss<'t>> = None;
    for discriminator in slice.discriminators {
        let mut difference: Option<Difference<'t>> = None;
        let (answer, size) = match discriminator.test {
            Test::Fixed(literal) | Test::Pattern(literal) => {
                let answer = any_at(trials.lookup(), item, discriminator.path, &mut |focus| {
                    let Some(value) = focus.value else {
                        return Match::No;
                    };
                    let Some(own) = Difference::between(value, literal) else {
                        return Match::Yes;
                    };
                    difference = difference.filter(|it| it.count <= own.count).or(Some(own));
                    Match::No
                });
                (answer, value_count(literal))
            }
            _ => (
                meets_discriminator(
                    trials,
                    item,
                    node.index().unwrap_or(0) as u32,
                    slice,
                    discriminator,
                ),
                1,
            ),
        };
        if answer != Match::Yes {
            let miss = first.get_or_insert(Miss {
                count: 0,
                discriminator,
                difference,
            });
            miss.count += difference.map_or(size, |it| it.count);
        }
    }
    first
}

fn explained<'t>(
    trials: &mut dyn Trials<'t>,
    miss: &Miss<'t>,
    slice: &'static Slice,
    item: Focus<'t>,
) -> String {
    let others = match miss.count {
        ..=1 => String::new(),
        2 => ", and one more value differs".to_owned(),
        count => format!(", and {} more values differ", count - 1),
    };
    if let Some(difference) = miss.difference {
        let mut text = String::with_capacity(256) + "at ";
        write_path(&mut text, root_name(difference.node), difference.node);
        _ = write!(text, ", {difference}{others}");
        return text;
    }
    let mut why = None;
    match miss.discriminator.test {
        Test::Conforms => why = trials.conforms_to_element(item, slice.element).error(),
        Test::Profile([profile, ..]) => {
            any_at(
                trials.lookup(),
                item,
                miss.discriminator.path,
                &mut |focus| {
                    why = profile
                        .get()
                        .and_then(|it| trials.conforms(focus, it).error());
                    Match::Yes
                },
            );
        }
        _ => {}
    }
    let why = why.map(|why| format!(" ({why})")).unwrap_or_default();
    format!("it needs {}{why}", requirement(miss.discriminator))
}

/// What an item needs to be in a slice.
#[cold]
pub(crate) fn item_to_add(slice: &Slice) -> String {
    let needs: Vec<_> = slice.discriminators.iter().map(requirement).collect();
    format!("add an item with {}", needs.join(" and "))
}

/// What a discriminator asks of an item, in words.
fn requirement(discriminator: &Discriminator) -> String {
    let steps = discriminator.path.iter().map(|step| match step {
        Step::Child(name) => (*name).to_owned(),
        Step::Extension(url) => format!("extension('{url}')"),
        Step::OfType(code) => format!("ofType({code})"),
        Step::Resolve => "resolve()".to_owned(),
    });
    let path = match discriminator.path {
        [] => "a value".to_owned(),
        _ => format!("`{}`", Vec::from_iter(steps).join(".")),
    };
    match discriminator.test {
        Test::Fixed(literal) | Test::Pattern(literal) => {
            format!("{path} matching {}", quote_literal(literal))
        }
        Test::Binding(value_set) => format!("{path} in the value set {}", value_set.url),
        Test::Exists(true) => path,
        Test::Exists(false) => format!("no {path}"),
        Test::Type(codes) => format!("{path} of type {}", one_of(codes.iter().copied())),
        Test::Profile(profiles) => format!(
            "{path} conforming to {}",
            one_of(profiles.iter().map(|it| it.url))
        ),
        Test::Position { start, .. } => format!("the index {start}"),
        Test::Default => "nothing that puts it in another slice".to_owned(),
        Test::Conforms | Test::Unknown(_) => "all that the slice asks for".to_owned(),
    }
}
