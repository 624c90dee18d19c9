//! Sorts the items of an element into slices and reslices, and checks their counts and order.

use crate::IssueCode;
use crate::engine::fast_path::comparison::assert_no_issue;
use crate::engine::fast_path::discriminator::is_in_slice;
use crate::engine::fast_path::slice_filter::SliceFilter;
use crate::engine::findings::Findings;
use crate::engine::hints::slice::{item_to_add, nearest_item, nearest_slice};
use crate::engine::instance::member::Member;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::matching::discriminator::Match;
use crate::engine::reentry::Walk;
use crate::engine::wording::one_of;
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Slice, Slicing, SlicingRules, Test, Type};

/// What slicing needs of the walk.
pub(crate) trait SlicedItems<'t>: Walk<'t> {
    /// Called for each slice and reslice that an item is in.
    fn note_slice(&mut self, item: Node<'t>, slice: &'static Slice);

    /// Checks an item against its slice, or against the sliced element if it is in none.
    fn check_item(
        &mut self,
        parent: &Occurrence<'_, 't>,
        rule: &Rule,
        of_type: &'static Type,
        item: &Member<'t>,
    );
}

// A *tally* counts the items of one slicing and its reslicings. It is a flat run of numbers, so
// that it fits on the stack. It starts with these three, and then has a part for each slice.
const ITEMS: usize = 0;
const UNMATCHED: usize = 1;
const LATEST_SLICE: usize = 2;
const SLICES: usize = 3;

// A slice's part has the items that are in it, those that may be, and the tally of its reslicing.
const MATCHED: usize = 0;
const UNDECIDED: usize = 1;
const RESLICING: usize = 2;

/// The longest tally that is kept on the stack.
const SHORT_TALLY: usize = 32;

fn tally_size(slicing: &Slicing) -> usize {
    SLICES + slicing.slices.iter().map(slice_size).sum::<usize>()
}

#[inline]
fn slice_size(slice: &Slice) -> usize {
    RESLICING + slice.element.slicing.map_or(0, tally_size)
}

/// Where the part of the slice at `index` starts in a tally.
fn part_of(slicing: &Slicing, index: usize) -> usize {
    SLICES
        + slicing.slices[..index]
            .iter()
            .map(slice_size)
            .sum::<usize>()
}

pub(crate) fn is_default(slice: &Slice) -> bool {
    matches!(slice.discriminators, [only] if matches!(only.test, Test::Default))
}

/// The items of a sliced element.
#[derive(Clone, Copy)]
struct Sliced<'t> {
    member: Member<'t>,
    of_type: &'static Type,
}

pub(crate) fn check<'t>(
    walk: &mut impl SlicedItems<'t>,
    parent: &Occurrence<'_, 't>,
    rule: &Rule,
    of_type: &'static Type,
    member: Member<'t>,
    slicing: &'static Slicing,
) {
    let tally: &mut [u32] = match tally_size(slicing) {
        ..=SHORT_TALLY => &mut [0; SHORT_TALLY],
        size => &mut vec![0; size],
    };
    for item in member.items() {
        if walk.findings().is_halted() {
            break;
        }
        let (mut rule, mut next, mut start) = (*rule, Some(slicing), 0);
        while let Some(slicing) = next
            && let Some((slice, part)) =
                assign(walk, item, of_type, &rule, slicing, &mut tally[start..])
        {
            (rule, next) = (rule.in_slice(slice), slice.element.slicing);
            start += part + RESLICING;
        }
        let types = rule.element.types;
        let own = match rule.element.is_choice {
            true => types.iter().find(|it| it.code == of_type.code),
            false => types.first(),
        };
        match own {
            Some(own) => walk.check_item(parent, &rule, own, &item),
            None => {
                let (code, name) = (of_type.code, rule.slice);
                let message = format_args!("the slice `{name}` does not allow the type `{code}`");
                walk.findings()
                    .error(IssueCode::Type, item.node, &rule, message);
            }
        }
    }
    check_minimums(
        walk,
        parent.node,
        rule,
        Sliced { member, of_type },
        slicing,
        tally,
        0,
    );
}

