//! Sorts the items of an element into slices and reslices, and checks their counts and order.

use super::discriminator::Match;
use super::member::Member;
use super::sieve::Sieve;
use super::walker::{Place, Rule, Walker};
use crate::IssueCode;
use crate::json::Node;
use crate::tables::{Slice, Slicing, SlicingRules, Test, Type};

/// The slices that items matched under the first profile.
#[derive(Clone, Debug, Default)]
pub struct SliceLog {
    /// By offset; at one offset, a slice comes before its reslice.
    entries: Vec<(usize, &'static str)>,
}

impl SliceLog {
    /// Each match, as the item's byte offset and the slice's name.
    pub fn entries(&self) -> &[(usize, &'static str)] {
        &self.entries
    }

    /// The names of the slice and the reslices that the item at `offset` is in, outermost first.
    pub fn slices_at(&self, offset: usize) -> impl Iterator<Item = &'static str> + '_ {
        let first = self.entries.partition_point(|entry| entry.0 < offset);
        let entries = self.entries[first..].iter();
        entries.map_while(move |&(at, name)| (at == offset).then_some(name))
    }

    pub(super) fn with_room() -> Self {
        let entries = Vec::with_capacity(16);
        SliceLog { entries }
    }

    pub(super) fn sorted(mut self) -> Self {
        if !self.entries.is_sorted_by(|a, b| a.0 < b.0) {
            self.entries.sort_by_key(|entry| entry.0);
            self.entries.dedup();
        }
        self
    }
}

// A slicing's tally is a run of `Walker::tallies`, with these parts.
const ITEMS: usize = 0;
const UNMATCHED: usize = 1;
const LATEST_SLICE: usize = 2;
const SLICES: usize = 3;

// Each slice's part starts with its count. These follow.
const UNDECIDED: usize = 1;
const RESLICING: usize = 2;

fn tally_size(slicing: &Slicing) -> usize {
    SLICES + slicing.slices.iter().map(slice_size).sum::<usize>()
}

#[inline]
fn slice_size(slice: &Slice) -> usize {
    RESLICING + slice.element.slicing.map_or(0, tally_size)
}

fn is_default(slice: &Slice) -> bool {
    matches!(slice.discriminators, [only] if matches!(only.test, Test::Default))
}

/// The items of a sliced element.
#[derive(Clone, Copy)]
pub(super) struct Sliced<'t> {
    pub member: Member<'t>,
    pub of_type: &'static Type,
}

impl<'p> Rule<'p> {
    pub fn in_slice(&self, slice: &'static Slice) -> Rule<'p> {
        Rule {
            element: slice.element,
            slice: slice.name,
            ..*self
        }
    }
}

impl<'t> Walker<'t> {
    pub fn sliced(
        &mut self,
        parent: &Place<'_, 't>,
        rule: &Rule,
        of_type: &'static Type,
        member: Member<'t>,
        slicing: &'static Slicing,
    ) {
        let tally = self.tallies.len();
        self.tallies.reserve(64);
        self.tallies.resize(tally + tally_size(slicing), 0);
        for item in member.items() {
            if self.findings.is_halted {
                break;
            }
            let (mut rule, mut next) = (*rule, Some((slicing, tally)));
            while let Some((slicing, tally)) = next
                && let Some((slice, count)) = self.assign(item, of_type, &rule, slicing, tally)
            {
                rule = rule.in_slice(slice);
                next = slice
                    .element
                    .slicing
                    .map(|reslicing| (reslicing, count + RESLICING));
            }
            let types = rule.element.types;
            let own = match rule.element.is_choice {
                true => types.iter().find(|it| it.code == of_type.code),
                false => types.first(),
            };
            match own {
                Some(own) => self.value(Some(parent), &rule, own, &item),
                None => {
                    let (code, name) = (of_type.code, rule.slice);
                    let message =
                        format_args!("the slice `{name}` does not allow the type `{code}`");
                    self.error(IssueCode::Type, item.node, &rule, message);
                }
            }
        }
        self.slice_counts(
            parent.node,
            rule,
            Sliced { member, of_type },
            slicing,
            tally,
            0,
        );
        self.tallies.truncate(tally);
    }

