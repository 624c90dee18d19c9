//! Lowers the slices of a node, each with the tests that put an item in it.

use fhir_profilegen_runtime::tables::{Discriminator, Slice, Slicing, SlicingRules, Test};

use super::discriminator::{self, unknown};
use super::element::Lowering;
use super::tree::Node;
use super::{leak, leak_all};
use crate::Error;
use crate::load::{self, DiscriminatorKind};

/// The slice that takes the items that no other does.
const DEFAULT: &str = "@default";

impl Lowering {
    /// When `node` is itself a slice, `inherited` has the discriminators that chose it.
    pub fn slicing(
        self,
        node: &'static Node,
        inherited: Option<&[&'static load::Discriminator]>,
    ) -> Result<Option<&'static Slicing>, Error> {
        let stated = node.definition.slicing.as_ref();
        let rules = stated.and_then(|it| it.rules).unwrap_or(SlicingRules::Open);
        // A closed slicing with no slices forbids every item. It does not on a slice, where it is
        // only a copy, nor on a choice, which snapshots close without listing its type slices.
        let forbids_all = rules == SlicingRules::Closed && inherited.is_none() && !node.is_choice();
        if node.slices.is_empty() && !forbids_all {
            return Ok(None);
        }
        let mut discriminators = inherited.unwrap_or_default().to_vec();
        for own in stated.iter().flat_map(|it| &it.discriminators) {
            if !discriminators.contains(&own) {
                discriminators.push(own);
            }
        }
        let settled = match inherited {
            Some(inherited) => self.stated_tests(node, inherited, &[]),
            None => Vec::new(),
        };
        let mut slices = Vec::new();
        for (index, slice) in node.slices.iter().enumerate() {
            let mut tests = self.tests(slice, &discriminators, &node.slices[..index]);
            // An item is tried against reslices only once it has passed the tests of their slice.
            if tests.iter().any(|test| !settled.contains(test)) {
                tests.retain(|test| !settled.contains(test));
            } else {
                tests = vec![Discriminator::new(&[], Test::Conforms)];
            }
            let element = self.element(slice, Some(&discriminators))?;
            slices.push(Slice::new(slice.slice_name(), element, leak_all(tests)));
        }
        slices.sort_by_key(|slice| is_default(slice.name));
        let is_ordered = stated.is_some_and(|it| it.is_ordered == Some(true));
        Ok(Some(leak(
            Slicing::new(rules, slices.leak()).is_ordered(is_ordered),
        )))
    }

    /// The tests of a slice, of which there is at least one.
    fn tests(
        self,
        slice: &'static Node,
        discriminators: &[&'static load::Discriminator],
        earlier: &[Node],
    ) -> Vec<Discriminator> {
        let on_item = |test| vec![Discriminator::new(&[], test)];
        if is_default(slice.slice_name()) {
            return on_item(Test::Default);
        }
        let mut tests = self.stated_tests(slice, discriminators, earlier);
        if tests.is_empty() && slice.is_extension() {
            tests = discriminator::resolve(self, slice, DiscriminatorKind::Value, "url");
        } else if tests.is_empty() && slice.is_choice() {
            tests = discriminator::resolve(self, slice, DiscriminatorKind::Type, "$this");
        }
        let is_by_conformance =
            |it: &&load::Discriminator| it.kind == DiscriminatorKind::Profile && it.path == "$this";
        if !tests.is_empty() {
            tests
        } else if discriminators.iter().all(is_by_conformance) {
            on_item(Test::Conforms)
        } else {
            let paths: Vec<_> = discriminators.iter().map(|it| it.path.as_str()).collect();
            let (name, paths) = (slice.slice_name(), paths.join("` or `"));
            vec![unknown(format!(
                "the slice {name} sets nothing at `{paths}`"
            ))]
        }
    }

    fn stated_tests(
        self,
        slice: &'static Node,
        discriminators: &[&'static load::Discriminator],
        earlier: &[Node],
    ) -> Vec<Discriminator> {
        let mut tests = Vec::new();
        for load::Discriminator { kind, path } in discriminators {
            let found = match kind {
                DiscriminatorKind::Position => vec![position(slice, earlier)],
                _ => discriminator::resolve(self, slice, *kind, path),
            };
            for test in found {
                if !tests.contains(&test) {
                    tests.push(test);
                }
            }
        }
        tests
    }
}

fn is_default(slice_name: &str) -> bool {
    slice_name.rsplit('/').next() == Some(DEFAULT)
}

fn position(slice: &Node, earlier: &[Node]) -> Discriminator {
    if let Some(varying) = earlier.iter().find(|it| it.min() != it.max()) {
        let name = varying.slice_name();
        return unknown(format!(
            "slices go by position, but the size of {name} varies"
        ));
    }
    let start = earlier.iter().map(Node::max).fold(0, u32::saturating_add);
    let end = start.saturating_add(slice.max());
    Discriminator::new(&[], Test::Position { start, end })
}
