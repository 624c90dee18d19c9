//! Sorts items into slices, and proves their counts and their order.

use super::prover::Prover;
use super::steps::{MemberPlan, SLICES, SlicingPlan, Telling, ValuePlan};
use crate::engine::fast_path::discriminator::is_in_slice;
use crate::engine::fast_path::slice_filter::SliceFilter;
use crate::engine::instance::member::Member;
use crate::engine::matching::discriminator::Match;
use crate::json::{Kind, Node};
use crate::tables::{Slice, SlicingRules};

/// The most items whose places are kept on the stack.
const FEW: usize = 16;

/// Where an item is among the slices.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    InSlice(u8),
    /// In none, but it may miss one by only a typo.
    NearSlice,
    Unsliced,
}

impl Place {
    fn to_byte(self) -> u8 {
        match self {
            Place::InSlice(index) => index,
            Place::NearSlice => u8::MAX - 1,
            Place::Unsliced => u8::MAX,
        }
    }

    #[inline(always)]
    fn from_byte(byte: u8) -> Place {
        match u8::MAX - byte {
            0 => Place::Unsliced,
            1 => Place::NearSlice,
            _ => Place::InSlice(byte),
        }
    }
}

impl SlicingPlan {
    /// The numbers of the constants that tell an item's slice, or 0 if anything else does.
    #[inline(always)]
    fn constants_of(&self, item: Node) -> u64 {
        let number = |node: Node| {
            let only = node.items().next().filter(|_| node.len() == 1);
            only.unwrap_or(node)
                .constant()
                .map(|it| u64::from(it.get()))
        };
        let numbers = match &self.telling {
            Telling::Children(keys) if keys.len() <= 3 && !item.has_siblings() => {
                let numbers = keys
                    .iter()
                    .map(|key| item.get_inline(key).map_or(Some(0), number));
                numbers
                    .into_iter()
                    .try_fold(0, |all, number| Some(all << 16 | number?))
            }
            Telling::WholeItem => item.constant().map(|it| it.get().into()),
            _ => None,
        };
        numbers.unwrap_or(0)
    }
}

/// Calls `with` with room for the place of each item of `member`.
#[inline(always)]
pub(crate) fn with_places<R>(member: Node, with: impl FnOnce(&mut [Place]) -> R) -> R {
    let places: &mut [Place] = match member.len() {
        ..=FEW => &mut [Place::Unsliced; FEW],
        count => &mut vec![Place::Unsliced; count],
    };
    with(places)
}

impl MemberPlan {
    /// The slice at a place that [`Prover::sort`] gave, and the plan for an item there.
    #[inline]
    pub fn at(&self, place: Place) -> (Option<&'static Slice>, &ValuePlan) {
        if let (Place::InSlice(index), Some(slicing)) = (place, &self.slicing)
            && let Some(Some(plan)) = slicing.slices.get(usize::from(index))
        {
            return (slicing.table.slices.get(usize::from(index)), plan);
        }
        (None, &self.value)
    }
}

impl<'t> Prover<'_, 't> {
    /// Finds the place of each item. Gives whether that is certain, and breaks no rule of slicing.
    #[inline(never)]
    pub fn sort(&mut self, plan: &MemberPlan, member: Node<'t>, places: &mut [Place]) -> bool {
        let Some(slicing) = &plan.slicing else {
            return true;
        };
        let table = slicing.table;
        let (mut counts, mut latest, mut has_unsliced) = ([0; SLICES], 0, false);
        for ((position, item), place) in (0..).zip(member.one_or_many()).zip(places) {
            let constants = slicing.constants_of(item);
            let known = slicing.places.get(constants).map(Place::from_byte);
            *place = match known.or_else(|| self.place(plan, slicing, item, position, constants)) {
                Some(Place::InSlice(index)) => {
                    let is_late = (table.is_ordered && index < latest)
                        || (has_unsliced && table.rules == SlicingRules::OpenAtEnd);
                    if is_late || slicing.slices[usize::from(index)].is_none() {
                        return false;
                    }
                    latest = index;
                    counts[usize::from(index)] += 1;
                    Place::InSlice(index)
                }
                Some(place) if table.rules != SlicingRules::Closed => {
                    has_unsliced = true;
                    place
                }
                _ => return false,
            };
        }
        let mut counted = table.slices.iter().zip(counts);
        counted.all(|(slice, count)| (slice.element.min..=slice.element.max).contains(&count))
    }

    /// Tries an item against the slices, and remembers the result for its `constants`.
    #[inline(never)]
    fn place(
        &mut self,
        member: &MemberPlan,
        plan: &SlicingPlan,
        item: Node<'t>,
        position: u32,
        constants: u64,
    ) -> Option<Place> {
        let focus = Member::of(item).focus(member.value.element, member.value.of_type);
        let filter = match &plan.telling {
            _ if plan.slices.len() < 2 || item.kind() != Kind::Object || item.has_siblings() => {
                SliceFilter::ALLOWS_ALL
            }
            Telling::Children(keys) => (keys.iter().filter_map(|key| item.get_inline(key)))
                .fold(SliceFilter::ALLOWS_NONE, SliceFilter::with_strings_in),
            _ => SliceFilter::of(focus, plan.table.slices),
        };
        let mut place = Place::Unsliced;
        for (index, slice) in (0..).zip(plan.table.slices) {
            if !filter.rules_out(self, focus, slice) {
                place = match (is_in_slice(self, focus, position, slice), place) {
                    (Match::No, Place::InSlice(_)) => place,
                    (Match::No, _) => Place::NearSlice,
                    (Match::Yes, Place::InSlice(_)) | (Match::Unknown(_), _) => return None,
                    (Match::Yes, _) => Place::InSlice(index),
                };
            }
        }
        if constants != 0 {
            plan.places.insert(constants, place.to_byte());
        }
        Some(place)
    }
}
