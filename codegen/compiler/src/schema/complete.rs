//! Fills in a tree, so that the engine can check an item against one node and nothing else.
//!
//! It reads other definitions only as snapshots, never as trees, so it cannot meet a cycle.

use std::mem;
use std::sync::Arc;

use fhir_profilegen_runtime::tables::Primitive;

use super::tree::{Node, is_backbone};
use super::{Schema, inherit, type_url};
use crate::Error;
use crate::load::{ElementDefinition, MANY, SlicingRules, StructureDefinition};
use crate::snapshot::Snapshot;

/// How many elements a definition may have once its slices hold what they inherit, which can grow
/// exponentially with their nesting.
const ELEMENTS: usize = 200_000;

pub(super) fn complete(
    schema: &Schema,
    definition: &StructureDefinition,
    root: &mut Node,
) -> Result<(), Error> {
    let mut completion = Completion {
        schema,
        elements: 0,
    };
    if Primitive::from_code(&definition.type_name).is_some() {
        completion.lift_value(root, &definition.type_name);
    }
    root.definition.types.clear();
    completion.fill_in(root);
    completion.hand_down(root)
}

struct Completion<'a> {
    schema: &'a Schema,
    elements: usize,
}

impl Completion<'_> {
    fn snapshot_of(&self, code: &str) -> Option<Arc<Snapshot>> {
        let Schema { release, .. } = *self.schema;
        self.schema.snapshots.of(release, &type_url(code)).ok()
    }

    /// Makes each list of children whole.
    fn fill_in(&self, node: &mut Node) {
        if !node.children.is_empty() {
            match node.definition.types.as_slice() {
                [] => {}
                [sole] if is_backbone(sole) => {}
                [sole] => {
                    let code = sole.fhir_code().to_owned();
                    self.add_children_of_type(node, &code);
                }
                _ => move_children_to_type_slices(node),
            }
        }
        for below in node.children.iter_mut().chain(&mut node.slices) {
            self.fill_in(below);
        }
    }

    fn add_children_of_type(&self, node: &mut Node, code: &str) {
        let Some(core) = self.snapshot_of(code) else {
            return;
        };
        let is_child = |element: &&ElementDefinition| element.path.matches('.').count() == 1;
        let mut names = core.elements.iter().filter(is_child).map(|it| it.name());
        if names.any(|name| node.child(name.trim_end_matches("[x]")).is_none())
            && let Ok(of_type) = Node::from_snapshot(&core.elements)
        {
            let mut listed = mem::take(&mut node.children);
            for mut child in of_type.children {
                match listed.iter().position(|it| it.name() == child.name()) {
                    Some(index) => child = listed.remove(index),
                    None => child.place_below(&node.definition),
                }
                node.children.push(child);
            }
            node.children.append(&mut listed);
        }
        if Primitive::from_code(code).is_some() {
            self.lift_value(node, code);
        }
    }

    /// JSON has no `value` inside a primitive, so what a profile says of it moves to the element.
    /// What core says of it is the type's format, which the engine knows.
    fn lift_value(&self, node: &mut Node, code: &str) {
        let Some(index) = node.children.iter().position(|it| it.name() == "value") else {
            return;
        };
        let mut value = node.children.remove(index).definition;
        let core = self.snapshot_of(code);
        let mut core = core.iter().flat_map(|core| &core.elements);
        let blank = ElementDefinition::default();
        let core = core.find(|it| it.name() == "value").unwrap_or(&blank);

        fn lift<T: PartialEq>(element: &mut Option<T>, value: Option<T>, core: &Option<T>) {
            if element.is_none() && value != *core {
                *element = value;
            }
        }
        node.adopt(&value.other);
        let element = &mut node.definition;
        lift(&mut element.regex, value.regex.take(), &core.regex);
        lift(&mut element.fixed, value.fixed, &core.fixed);
        lift(&mut element.pattern, value.pattern, &core.pattern);
        lift(&mut element.binding, value.binding, &core.binding);
        lift(&mut element.min_value, value.min_value, &core.min_value);
        lift(&mut element.max_value, value.max_value, &core.max_value);
        lift(&mut element.min_length, value.min_length, &core.min_length);
        lift(&mut element.max_length, value.max_length, &core.max_length);
        if value.min > core.min {
            element.must_have_value = Some(true);
        }
        if value.max == Some(0) {
            let reason = "a primitive that may not have a value is not supported";
            node.unchecked.push(reason.into());
        }
        let is_new = |it: &_| !core.constraints.contains(it) && !element.constraints.contains(it);
        value.constraints.retain(is_new);
        element.constraints.append(&mut value.constraints);
    }

    /// Gives each slice the rules of what it slices.
    fn hand_down(&mut self, node: &mut Node) -> Result<(), Error> {
        self.elements += 1;
        let mut slices = mem::take(&mut node.slices);
        let mut pending = 0;
        for slice in &mut slices {
            inherit::into_slice(self.schema, slice, node);
            pending += slice.size();
            if self.elements + pending > ELEMENTS {
                let cause =
                    format!("its slices unfold to more than the limit of {ELEMENTS} elements");
                return Err(Error::new(cause).at(&node.definition.id));
            }
        }
        node.slices = slices;
        let mut below = node.children.iter_mut().chain(&mut node.slices);
        below.try_for_each(|below| self.hand_down(below))
    }
}

/// A choice of several types can list only `id` and `extension`, which are not all the children of
/// any of them. What it says of those goes to a slice for each type.
fn move_children_to_type_slices(choice: &mut Node) {
    let children = mem::take(&mut choice.children);
    let states_a_rule = |child: &Node| {
        let base_max = if child.is_extension() { MANY } else { 1 };
        child.min() > 0 || child.max() < base_max || !child.slices.is_empty()
    };
    if !children.iter().any(states_a_rule) {
        return;
    }
    let slicing = choice.definition.slicing.as_ref();
    let is_closed = slicing.is_some_and(|it| it.rules == Some(SlicingRules::Closed));
    for allowed in &choice.definition.types {
        let mut sliced_types = choice.slices.iter().flat_map(|it| &it.definition.types);
        if !is_closed && !sliced_types.any(|it| it.code == allowed.code) {
            let mut code = allowed.code.chars();
            let initial = code.next().unwrap_or_default().to_ascii_uppercase();
            let mut slice = Node::new(ElementDefinition {
                slice_name: Some(format!("{}{initial}{}", choice.name(), code.as_str())),
                slicing: None,
                min: Some(0),
                types: vec![allowed.clone()],
                ..choice.definition.clone()
            });
            slice.place_in_slices_of(&choice.definition);
            choice.slices.push(slice);
        }
    }
    for slice in &mut choice.slices {
        for child in &children {
            if slice.child(child.name()).is_none() {
                let mut child = child.clone();
                child.place_below(&slice.definition);
                slice.children.push(child);
            }
        }
    }
}
