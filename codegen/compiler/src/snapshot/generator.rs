//! Walks a differential beside a copy of its base, and changes the copy.

use std::collections::HashSet;
use std::sync::Arc;

use super::tree::{Node, label, refusal};
use super::{DEPTH_LIMIT, ELEMENTS_LIMIT, Snapshot, Snapshots, Trail, choice};
use crate::load::{Base, ElementDefinition, Library, MANY, StructureDefinition};
use crate::{Error, Warning};

/// A snapshot as a tree, and what was amiss on the way.
pub(super) struct Generated {
    pub root: Node,
    /// What the reference implementation refuses, though its meaning is plain.
    pub lapses: Vec<Error>,
    pub widenings: Vec<Error>,
    pub warnings: Vec<Warning>,
}

pub(super) struct Generator<'a> {
    pub snapshots: &'a Snapshots,
    pub library: &'a Library,
    pub definition: &'a StructureDefinition,
    base: &'a Snapshot,
    pub trail: Trail,
    /// Whether the walk is inside a type whose profile is not at hand.
    pub is_in_missing_profile: bool,
    /// Whether the walk is among a slice's own elements, and has not gone on into a type.
    pub is_in_slice: bool,
    pub widenings: Vec<Error>,
    added: usize,
    lapses: Vec<Error>,
    warnings: Vec<Warning>,
}

impl Generator<'_> {
    pub fn run(
        snapshots: &Snapshots,
        definition: &Arc<StructureDefinition>,
        base: &Snapshot,
        trail: &Trail,
    ) -> Result<Generated, Error> {
        let mut generator = Generator {
            snapshots,
            library: &snapshots.library,
            definition,
            base,
            trail: trail.clone(),
            is_in_missing_profile: false,
            is_in_slice: false,
            widenings: Vec::new(),
            added: 0,
            lapses: Vec::new(),
            warnings: Vec::new(),
        };
        generator.trail.definitions.push(definition.clone());
        let root = generator
            .root()
            .map_err(|it| it.in_file(&definition.origin.file))?;
        Ok(Generated {
            root,
            lapses: generator.lapses,
            widenings: generator.widenings,
            warnings: generator.warnings,
        })
    }

    fn root(&mut self) -> Result<Node, Error> {
        let (definition, base) = (self.definition, &self.base.definition);
        let mut root = Node::from_snapshot(&self.base.elements)?;
        adopt(&mut root, base);
        if !definition.is_constraint {
            let first = definition
                .differential
                .first()
                .map_or(&definition.type_name, |it| &it.path);
            root.element.path = first.split('.').next().unwrap_or(first).into();
            root.element.base = None;
        } else if definition.type_name != base.type_name {
            let (own, url, other) = (&definition.type_name, &base.url, &base.type_name);
            return Err(Error::new(format!(
                "it constrains the type {own}, but its base {url} is of the type {other}"
            )));
        }
        self.inherit_obligations(&mut root)?;
        let differential = Node::from_differential(
            &root.element.path,
            &definition.differential,
            &self.known_slices(&self.base.elements),
        )?;
        let mut strays = Vec::new();
        self.stray_labels(&differential, &mut strays);
        self.warnings.append(&mut strays);
        if differential.element.slicing.is_some() {
            self.lapse(&differential, "the root element cannot be sliced");
        }
        self.constrain(&mut root, &differential)?;
        root.element.slicing = None;
        if root.height() > DEPTH_LIMIT {
            return Err(too_deep());
        }
        if !definition.is_constraint {
            root.visit(&mut |node| complete_base(&mut node.element));
        }
        Ok(root)
    }

    /// Marks as must-support what the obligation profiles that it names do.
    fn inherit_obligations(&self, root: &mut Node) -> Result<(), Error> {
        for url in &self.definition.inherited_obligations {
            let profile = self.library.structure_for(self.definition, url)?;
            let peer = profile.filter(|it| it.base_definition == self.definition.base_definition);
            let marked = peer
                .iter()
                .flat_map(|it| &it.differential)
                .filter(|it| it.must_support == Some(true));
            let ids: HashSet<&str> = marked.map(label).collect();
            root.visit(&mut |node| {
                if ids.contains(node.element.id.as_str()) {
                    node.element.must_support = Some(true);
                }
            });
        }
        Ok(())
    }

    /// Applies what `differential` says of one element and its children, but not of its slices.
    pub fn constrain(&mut self, node: &mut Node, differential: &Node) -> Result<(), Error> {
        node.position = differential.position;
        self.merge(&mut node.element, differential)?;
        if differential.children.is_empty() {
            return Ok(());
        }
        if self.trail.depth >= DEPTH_LIMIT {
            return Err(too_deep().at(&differential.element.id));
        }
        self.trail.depth += 1;
        let outer = (self.is_in_missing_profile, self.is_in_slice);
        // Children that were listed for a wider type lack those of the type that is left.
        let is_unlisted =
            |stated: &Node| !node.children.iter().any(|it| it.name() == stated.name());
        let has_narrowed =
            node.element.types.len() == 1 && differential.children.iter().any(is_unlisted);
        if (node.children.is_empty() || has_narrowed) && node.element.path.contains('.') {
            self.is_in_slice &= !node.children.is_empty();
            self.walk_into(node, differential)?;
        }
        self.is_in_missing_profile |= self.lacks_profile(&node.element);
        for child in choice::group(&node.children, &differential.children, self.is_in_slice)? {
            let index = match self.find_child(node, &child) {
                Some(index) => index,
                None => self.add_child(node, &child)?,
            };
            self.constrain_with_slices(&mut node.children[index], &child)?;
        }
        (self.is_in_missing_profile, self.is_in_slice) = outer;
        self.trail.depth -= 1;
        Ok(())
    }

    /// Like the reference implementation, this overlooks a `[x]` too many or too few.
    fn find_child(&mut self, parent: &Node, child: &Node) -> Option<usize> {
        let stem = |node: &Node| node.name().trim_end_matches("[x]").to_owned();
        let exact = parent
            .children
            .iter()
            .position(|it| it.name() == child.name());
        exact.or_else(|| {
            let index = parent
                .children
                .iter()
                .position(|it| stem(it) == stem(child))?;
            self.warn(
                child,
                format!(
                    "the base calls this element `{}`",
                    parent.children[index].name()
                ),
            );
            Some(index)
        })
    }

    /// Only the definition of a new type has elements that its base lacks.
    fn add_child(&mut self, parent: &mut Node, child: &Node) -> Result<usize, Error> {
        if self.definition.is_constraint {
            let names: Vec<&str> = parent.children.iter().map(Node::name).collect();
            let cause = format!(
                "the base {} has no element `{}` here; it has {}",
                self.base.definition.url,
                child.name(),
                names.join(", ")
            );
            let mut stated = child;
            while let (None, Some(below)) = (
                stated.position,
                stated.children.first().or(stated.slices.first()),
            ) {
                stated = below;
            }
            return Err(refusal(stated, cause));
        }
        let mut new = Node::named(&child.element.path);
        new.element.content_reference = child.element.content_reference.clone();
        new.element.representation = child.element.representation.clone();
        make_absolute(&mut new.element, &self.definition.url);
        parent.children.push(new);
        Ok(parent.children.len() - 1)
    }

    /// Counts a part that is copied in, since slices within slices multiply.
    pub fn count(&mut self, part: &Node, differential: &Node) -> Result<(), Error> {
        self.added += part.size();
        match self.added > ELEMENTS_LIMIT {
            true => Err(refusal(
                differential,
                format!("the snapshot grows past the limit of {ELEMENTS_LIMIT} elements"),
            )),
            false => Ok(()),
        }
    }

    pub fn lapse(&mut self, at: &Node, cause: impl Into<String>) {
        let lapse = refusal(at, cause).in_file(&self.definition.origin.file);
        if self.lapses.last() != Some(&lapse) {
            self.lapses.push(lapse);
        }
    }

    pub fn warn(&mut self, at: &Node, cause: impl Into<String>) {
        self.warnings.push(
            refusal(at, cause)
                .in_file(&self.definition.origin.file)
                .into(),
        );
    }
}

