//! What an element's type brings: its children, and the root of its profile.

use std::sync::Arc;

use super::choice::codes;
use super::generator::{Generator, adopt};
use super::merge::add_constraints;
use super::tree::{Node, refusal};
use super::{BASES_LIMIT, Snapshot};
use crate::Error;
use crate::load::{ElementDefinition, StructureDefinition, StructureKind, TypeProfile, TypeRef};

pub(super) type Definition = Arc<StructureDefinition>;

impl Generator<'_> {
    /// Gives `node` the children of its type, its type's profile or its contentReference.
    pub fn walk_into(&mut self, node: &mut Node, differential: &Node) -> Result<(), Error> {
        let reference = node.element.content_reference.take();
        let (source, id) = match &reference {
            Some(reference) => self.referenced(reference, differential)?,
            None => self.type_of(&node.element, differential)?,
        };
        let snapshot = self.snapshots.on_trail(&source, &self.trail)?;
        let Some(elements) = part(&snapshot, id.as_deref()) else {
            let cause = format!("{} has no element {}", source.url, id.unwrap_or_default());
            return Err(refusal(differential, cause));
        };
        let mut part = Node::from_snapshot(elements)?;
        self.count(&part, differential)?;
        adopt(&mut part, &source);
        if reference.is_some() {
            add_constraints(&mut node.element, &part.element.constraints, &source.url);
        }
        if node.element.types.is_empty() {
            node.element.types = part.element.types;
        }
        for listed in std::mem::replace(&mut node.children, part.children) {
            match node
                .children
                .iter_mut()
                .find(|it| it.name() == listed.name())
            {
                Some(child) => *child = listed,
                None => node.children.push(listed),
            }
        }
        Ok(())
    }

    fn referenced(
        &self,
        reference: &str,
        at: &Node,
    ) -> Result<(Definition, Option<String>), Error> {
        let (url, id) = reference.split_once('#').unwrap_or(("", reference));
        let source = self.library.structure_for(self.definition, url)?;
        let missing = || {
            refusal(
                at,
                format!("its contentReference {reference} names nothing that is at hand"),
            )
        };
        Ok((source.ok_or_else(missing)?, Some(id.into())))
    }

    fn type_of(
        &mut self,
        element: &ElementDefinition,
        at: &Node,
    ) -> Result<(Definition, Option<String>), Error> {
        if let Some(profile) = sole_profile(element) {
            if let Some(found) = self.library.structure_for(self.definition, &profile.url)? {
                return Ok((found, profile.element.clone()));
            }
            let advice = self
                .library
                .how_to_supply(self.definition.release, &profile.url);
            self.warn(at, format!("its type profile {} is not at hand, so its children are the plain type's; {advice}", profile.url));
        }
        let is_resource = |it: &TypeRef| {
            self.type_named(&it.code)
                .is_some_and(|it| it.kind == StructureKind::Resource)
        };
        let code = match &element.types[..] {
            [] => {
                return Err(refusal(
                    at,
                    "it has no type, so it has no children to constrain",
                ));
            }
            [only] => only.fhir_code(),
            several if several.iter().all(is_resource) => "Resource",
            several => {
                let is_common = |it: &&Node| matches!(it.name(), "id" | "extension");
                if let Some(child) = at.children.iter().find(|it| !is_common(it)) {
                    let cause = format!(
                        "its parent has several types ({}), so it can be constrained only in a slice for one of them",
                        codes(several)
                    );
                    return Err(refusal(child, cause));
                }
                "Element"
            }
        };
        let found = self
            .library
            .type_definition(self.definition.release, code)?;
        let unknown = || {
            refusal(
                at,
                format!("{} has no type {code}", self.definition.release),
            )
        };
        Ok((found.ok_or_else(unknown)?, None))
    }

    pub fn lacks_profile(&self, element: &ElementDefinition) -> bool {
        sole_profile(element).is_some_and(|it| self.named(&it.url).is_none())
    }

    /// The roots of the sole type profile and of its bases, the furthest first. Taking them from
    /// differentials lets a profile use itself, as a recursive extension does.
    pub fn profile_roots(
        &self,
        element: &ElementDefinition,
    ) -> Vec<(Definition, ElementDefinition)> {
        let profile = sole_profile(element).filter(|it| it.element.is_none());
        let mut roots = Vec::new();
        for definition in self.lineage(profile.and_then(|it| self.named(&it.url))) {
            let first = definition
                .snapshot
                .first()
                .or(definition.differential.first());
            let is_complete = !definition.snapshot.is_empty();
            roots.extend(
                first
                    .filter(|it| !it.path.contains('.'))
                    .map(|it| (definition.clone(), it.clone())),
            );
            if is_complete {
                break;
            }
        }
        roots.reverse();
        roots
    }

    /// As in the reference implementation, a slice that is added to the base's slicing is required
    /// when the root of its type's profile is.
    pub fn require_as_profile_does(&self, slice: &mut ElementDefinition) {
        let roots = self.profile_roots(slice);
        let min = roots.iter().rev().find_map(|(_, root)| root.min);
        slice.min = slice.min.max(min.min(slice.max));
    }

    pub fn is_a(&self, code: &str, ancestor: &str) -> bool {
        code == ancestor
            || self
                .lineage(self.type_named(code))
                .iter()
                .any(|it| it.type_name == ancestor || it.url == ancestor)
    }

    /// A definition and its bases, as far as they are at hand.
    pub fn lineage(&self, first: Option<Definition>) -> Vec<Definition> {
        let base = |it: &Definition| {
            self.library
                .structure_for(it, it.base_definition.as_ref()?)
                .ok()?
        };
        std::iter::successors(first, base)
            .take(BASES_LIMIT)
            .collect()
    }

    /// `None` when the definition is absent or unusable, for checks that are then skipped.
    pub fn named(&self, canonical: &str) -> Option<Definition> {
        self.library
            .structure_for(self.definition, canonical)
            .ok()?
    }

    pub fn type_named(&self, code: &str) -> Option<Definition> {
        self.library
            .type_definition(self.definition.release, code)
            .ok()?
    }
}

/// The element `id`, or else the root, with its descendants.
fn part<'a>(snapshot: &'a Snapshot, id: Option<&str>) -> Option<&'a [ElementDefinition]> {
    let start = snapshot
        .elements
        .iter()
        .position(|it| id.is_none_or(|id| it.id == id))?;
    let elements = &snapshot.elements[start..];
    let prefix = format!("{}.", elements[0].id);
    let descendants = elements[1..]
        .iter()
        .take_while(|it| it.id.starts_with(&prefix))
        .count();
    Some(&elements[..=descendants])
}

fn sole_profile(element: &ElementDefinition) -> Option<&TypeProfile> {
    match &element.types[..] {
        [TypeRef { profiles, .. }] if profiles.len() == 1 => profiles.first(),
        _ => None,
    }
}
