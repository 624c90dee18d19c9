//! A list of elements as a tree, and back.
//!
//! As in the reference implementation, an element belongs to the slice that was named last above
//! it. Ids, which may be absent or stale, only fill in what the list leaves out.

use std::collections::HashSet;

use super::{DEPTH_LIMIT, SIBLINGS_LIMIT};
use crate::Error;
use crate::load::ElementDefinition;

/// An element with its children and its slices.
#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    /// Only the last part of its path counts until the tree is flattened.
    pub element: Box<ElementDefinition>,
    /// Its index in the differential. `None` when that only implies it, or does not mention it.
    pub position: Option<usize>,
    pub children: Vec<Node>,
    /// Reslices too: they are told by the `/` in their names.
    pub slices: Vec<Node>,
}

/// One part of an element's id.
#[derive(Clone, Default)]
struct Step<'a> {
    name: &'a str,
    slice: Option<&'a str>,
    /// What ids call the slice, which old tools spell differently from its name.
    label: Option<&'a str>,
    /// Whether an element of the list opened the slice, and not just an id.
    is_stated: bool,
}

impl Node {
    pub fn named(path: &str) -> Node {
        let mut node = Node::default();
        node.element.path = path.into();
        node
    }

    /// The elements of a snapshot, or any one of them followed by its descendants.
    pub fn from_snapshot(elements: &[ElementDefinition]) -> Result<Node, Error> {
        let root = elements.first().map_or("", |it| &it.path);
        let mut root = Node::from_list(root, elements, &HashSet::new())?;
        root.settle()?;
        Ok(root)
    }

    /// The elements of a differential, with those that it leaves out put in.
    pub fn from_differential(
        root: &str,
        elements: &[ElementDefinition],
        known_slices: &HashSet<String>,
    ) -> Result<Node, Error> {
        Node::from_list(root, elements, known_slices)
    }

    fn from_list(
        root_path: &str,
        elements: &[ElementDefinition],
        known_slices: &HashSet<String>,
    ) -> Result<Node, Error> {
        let mut root = Node::named(root_path);
        let mut previous = Vec::new();
        for (position, element) in elements.iter().enumerate() {
            let refuse = |cause: String| Error::new(cause).at(label(element));
            let steps = steps(element, root_path, &previous, known_slices).map_err(refuse)?;
            let node = steps.iter().try_fold(&mut root, Node::step);
            let node = node.ok_or_else(|| {
                refuse(format!(
                    "one element has more than the limit of {SIBLINGS_LIMIT} children or slices"
                ))
            })?;
            if node.position.replace(position).is_some() {
                return Err(refuse(
                    "the element is listed twice; each slice needs a `sliceName` of its own".into(),
                ));
            }
            let id = std::mem::take(&mut node.element.id);
            *node.element = ElementDefinition {
                id,
                ..element.clone()
            };
            previous = steps;
        }
        // STU3 tools put the profile's name there.
        root.element.slice_name = None;
        root.element.id = root_path.into();
        Ok(root)
    }

    fn step(&mut self, step: &Step) -> Option<&mut Node> {
        let parent = if self.element.id.is_empty() {
            &self.element.path
        } else {
            &self.element.id
        };
        let child = find_or_add(
            &mut self.children,
            |it| it.name() == step.name,
            || {
                let mut child = Node::named(&format!("{}.{}", self.element.path, step.name));
                child.element.id = format!("{parent}.{}", step.name);
                child
            },
        )?;
        let Some(name) = step.slice else {
            return Some(child);
        };
        find_or_add(
            &mut child.slices,
            |it| it.slice_name() == name,
            || {
                let mut slice = Node::named(&child.element.path);
                slice.element.id = format!("{}:{name}", child.element.id);
                slice.element.slice_name = Some(name.into());
                slice
            },
        )
    }

    /// In a snapshot, the first slice of an element that is not itself listed stands in its place.
    fn settle(&mut self) -> Result<(), Error> {
        if self.position.take().is_none() {
            if self.slices.is_empty() {
                let error =
                    Error::new("the snapshot lists children of this element, but not the element");
                return Err(error.at(&self.element.id));
            }
            let first = self.slices.remove(0);
            (self.element, self.children) = (first.element, first.children);
        }
        self.children
            .iter_mut()
            .chain(&mut self.slices)
            .try_for_each(Node::settle)
    }

    pub fn name(&self) -> &str {
        self.element.name()
    }

    /// Empty unless it is a slice.
    pub fn slice_name(&self) -> &str {
        self.element.slice_name.as_deref().unwrap_or_default()
    }