fn too_deep() -> Error {
    Error::new(format!(
        "its elements, with those of their type profiles, are deeper than the limit of {DEPTH_LIMIT} levels"
    ))
}

/// Prepares elements of `source` to be copied into another definition: fills in each `base`, and
/// makes content references absolute.
pub(super) fn adopt(part: &mut Node, source: &StructureDefinition) {
    let type_url = match source.is_constraint && !source.type_name.contains(':') {
        true => format!(
            "http://hl7.org/fhir/StructureDefinition/{}",
            source.type_name
        ),
        false if source.is_constraint => source.type_name.clone(),
        false => source.url.clone(),
    };
    part.visit(&mut |node| {
        complete_base(&mut node.element);
        // Old snapshots point a contentReference at a slice, which the type does not have.
        let is_to_slice = node
            .element
            .content_reference
            .as_ref()
            .is_some_and(|it| it.starts_with('#') && it.contains(':'));
        make_absolute(
            &mut node.element,
            if is_to_slice { &source.url } else { &type_url },
        );
        for constraint in &mut node.element.constraints {
            constraint.source.get_or_insert_with(|| source.url.clone());
        }
    });
}

/// A contentReference means the element as its type defines it, not as a profile constrains it.
fn make_absolute(element: &mut ElementDefinition, type_url: &str) {
    if let Some(reference) = element
        .content_reference
        .as_mut()
        .filter(|it| it.starts_with('#'))
    {
        reference.insert_str(0, type_url);
    }
}

fn complete_base(element: &mut ElementDefinition) {
    element.base.get_or_insert_with(|| Base {
        path: element.path.clone(),
        min: element.min.unwrap_or(0),
        max: element.max.unwrap_or(MANY),
    });
}