/// Tries an item against every slice. Gives the one it is in, and that slice's part of the tally.
fn assign<'t>(
    walk: &mut impl SlicedItems<'t>,
    item: Member<'t>,
    of_type: &'static Type,
    rule: &Rule,
    slicing: &'static Slicing,
    tally: &mut [u32],
) -> Option<(&'static Slice, usize)> {
    let focus = item.focus(rule.element, of_type);
    let position = tally[ITEMS];
    tally[ITEMS] += 1;
    let (mut found, mut default, mut undecided) = (None::<usize>, None, Vec::new());
    let (filter, mut is_near) = (SliceFilter::of(focus, slicing.slices), false);
    for (index, slice) in slicing.slices.iter().enumerate() {
        if filter.rules_out(walk, focus, slice) {
            continue;
        }
        is_near = true;
        if is_default(slice) {
            default = Some(index);
            continue;
        }
        match (is_in_slice(walk, focus, position, slice), found) {
            (Match::No, _) => {}
            (Match::Unknown(why), _) => undecided.push((index, why)),
            (Match::Yes, None) => found = Some(index),
            (Match::Yes, Some(first)) => {
                let (first, second) = (slicing.slices[first].name, slice.name);
                let message =
                    format_args!("the item matches both the slices `{first}` and `{second}`");
                walk.findings()
                    .error(IssueCode::SliceAmbiguous, item.node, rule, message);
            }
        }
    }
    if found.is_none() && !undecided.is_empty() {
        for (index, why) in undecided {
            tally[part_of(slicing, index) + UNDECIDED] += 1;
            let rule = &rule.in_slice(&slicing.slices[index]);
            let name = rule.slice;
            let message =
                format_args!("it cannot be told whether the item is in the slice `{name}`: {why}");
            walk.findings()
                .not_checked(IssueCode::SliceUnmatched, item.node, rule, message);
        }
        return None;
    }
    let Some(index) = found.or(default) else {
        tally[UNMATCHED] += 1;
        if slicing.rules == SlicingRules::Closed {
            report_unmatched(walk, focus, item.node, rule, slicing);
        } else if is_near {
            warn_of_typo(walk, focus, item.node, rule, slicing);
        } else {
            assert_no_issue(walk, "the slice filter", |walk| {
                warn_of_typo(walk, focus, item.node, rule, slicing)
            });
        }
        return None;
    };

    let (slice, part) = (&slicing.slices[index], part_of(slicing, index));
    walk.note_slice(item.node, slice);
    // Only the first item past the maximum is reported.
    if tally[part + MATCHED] == slice.element.max {
        report_too_many(walk.findings(), item.node, &rule.in_slice(slice));
    }
    tally[part + MATCHED] += 1;
    check_order(walk.findings(), item.node, rule, slicing, index, tally);
    Some((slice, part))
}

#[cold]
fn report_unmatched<'t>(
    walk: &mut impl Walk<'t>,
    item: Focus<'t>,
    node: Node<'t>,
    rule: &Rule,
    slicing: &'static Slicing,
) {
    let nearest = nearest_slice(walk, item, node, slicing, false);
    let hint = nearest.map(|it| format!("the nearest is `{}`: {}", it.slice.name, it.explanation));
    let names = one_of(slicing.slices.iter().map(|it| it.name));
    let message =
        format_args!("the slicing is closed, and the item matches no slice: expected {names}");
    walk.findings()
        .error(IssueCode::SliceUnmatched, node, rule, message)
        .hint_if(hint);
}

/// An open slicing allows an item in no slice, but one that misses a slice by a typo is suspect.
pub(crate) fn warn_of_typo<'t>(
    walk: &mut impl Walk<'t>,
    item: Focus<'t>,
    node: Node<'t>,
    rule: &Rule,
    slicing: &'static Slicing,
) {
    if !walk.findings().is_trial()
        && let Some(nearest) = nearest_slice(walk, item, node, slicing, true)
    {
        let rule = &rule.in_slice(nearest.slice);
        let message = format_args!(
            "the item matches no slice, but just misses `{}`",
            rule.slice
        );
        walk.findings()
            .warning(IssueCode::SliceUnmatched, node, rule, message)
            .span(nearest.node.span())
            .hint(nearest.explanation);
    }
}