    /// Tries an item against every slice. Gives the one it is in, and where that one's count is.
    fn assign(
        &mut self,
        item: Member<'t>,
        of_type: &'static Type,
        rule: &Rule,
        slicing: &'static Slicing,
        tally: usize,
    ) -> Option<(&'static Slice, usize)> {
        let focus = item.focus(rule.element, of_type);
        let position = self.tallies[tally + ITEMS];
        self.tallies[tally + ITEMS] += 1;
        let (mut found, mut default, mut undecided) = (None::<usize>, None, Vec::new());
        let (sieve, mut is_near) = (Sieve::of(focus, slicing.slices), false);
        for (index, slice) in slicing.slices.iter().enumerate() {
            if sieve.rules_out(slice) {
                continue;
            }
            is_near = true;
            if is_default(slice) {
                default = Some(index);
                continue;
            }
            match (self.is_in_slice(focus, position, slice), found) {
                (Match::No, _) => {}
                (Match::Unknown(why), _) => undecided.push((index, why)),
                (Match::Yes, None) => found = Some(index),
                (Match::Yes, Some(first)) => {
                    let (first, second) = (slicing.slices[first].name, slice.name);
                    let message =
                        format_args!("the item matches both the slices `{first}` and `{second}`");
                    self.error(IssueCode::SliceAmbiguous, item.node, rule, message);
                }
            }
        }
        let count_of = |index| {
            tally
                + SLICES
                + slicing.slices[..index]
                    .iter()
                    .map(slice_size)
                    .sum::<usize>()
        };
        if found.is_none() && !undecided.is_empty() {
            for (index, why) in undecided {
                let slice = &slicing.slices[index];
                self.tallies[count_of(index) + UNDECIDED] += 1;
                let message = format_args!(
                    "it cannot be told whether the item is in the slice `{}`: {why}",
                    slice.name
                );
                self.not_checked(
                    IssueCode::SliceUnmatched,
                    item.node,
                    &rule.in_slice(slice),
                    message,
                );
            }
            return None;
        }
        let Some(index) = found.or(default) else {
            self.tallies[tally + UNMATCHED] += 1;
            if is_near || slicing.rules == SlicingRules::Closed {
                self.unmatched(focus, item.node, rule, slicing);
            }
            return None;
        };

        let slice = &slicing.slices[index];
        let count = count_of(index);
        self.tallies[count] += 1;
        if self.pass.logs_slices {
            self.log.entries.push((item.node.offset(), slice.name));
        }
        if self.tallies[count] > slice.element.max {
            self.one_too_many(item.node, &rule.in_slice(slice), count);
        }
        self.slice_order(item.node, rule, slicing, index, tally);
        Some((slice, count))
    }

    /// Reports the first item that is past a slice's maximum.
    #[cold]
    fn one_too_many(&mut self, item: Node<'t>, rule: &Rule, count: usize) {
        let (name, max) = (rule.slice, rule.element.max);
        if self.tallies[count] - 1 == max {
            let message = match max {
                0 => format_args!("the item is in the slice `{name}`, which is not allowed (0..0)"),
                _ => format_args!(
                    "the slice `{name}` takes at most {max}, and this item is one more"
                ),
            };
            self.error(IssueCode::SliceTooMany, item, rule, message);
        }
    }

    fn slice_order(
        &mut self,
        item: Node<'t>,
        rule: &Rule,
        slicing: &Slicing,
        index: usize,
        tally: usize,
    ) {
        let name = slicing.slices[index].name;
        let latest = self.tallies[tally + LATEST_SLICE] as usize;
        self.tallies[tally + LATEST_SLICE] = latest.max(index) as u32;
        if slicing.is_ordered && index < latest {
            let later = slicing.slices[latest].name;
            let message =
                format_args!("an item of the slice `{name}` must come before those of `{later}`");
            self.error(IssueCode::SliceOrder, item, rule, message);
        }
        if slicing.rules == SlicingRules::OpenAtEnd && self.tallies[tally + UNMATCHED] > 0 {
            let message = format_args!(
                "an item of the slice `{name}` must come before those that are in no slice"
            );
            self.error(IssueCode::SliceOrder, item, rule, message);
        }
    }

    /// Checks minimums. An item that could not be placed may be the one that a slice lacks.
    fn slice_counts(
        &mut self,
        parent: Node<'t>,
        rule: &Rule,
        items: Sliced<'t>,
        slicing: &'static Slicing,
        tally: usize,
        undecided: u32,
    ) {
        let mut at = tally + SLICES;
        for slice in slicing.slices {
            let (count, undecided) = (self.tallies[at], undecided + self.tallies[at + UNDECIDED]);
            if count + undecided < slice.element.min {
                let hint = self.nearest_item(items, rule, slicing, slice);
                self.too_few(
                    parent,
                    &rule.in_slice(slice),
                    count,
                    hint,
                    Some(items.member.node),
                );
            }
            if let Some(reslicing) = slice.element.slicing {
                self.slice_counts(parent, rule, items, reslicing, at + RESLICING, undecided);
            }
            at += slice_size(slice);
        }
    }

    /// The slices of an element that is absent.
    pub fn absent_slices(&mut self, parent: Node<'t>, rule: &Rule, slicing: &'static Slicing) {
        for slice in slicing.slices {
            if slice.element.min > 0 {
                self.too_few(
                    parent,
                    &rule.in_slice(slice),
                    0,
                    super::near_miss::recipe(slice),
                    None,
                );
            }
            if let Some(reslicing) = slice.element.slicing {
                self.absent_slices(parent, rule, reslicing);
            }
        }
    }

    #[cold]
    fn too_few(
        &mut self,
        parent: Node<'t>,
        rule: &Rule,
        count: u32,
        hint: String,
        items: Option<Node<'t>>,
    ) {
        let (element, name, min) = (rule.element.name, rule.slice, rule.element.min);
        let message = match count {
            0 => format_args!("the slice `{element}:{name}` is required, but no item matches it"),
            _ => format_args!(
                "found {count} of the slice `{element}:{name}`, expected at least {min}"
            ),
        };
        let span = items.map_or(parent.span(), Node::key_span);
        self.error(IssueCode::SliceRequired, parent, rule, message)
            .span(span)
            .hint(hint);
    }
}
