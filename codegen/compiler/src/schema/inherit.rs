//! Adds the rules of a sliced element to one of its slices.
//!
//! An item must meet both, and a snapshot need not repeat the first in the second: a derived profile
//! may constrain `agent.who` after its parent has defined `agent:user`. Each rule that results is the
//! stricter of the two. Where neither is, the slice keeps its own and the other is not checked.

use std::cmp;

use super::catalog::is_abstract_resource;
use super::tree::Node;
use super::{Schema, binding, without_version};
use crate::load::{Constraint, Json, SlicingRules, TypeRef, TypedValue};
use crate::pattern;

pub(super) fn into_slice(schema: &Schema, slice: &mut Node, sliced: &Node) {
    if slice.max() == 0 && slice.is_choice() {
        // It forbids a type, which the choice may no longer list.
        return;
    }
    // `min` counts the items of all slices together, so no one slice has to meet it.
    let min = slice.definition.min;
    add_rules(schema, slice, sliced);
    slice.definition.min = min;
}

/// Whether two constraints are one, though one copy may have been corrected or reworded.
pub(super) fn is_same_rule(a: &Constraint, b: &Constraint) -> bool {
    a.key == b.key && (a.human == b.human || a.expression == b.expression)
}

fn add_rules(schema: &Schema, node: &mut Node, general: &Node) {
    let (own, other) = (&mut node.definition, &general.definition);
    own.min = own.min.max(other.min);
    own.max = least(own.max, other.max);
    own.min_length = own.min_length.max(other.min_length);
    own.max_length = least(own.max_length, other.max_length);
    own.must_have_value = own.must_have_value.max(other.must_have_value);
    own.must_support = own.must_support.max(other.must_support);
    own.is_modifier = own.is_modifier.max(other.is_modifier);
    if own.base.is_none() {
        own.base.clone_from(&other.base);
    }
    if own.value_alternatives.is_empty() {
        own.value_alternatives.clone_from(&other.value_alternatives);
    }
    if own.types.is_empty() && own.content_reference.is_none() {
        own.types.clone_from(&other.types);
        own.content_reference.clone_from(&other.content_reference);
    }
    for constraint in &other.constraints {
        if !own
            .constraints
            .iter()
            .any(|it| is_same_rule(it, constraint))
        {
            own.constraints.push(constraint.clone());
        }
    }
    if let Some(general) = &other.binding {
        binding::add(own.binding.get_or_insert_default(), general);
    }
    let outcomes = [
        ("types", narrow_types(schema, &mut own.types, &other.types)),
        ("pattern", add_pattern(&mut own.pattern, &other.pattern)),
        ("fixed value", adopt(&mut own.fixed, &other.fixed)),
        ("regex", adopt(&mut own.regex, &other.regex)),
        (
            "minValue",
            add_bound(&mut own.min_value, &other.min_value, cmp::Ordering::Greater),
        ),
        (
            "maxValue",
            add_bound(&mut own.max_value, &other.max_value, cmp::Ordering::Less),
        ),
    ];
    let conflicts = outcomes.iter().filter(|(_, is_combined)| !is_combined);
    let conflicts = conflicts.map(|(rule, _)| {
        format!(
            "the {rule} of {} cannot be combined with the slice's",
            other.id
        )
    });
    for reason in conflicts.chain(general.unchecked.iter().cloned()) {
        if !node.unchecked.contains(&reason) {
            node.unchecked.push(reason);
        }
    }
    for other in general.adopted.iter().chain([&general.definition.other]) {
        node.adopt(other);
    }
    add_children(schema, node, general);
}

fn add_children(schema: &Schema, node: &mut Node, general: &Node) {
    let code = |node: &Node| node.sole_type().map(|it| it.code.clone());
    if node.children.is_empty() && code(node).zip(code(general)).is_some_and(|(a, b)| a != b) {
        return;
    }
    for general_child in &general.children {
        let mut children = node.children.iter_mut();
        if let Some(child) = children.find(|it| it.name() == general_child.name()) {
            add_rules(schema, child, general_child);
            add_slices(schema, child, general_child);
        } else {
            let mut child = general_child.clone();
            child.place_below(&node.definition);
            node.children.push(child);
        }
    }
}