#[cold]
fn report_too_many(findings: &mut Findings, item: Node, rule: &Rule) {
    let (name, max) = (rule.slice, rule.element.max);
    let message = match max {
        0 => format_args!("the item is in the slice `{name}`, which is not allowed (0..0)"),
        _ => format_args!("the slice `{name}` takes at most {max}, and this item is one more"),
    };
    findings.error(IssueCode::SliceTooMany, item, rule, message);
}

#[inline]
fn check_order(
    findings: &mut Findings,
    item: Node,
    rule: &Rule,
    slicing: &Slicing,
    index: usize,
    tally: &mut [u32],
) {
    let name = slicing.slices[index].name;
    let latest = tally[LATEST_SLICE] as usize;
    tally[LATEST_SLICE] = latest.max(index) as u32;
    if slicing.is_ordered && index < latest {
        let later = slicing.slices[latest].name;
        let message =
            format_args!("an item of the slice `{name}` must come before those of `{later}`");
        findings.error(IssueCode::SliceOrder, item, rule, message);
    }
    if slicing.rules == SlicingRules::OpenAtEnd && tally[UNMATCHED] > 0 {
        let message = format_args!(
            "an item of the slice `{name}` must come before those that are in no slice"
        );
        findings.error(IssueCode::SliceOrder, item, rule, message);
    }
}

/// An item whose slice could not be told may be the one that a slice lacks, so it counts towards
/// the minimum. `undecided` is the number of such items in the slices that this slicing reslices.
fn check_minimums<'t>(
    walk: &mut impl Walk<'t>,
    parent: Node<'t>,
    rule: &Rule,
    items: Sliced<'t>,
    slicing: &'static Slicing,
    tally: &[u32],
    undecided: u32,
) {
    let mut at = SLICES;
    for slice in slicing.slices {
        let (count, undecided) = (tally[at + MATCHED], undecided + tally[at + UNDECIDED]);
        if count + undecided < slice.element.min {
            let hint = nearest_item(walk, items.member, items.of_type, rule, slicing, slice);
            report_too_few(
                walk.findings(),
                parent,
                &rule.in_slice(slice),
                count,
                hint,
                Some(items.member.node),
            );
        }
        if let Some(reslicing) = slice.element.slicing {
            check_minimums(
                walk,
                parent,
                rule,
                items,
                reslicing,
                &tally[at + RESLICING..],
                undecided,
            );
        }
        at += slice_size(slice);
    }
}

/// The slices of an element that is absent.
pub(crate) fn check_absent(
    findings: &mut Findings,
    parent: Node,
    rule: &Rule,
    slicing: &'static Slicing,
) {
    for slice in slicing.slices {
        if slice.element.min > 0 {
            report_too_few(
                findings,
                parent,
                &rule.in_slice(slice),
                0,
                item_to_add(slice),
                None,
            );
        }
        if let Some(reslicing) = slice.element.slicing {
            check_absent(findings, parent, rule, reslicing);
        }
    }
}

#[cold]
fn report_too_few(
    findings: &mut Findings,
    parent: Node,
    rule: &Rule,
    count: u32,
    hint: String,
    items: Option<Node>,
) {
    let (element, name, min) = (rule.element.name, rule.slice, rule.element.min);
    let message = match count {
        0 => format_args!("the slice `{element}:{name}` is required, but no item matches it"),
        _ => format_args!("found {count} of the slice `{element}:{name}`, expected at least {min}"),
    };
    let span = items.map_or(parent.span(), Node::key_span);
    findings
        .error(IssueCode::SliceRequired, parent, rule, message)
        .span(span)
        .hint(hint);
}
