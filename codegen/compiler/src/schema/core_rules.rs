//! Puts back the rules of core that a profile leaves out or loosens.
//!
//! The engine takes core's rules from the profile alone, and a snapshot that came with a profile may
//! say anything. Slices get what is restored here when they inherit from the element they slice.

use fhir_profilegen_runtime::tables::{Catalog, Include, Membership, Primitive};

use super::tree::Node;
use super::{Schema, binding, type_url, without_version};
use crate::load::{Binding, ElementDefinition, Strength, StructureDefinition};

pub(super) fn restore(schema: &Schema, definition: &StructureDefinition, root: &mut Node) {
    if definition.is_constraint
        && !definition.origin.is_built_in
        && let Some(core) = root_of_type(schema, &definition.type_name)
    {
        restore_node(schema, root, core);
    }
}

/// This cannot recurse without end: `restore` skips the definition of a type, which is no profile.
fn root_of_type(schema: &Schema, code: &str) -> Option<&'static Node> {
    let definition = schema.library().type_definition(schema.release, code);
    if definition.ok()??.is_constraint || Primitive::from_code(code).is_some() {
        return None;
    }
    Some(&schema.tree(&type_url(code)).ok()?.root)
}

fn restore_node(schema: &Schema, node: &mut Node, core: &Node) {
    let (own, stated) = (&mut node.definition, &core.definition);
    own.min = own.min.max(stated.min);
    own.max = own.max.into_iter().chain(stated.max).min();
    add_invariants(own, stated);
    if let Some(binding) = &stated.binding {
        restore_binding(schema, own, binding);
    }
    let is_allowed = |code: &str| stated.types.iter().any(|it| it.code == code);
    if core.is_choice() && own.types.iter().any(|it| is_allowed(&it.code)) {
        own.types.retain(|it| is_allowed(&it.code));
    }
    let Some(target) = referenced(schema, core) else {
        return restore_below(schema, node, core);
    };
    // A snapshot that lists the children of a contentReference drops it, and its target's invariants.
    let own = &mut node.definition;
    let is_unfolded = own.content_reference.is_none() || !node.children.is_empty();
    if is_unfolded || !node.slices.is_empty() {
        add_invariants(own, &target.definition);
    }
    own.base = own.base.take().or_else(|| core.definition.base.clone());
    restore_below(schema, node, target);
}

/// The element of core that one of core's contentReferences names.
fn referenced(schema: &Schema, core: &Node) -> Option<&'static Node> {
    let (_, id) = core
        .definition
        .content_reference
        .as_ref()?
        .split_once('#')?;
    root_of_type(schema, id.split('.').next()?)?.find(id)
}

fn add_invariants(own: &mut ElementDefinition, core: &ElementDefinition) {
    for constraint in &core.constraints {
        if !own.constraints.iter().any(|it| it.key == constraint.key) {
            own.constraints.push(constraint.clone());
        }
    }
}

fn restore_below(schema: &Schema, node: &mut Node, core: &Node) {
    if node.definition.base.is_none() {
        node.definition.base.clone_from(&core.definition.base);
    }
    for slice in &mut node.slices {
        // A slice that lists no children inherits them later, from the element that it slices.
        if !slice.children.is_empty() || slice.definition.base.is_none() {
            restore_below(schema, slice, core);
        }
    }
    let is_listed = !node.children.is_empty();
    let lister = match node.sole_type() {
        _ if !is_listed && (node.definition.content_reference.is_some() || node.max() == 0) => None,
        Some(sole) if is_listed && core.children.is_empty() => root_of_type(schema, &sole.code),
        _ => Some(core),
    };
    for core_child in lister.iter().flat_map(|it| &it.children) {
        let mut children = node.children.iter_mut();
        if let Some(child) = children.find(|it| is_same_element(it, core_child)) {
            restore_node(schema, child, core_child);
        } else {
            let mut child = core_child.clone();
            child.place_below(&node.definition);
            node.children.push(child);
        }
    }
}

/// Without a `base`, a choice that STU3 renamed is known only by the type in its name.
fn is_same_element(own: &Node, core: &Node) -> bool {
    own.name().strip_prefix(core.name()).is_some_and(|suffix| {
        let mut types = core.definition.types.iter();
        suffix.is_empty()
            || core.is_choice() && types.any(|it| it.code.eq_ignore_ascii_case(suffix))
    })
}

/// A required binding of core holds beside the profile's, unless that is known to lie within it.
fn restore_binding(schema: &Schema, element: &mut ElementDefinition, core: &Binding) {
    let (Some(Strength::Required), Some(required)) = (core.strength, &core.value_set) else {
        return;
    };
    let own = element.binding.get_or_insert_default();
    let is_covered = own.strength == core.strength
        && (own.value_set.as_ref()).is_some_and(|own| is_within(schema, own, required));
    if !is_covered {
        let required = Binding {
            strength: core.strength,
            value_set: core.value_set.clone(),
            ..Binding::default()
        };
        binding::add(own, &required);
    }
}

fn is_within(schema: &Schema, narrower: &str, wider: &str) -> bool {
    if without_version(narrower) == without_version(wider) {
        return true;
    }
    // A value set that cannot refuse a code would add nothing but rules that are not checked.
    let is_listed = |it: &Include| matches!(it, Include::Listed { .. });
    let wider = schema.value_set(wider);
    let Some(wider) = wider.filter(|it| it.includes.iter().all(is_listed)) else {
        return true;
    };
    schema.value_set(narrower).is_some_and(|narrower| {
        narrower.includes.iter().all(|include| match *include {
            Include::Listed { system, codes } => {
                (codes.iter()).all(|(code, _)| wider.contains(system, code) != Membership::No)
            }
            Include::Unknown { .. } => false,
        })
    })
}