fn add_slices(schema: &Schema, node: &mut Node, general: &Node) {
    let discriminators = |node: &Node| Some(node.definition.slicing.clone()?.discriminators);
    if let (Some(own), Some(other)) = (discriminators(node), discriminators(general))
        && !other
            .iter()
            .all(|it| own.iter().any(|own| own.path == it.path))
        && !general.slices.is_empty()
    {
        let id = &general.definition.id;
        let reason = format!("the slicing of {id} cannot be combined with the slice's");
        return node.unchecked.push(reason);
    }
    if let Some(other) = &general.definition.slicing {
        let own = node.definition.slicing.get_or_insert_with(|| other.clone());
        own.is_ordered = own.is_ordered.max(other.is_ordered);
        if other.rules == Some(SlicingRules::Closed) || own.rules == Some(SlicingRules::Open) {
            own.rules = other.rules;
        }
    }
    for general_slice in &general.slices {
        let mut slices = node.slices.iter_mut();
        if let Some(slice) = slices.find(|it| it.slice_name() == general_slice.slice_name()) {
            add_rules(schema, slice, general_slice);
            add_slices(schema, slice, general_slice);
        } else if !node.is_choice() || shares_a_type(node, general_slice) {
            let mut slice = general_slice.clone();
            slice.place_in_slices_of(&node.definition);
            node.slices.push(slice);
        }
    }
}

fn shares_a_type(a: &Node, b: &Node) -> bool {
    let mut types = a.definition.types.iter();
    types.any(|a| b.definition.types.iter().any(|b| a.code == b.code))
}

fn least(a: Option<u32>, b: Option<u32>) -> Option<u32> {
    a.into_iter().chain(b).min()
}

/// Takes `other` in place of nothing. False when there are two that differ.
fn adopt<T: Clone + PartialEq>(own: &mut Option<T>, other: &Option<T>) -> bool {
    let Some(other) = other else { return true };
    own.get_or_insert_with(|| other.clone()) == other
}

fn add_bound(
    own: &mut Option<TypedValue>,
    other: &Option<TypedValue>,
    stricter: cmp::Ordering,
) -> bool {
    let number = |bound: &Option<TypedValue>| match &bound.as_ref()?.value {
        Json::Number(spelling) => spelling.parse::<f64>().ok(),
        _ => None,
    };
    let (Some(a), Some(b)) = (number(other), number(own)) else {
        return adopt(own, other);
    };
    if a.total_cmp(&b) == stricter {
        own.clone_from(other);
    }
    true
}

fn add_pattern(own: &mut Option<TypedValue>, other: &Option<TypedValue>) -> bool {
    match (own, other) {
        (Some(own), Some(other)) => pattern::combine(&mut own.value, &other.value),
        (own, _) => adopt(own, other),
    }
}

fn narrow_types(schema: &Schema, own: &mut Vec<TypeRef>, other: &[TypeRef]) -> bool {
    if other.is_empty() || own.is_empty() || own == other {
        return true;
    }
    let mut is_combined = true;
    let mut narrowed = Vec::new();
    for own in &*own {
        if let Some(other) = other.iter().find(|it| it.fhir_code() == own.fhir_code()) {
            let mut own = own.clone();
            is_combined &= narrow(schema, &mut own.profiles, &other.profiles, |it| &it.url);
            let targets = &other.target_profiles;
            is_combined &= narrow(schema, &mut own.target_profiles, targets, |it| it);
            if own.aggregation.is_empty() {
                own.aggregation.clone_from(&other.aggregation);
            }
            narrowed.push(own);
        } else if other.iter().any(|it| is_abstract_resource(&it.code)) {
            narrowed.push(own.clone());
        } else if is_abstract_resource(&own.code) {
            narrowed.extend_from_slice(other);
        }
    }
    if narrowed.is_empty() {
        return false;
    }
    *own = narrowed;
    is_combined
}

/// Of two lists of alternatives, keeps each profile that derives from one in the other list.
fn narrow<T: Clone + PartialEq>(
    schema: &Schema,
    own: &mut Vec<T>,
    other: &[T],
    url: fn(&T) -> &String,
) -> bool {
    if other.is_empty() || own.iter().all(|it| other.contains(it)) && !own.is_empty() {
        return true;
    }
    let is_within = |it: &&T, list: &[T]| {
        let bases = schema.lineage(url(it));
        let is_base = |base: &T| bases.iter().any(|it| it == without_version(url(base)));
        list.is_empty() || list.iter().any(is_base)
    };
    let mut narrowed: Vec<T> = own
        .iter()
        .filter(|it| is_within(it, other))
        .cloned()
        .collect();
    for profile in other.iter().filter(|it| is_within(it, own)) {
        if !narrowed.contains(profile) {
            narrowed.push(profile.clone());
        }
    }
    if narrowed.is_empty() {
        // A profile that is not at hand is reported as not checked in any case.
        return own.iter().all(|it| schema.lineage(url(it)).len() == 1);
    }
    *own = narrowed;
    true
}
