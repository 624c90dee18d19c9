//! Explains why an item is not in a slice: the nearest item or slice, and the difference.

use super::discriminator::Match;
use super::finding::one_of;
use super::fixed::{Difference, leaves, nearly_matches, spelled};
use super::slicing::Sliced;
use super::walker::{Rule, Walker};
use crate::IssueCode;
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Discriminator, Slice, Slicing, SlicingRules, Step, Test};

/// How an item falls short of a slice.
struct Miss<'t> {
    /// The number of values that differ or are missing.
    count: usize,
    /// The first discriminator that fails.
    discriminator: &'static Discriminator,
    difference: Option<Difference<'t>>,
}

impl Miss<'_> {
    fn is_slip(&self) -> bool {
        self.count == 1 && self.difference.is_some_and(|it| it.is_slip())
    }

    /// Lower is nearer.
    fn rank(&self) -> (usize, bool, bool) {
        (self.count, !self.is_slip(), self.difference.is_none())
    }
}

impl<'t> Walker<'t> {
    /// An item that is in no slice. In an open slicing, that is worth a word only after a slip.
    pub fn unmatched(
        &mut self,
        item: Focus<'t>,
        node: Node<'t>,
        rule: &Rule,
        slicing: &'static Slicing,
    ) {
        let is_closed = slicing.rules == SlicingRules::Closed;
        if !is_closed && self.pass.is_trial {
            return;
        }
        let is_near = |it: &Discriminator| match it.test {
            Test::Fixed(literal) | Test::Pattern(literal) => nearly_matches(node, it.path, literal),
            _ => false,
        };
        let slices = slicing
            .slices
            .iter()
            .filter(|it| is_closed || it.discriminators.iter().all(is_near));
        let misses = slices.filter_map(|slice| Some((slice, self.miss(item, node, slice)?)));
        let nearest = misses
            .filter(|it| is_closed || it.1.is_slip())
            .min_by_key(|it| it.1.rank());
        if is_closed {
            let hint = nearest.map(|(slice, miss)| {
                format!(
                    "the nearest is `{}`: {}",
                    slice.name,
                    self.explained(&miss, slice, item)
                )
            });
            let names = one_of(slicing.slices.iter().map(|it| it.name));
            let message = format_args!(
                "the slicing is closed, and the item matches no slice: expected {names}"
            );
            self.error(IssueCode::SliceUnmatched, node, rule, message)
                .hint_if(hint);
        } else if let Some((slice, miss)) = nearest {
            let hint = self.explained(&miss, slice, item);
            let span = miss.difference.map_or(node, |it| it.node).span();
            let message = format_args!(
                "the item matches no slice, but just misses `{}`",
                slice.name
            );
            self.warning(
                IssueCode::SliceUnmatched,
                node,
                &rule.in_slice(slice),
                message,
            )
            .span(span)
            .hint(hint);
        }
    }

    /// What to do about a slice that lacks an item. Items that are in another slice are left alone.
    #[cold]
    pub fn nearest_item(
        &mut self,
        items: Sliced<'t>,
        rule: &Rule,
        slicing: &'static Slicing,
        slice: &'static Slice,
    ) -> String {
        let mut nearest: Option<(Miss<'t>, Focus<'t>, Node<'t>)> = None;
        for (position, item) in (0..).zip(items.member.items()) {
            let focus = item.focus(rule.element, items.of_type);
            let is_placed = (slicing.slices.iter())
                .any(|it| self.is_in_slice(focus, position, it) == Match::Yes);
            if !is_placed
                && let Some(miss) = self.miss(focus, item.node, slice)
                && nearest.as_ref().is_none_or(|it| miss.rank() < it.0.rank())
            {
                nearest = Some((miss, focus, item.node));
            }
        }
        match nearest {
            Some((miss, focus, node)) => {
                format!(
                    "the nearest item is {}: {}",
                    self.path_of(node),
                    self.explained(&miss, slice, focus)
                )
            }
            None => recipe(slice),
        }
    }

    fn miss(&mut self, item: Focus<'t>, node: Node<'t>, slice: &'static Slice) -> Option<Miss<'t>> {
        let mut first: Option<Miss<'t>> = None;
        for discriminator in slice.discriminators {
            let mut difference: Option<Difference<'t>> = None;
            let (answer, size) = match discriminator.test {
                Test::Fixed(literal) | Test::Pattern(literal) => {
                    let answer = self.any_at(item, discriminator.path, &mut |_, focus| {
                        let Some(value) = focus.value else {
                            return Match::No;
                        };
                        let Some(own) = Difference::between(value, literal) else {
                            return Match::Yes;
                        };
                        difference = difference.filter(|it| it.count <= own.count).or(Some(own));
                        Match::No
                    });
                    (answer, leaves(literal))
                }
                _ => (
                    self.meets(item, node.index().unwrap_or(0) as u32, slice, discriminator),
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

    fn explained(&mut self, miss: &Miss<'t>, slice: &'static Slice, item: Focus<'t>) -> String {
        let others = match miss.count {
            ..=1 => String::new(),
            2 => ", and one more value differs".to_owned(),
            count => format!(", and {} more values differ", count - 1),
        };
        if let Some(difference) = miss.difference {
            return format!(
                "at {}, {}{others}",
                self.path_of(difference.node),
                difference.described()
            );
        }
        let mut why = None;
        match miss.discriminator.test {
            Test::Conforms => why = self.conforms_to_element(item, slice.element).error(),
            Test::Profile([profile, ..]) => {
                self.any_at(item, miss.discriminator.path, &mut |walker, focus| {
                    why = profile
                        .get()
                        .and_then(|it| walker.conforms(focus, it).error());
                    Match::Yes
                });
            }
            _ => {}
        }
        let why = why.map(|why| format!(" ({why})")).unwrap_or_default();
        format!("it needs {}{why}", asked(miss.discriminator))
    }
}

/// What an item needs to be in a slice.
#[cold]
pub(super) fn recipe(slice: &Slice) -> String {
    let needs: Vec<_> = slice.discriminators.iter().map(asked).collect();
    format!("add an item with {}", needs.join(" and "))
}

fn asked(discriminator: &Discriminator) -> String {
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
            format!("{path} matching {}", spelled(literal))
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
