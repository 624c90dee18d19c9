//! An element's types: narrowing them, what their profiles bring, and the children that they give.

use std::sync::Arc;

use super::generator::{Generator, adopt, refusal};
use super::tree::Node;
use super::{BASES_LIMIT, Snapshot};
use crate::Error;
use crate::load::{
    ElementDefinition, StructureDefinition, StructureKind, TypeProfile, TypeRef, TypedValue,
};

type Definition = Arc<StructureDefinition>;

impl Generator<'_> {
    /// Gives `node` the children of its type, its type's profile or its contentReference.
    pub fn walk_into(&mut self, node: &mut Node, differential: &Node) -> Result<(), Error> {
        let (source, id) = match node.element.content_reference.take() {
            Some(reference) => self.referenced(&reference, differential)?,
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

    /// Refuses a type that the base does not allow.
    pub fn check_type(
        &mut self,
        narrowed: &TypeRef,
        base: &[TypeRef],
        at: &Node,
    ) -> Result<(), Error> {
        let code = narrowed.fhir_code();
        let is_below = |general: &&TypeRef| {
            let is_open = |it: Definition| it.is_abstract || it.kind == StructureKind::Logical;
            self.type_named(general.fhir_code()).is_some_and(is_open)
                && self.is_a(code, general.fhir_code())
        };
        // Releases and tools disagree on which FHIR type stands for a FHIRPath system type.
        let is_same = |it: &&TypeRef| {
            it.fhir_code() == code
                || it.code == narrowed.code
                || (is_system(it) || is_system(narrowed))
                    && is_primitive(it.fhir_code())
                    && is_primitive(code)
        };
        match base
            .iter()
            .find(is_same)
            .or_else(|| base.iter().find(is_below))
        {
            Some(general) => narrowed
                .target_profiles
                .iter()
                .try_for_each(|it| self.check_target(it, &general.target_profiles, at))?,
            None if base.is_empty() => {}
            None if base.iter().any(|it| self.is_a(code, it.fhir_code())) => {
                self.lapse(
                    at,
                    format!(
                        "the type {code} is not one of the base's ({}), though it specializes one",
                        codes(base)
                    ),
                );
            }
            None => {
                return Err(refusal(
                    at,
                    format!("the type {code} is not one of the base's: {}", codes(base)),
                ));
            }
        }
        for profile in narrowed.profiles.iter().filter(|it| it.element.is_none()) {
            let found = self
                .named(&profile.url)
                .filter(|it| it.kind != StructureKind::Logical);
            if let Some(other) = found
                .as_ref()
                .map(|it| &it.type_name)
                .filter(|it| !self.is_a(it, code) && !self.is_a(code, it))
            {
                let cause = format!(
                    "the profile {} is of the type {other}, not {code}",
                    profile.url
                );
                match code {
                    // Before STU3 a reference's target was spelled `profile`, and some tools kept to it.
                    "Reference" => self.lapse(at, cause),
                    _ => return Err(refusal(at, cause)),
                }
            }
        }
        Ok(())
    }

    fn check_target(&mut self, target: &str, allowed: &[String], at: &Node) -> Result<(), Error> {
        let is_allowed = |url: &str| {
            allowed
                .iter()
                .any(|it| without_version(it) == without_version(url))
        };
        if allowed.is_empty()
            || is_allowed(target)
            || is_allowed("http://hl7.org/fhir/StructureDefinition/Resource")
        {
            return Ok(());
        }
        let lineage = self.lineage(self.named(target));
        let imposed = lineage
            .iter()
            .flat_map(|it| &it.imposed_profiles)
            .flat_map(|it| self.lineage(self.named(it)));
        let is_known = lineage
            .last()
            .is_some_and(|it| it.base_definition.is_none());
        if !is_known
            || lineage
                .iter()
                .cloned()
                .chain(imposed)
                .any(|it| is_allowed(&it.url))
        {
            return Ok(());
        }
        let cause = format!(
            "the target {target} is not derived from one of the base's: {}",
            allowed.join(", ")
        );
        let may_overlap = |url: &String| {
            self.named(url)
                .is_none_or(|it| self.is_a(&lineage[0].type_name, &it.type_name))
        };
        if !allowed.iter().any(may_overlap) {
            return Err(refusal(at, cause));
        }
        self.lapse(at, cause);
        Ok(())
    }

    /// Refuses a fixed value or a pattern that no value of the element can equal.
    pub fn check_value(
        &mut self,
        name: &str,
        value: &TypedValue,
        element: &ElementDefinition,
        at: &Node,
    ) -> Result<(), Error> {
        let mut allowed: Vec<&str> = element.types.iter().map(TypeRef::fhir_code).collect();
        if !element.path.contains('.') {
            allowed = vec![&self.definition.type_name];
        }
        let is_of_system_type = element.types.iter().any(is_system) && is_primitive(&value.code);
        if allowed.is_empty() || allowed.contains(&value.code.as_str()) || is_of_system_type {
            return Ok(());
        }
        let cause = format!(
            "`{}` does not fit the element's type: {}",
            value.key(name),
            allowed.join(", ")
        );
        let is_text = |code: &str| self.is_a(code, "string") || self.is_a(code, "uri");
        let is_akin = |code: &str| {
            self.is_a(code, &value.code)
                || self.is_a(&value.code, code)
                || is_text(code) && is_text(&value.code)
        };
        if !matches!(allowed[..], [only] if is_akin(only)) {
            return Err(refusal(at, cause));
        }
        self.lapse(at, cause);
        Ok(())
    }

    pub fn is_a(&self, code: &str, ancestor: &str) -> bool {
        code == ancestor
            || self
                .lineage(self.type_named(code))
                .iter()
                .any(|it| it.type_name == ancestor || it.url == ancestor)
    }

    /// A definition and its bases, as far as they are at hand.
    fn lineage(&self, first: Option<Definition>) -> Vec<Definition> {
        let base = |it: &Definition| {
            self.library
                .structure_for(it, it.base_definition.as_ref()?)
                .ok()?
        };
        std::iter::successors(first, base)
            .take(BASES_LIMIT)
            .collect()
    }

    /// For checks that are skipped when a definition is absent or unusable.
    fn named(&self, canonical: &str) -> Option<Definition> {
        self.library
            .structure_for(self.definition, canonical)
            .ok()?
    }

    fn type_named(&self, code: &str) -> Option<Definition> {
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

fn is_system(type_ref: &TypeRef) -> bool {
    type_ref.code != type_ref.fhir_code()
}

fn is_primitive(code: &str) -> bool {
    code.starts_with(|c: char| c.is_ascii_lowercase())
}

fn without_version(canonical: &str) -> &str {
    canonical.split_once('|').map_or(canonical, |(url, _)| url)
}

pub(super) fn codes(types: &[TypeRef]) -> String {
    types
        .iter()
        .map(TypeRef::fhir_code)
        .collect::<Vec<_>>()
        .join(", ")
}
