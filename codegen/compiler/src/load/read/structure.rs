//! Reads a StructureDefinition.

use super::*;
use crate::Release;
use crate::load::{Context, ElementDefinition, Origin, StructureDefinition, StructureKind};

const KINDS: &[(&str, StructureKind)] = &[
    ("primitive-type", StructureKind::PrimitiveType),
    ("complex-type", StructureKind::ComplexType),
    ("resource", StructureKind::Resource),
    ("logical", StructureKind::Logical),
];

type MakeContext = fn(String) -> Context;

const CONTEXTS: &[(&str, MakeContext)] = &[
    ("element", Context::Element),
    ("extension", Context::Extension),
    ("fhirpath", Context::FhirPath),
];

pub fn structure(
    node: Node,
    origin: Origin,
    url: &str,
    version: Option<String>,
    release: Release,
) -> Read<StructureDefinition> {
    object(node)?;
    if url.is_empty() {
        return Err(fault(node, "`url` is missing"));
    }
    let differential = elements(node, "differential", url)?;
    let snapshot = elements(node, "snapshot", url)?;
    let base_definition = optional(node, "baseDefinition", string)?;
    let kind = required(node, "kind", |kind| one_of(kind, KINDS))?;
    // STU3's logical models have no `type`.
    let root = snapshot
        .first()
        .or(differential.first())
        .and_then(|it| it.path.split('.').next());
    let type_name = optional(node, "type", string)?.or(root.map(String::from));
    let type_name = type_name.ok_or_else(|| fault(node, "`type` is missing"))?;
    let is_constraint = |it| one_of(it, &[("constraint", true), ("specialization", false)]);
    let is_constraint = optional(node, "derivation", is_constraint)?;
    Ok(StructureDefinition {
        origin,
        release,
        url: url.into(),
        version,
        id: text(node, "id")?,
        name: text(node, "name")?,
        title: optional(node, "title", string)?,
        description: optional(node, "description", string)?,
        kind,
        is_abstract: optional(node, "abstract", boolean)?.unwrap_or(false),
        type_name,
        is_constraint: is_constraint
            .unwrap_or(base_definition.is_some() && kind != StructureKind::Logical),
        base_definition,
        contexts: list(node, "context", |it| context(it, node))?.concat(),
        context_invariants: list(node, "contextInvariant", string)?,
        imposed_profiles: imposed_profiles(node)?,
        inherited_obligations: extension_texts(node, "inherit-obligations")?,
        is_converted: optional(node, "fhirVersion", string)?
            .is_some_and(|it| Release::from_version(&it) != Some(release)),
        differential,
        snapshot,
    })
}

/// An instance conforms to an additional base as it does to an imposed profile.
fn imposed_profiles(structure: Node) -> Read<Vec<String>> {
    let mut imposed = extension_texts(structure, "structuredefinition-imposeProfile")?;
    for base in extension_texts(structure, "structuredefinition-additionalBase")? {
        if !imposed.contains(&base) {
            imposed.push(base);
        }
    }
    Ok(imposed)
}

fn elements(structure: Node, key: &str, url: &str) -> Read<Vec<ElementDefinition>> {
    let read = |view| list(object(view)?, "element", |it| element::element(it, url));
    Ok(optional(structure, key, read)?.unwrap_or_default())
}

/// STU3 has a list of strings, some of them lists in turn, and one `contextType` for all.
fn context(node: Node, structure: Node) -> Read<Vec<Context>> {
    let Some(text) = node.as_str() else {
        let kind = required(object(node)?, "type", |kind| one_of(kind, CONTEXTS))?;
        return Ok(vec![kind(required(node, "expression", string)?)]);
    };
    let is_in_extension = structure
        .get("contextType")
        .is_some_and(|it| it.is_str("extension"));
    let contexts = text.split(',').map(|it| match it.trim() {
        "*" | "Any" => Context::Element("Element".into()),
        url if is_in_extension && url.contains(':') => Context::Extension(url.into()),
        path => Context::Element(path.into()),
    });
    Ok(contexts.collect())
}