    pub fn size(&self) -> usize {
        1 + self
            .children
            .iter()
            .chain(&self.slices)
            .map(Node::size)
            .sum::<usize>()
    }

    pub fn height(&self) -> usize {
        let children = self.children.iter().map(|it| it.height() + 1);
        children
            .chain(self.slices.iter().map(Node::height))
            .max()
            .unwrap_or(0)
    }

    pub fn visit(&mut self, visit: &mut impl FnMut(&mut Node)) {
        visit(self);
        self.children
            .iter_mut()
            .chain(&mut self.slices)
            .for_each(|it| it.visit(visit));
    }

    /// The elements in a snapshot's order with their ids and paths, each with its `position`.
    pub fn flatten(self) -> Vec<(ElementDefinition, Option<usize>)> {
        let mut elements = Vec::with_capacity(self.size());
        self.flatten_into(&mut elements, "", "");
        elements
    }

    fn flatten_into(
        mut self,
        elements: &mut Vec<(ElementDefinition, Option<usize>)>,
        id_prefix: &str,
        path_prefix: &str,
    ) {
        let path = format!("{path_prefix}{}", self.name());
        let id = match self.slice_name() {
            "" => format!("{id_prefix}{}", self.name()),
            slice => format!("{id_prefix}{}:{slice}", self.name()),
        };
        let below = (!self.children.is_empty()).then(|| (format!("{id}."), format!("{path}.")));
        (self.element.id, self.element.path) = (id, path);
        elements.push((*self.element, self.position));
        if let Some((id, path)) = below {
            self.children
                .into_iter()
                .for_each(|it| it.flatten_into(elements, &id, &path));
        }
        self.slices
            .into_iter()
            .for_each(|it| it.flatten_into(elements, id_prefix, path_prefix));
    }
}

/// An error at an element of the differential.
pub(super) fn refusal(at: &Node, cause: impl Into<String>) -> Error {
    Error::new(cause.into()).at(&at.element.id)
}

/// What a message calls an element as it was written.
pub(super) fn label(element: &ElementDefinition) -> &str {
    if element.id.is_empty() {
        &element.path
    } else {
        &element.id
    }
}

fn find_or_add(
    nodes: &mut Vec<Node>,
    is_it: impl Fn(&Node) -> bool,
    make: impl FnOnce() -> Node,
) -> Option<&mut Node> {
    let index = nodes.iter().rposition(is_it).unwrap_or_else(|| {
        nodes.push(make());
        nodes.len() - 1
    });
    (index < SIBLINGS_LIMIT).then(|| &mut nodes[index])
}

/// The way from the root to `element`, given the way to the element before it.
fn steps<'a>(
    element: &'a ElementDefinition,
    root: &str,
    previous: &[Step<'a>],
    known_slices: &HashSet<String>,
) -> Result<Vec<Step<'a>>, String> {
    let path = &element.path;
    let below = path
        .strip_prefix(root)
        .filter(|it| it.is_empty() || it.starts_with('.'));
    let below = below.ok_or_else(|| format!("the path {path} must start with {root}"))?;
    let names: Vec<&str> = below.split('.').skip(1).collect();
    if names.iter().any(|name| name.is_empty()) {
        return Err(format!("the path {path} has an empty part"));
    }
    if names.len() > DEPTH_LIMIT {
        return Err(format!(
            "the path is deeper than the limit of {DEPTH_LIMIT} levels"
        ));
    }
    if element
        .slice_name
        .as_ref()
        .is_some_and(|name| name.is_empty())
    {
        return Err("its `sliceName` is empty".into());
    }
    let mut labels = element.id.split('.').skip(root.split('.').count());
    let mut is_on_previous = true;
    let mut steps = Vec::with_capacity(names.len());
    for (depth, &name) in names.iter().enumerate() {
        let label = labels
            .next()
            .and_then(|it| it.strip_prefix(name)?.strip_prefix(':'));
        let open = previous
            .get(depth)
            .filter(|it| is_on_previous && it.name == name);
        let stays = |open: &&Step| match label {
            Some(other) => {
                label == open.label || label == open.slice || !known_slices.contains(other)
            }
            None => open.is_stated,
        };
        steps.push(if depth + 1 == names.len() {
            Step {
                name,
                slice: element.slice_name.as_deref(),
                label,
                is_stated: true,
            }
        } else if let Some(open) = open.filter(stays) {
            open.clone()
        } else {
            is_on_previous = false;
            Step {
                name,
                slice: label.filter(|it| known_slices.contains(*it)),
                label,
                is_stated: label.is_none(),
            }
        });
    }
    Ok(steps)
}
