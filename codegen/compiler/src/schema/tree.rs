//! A snapshot's flat list as a tree: children below their parent, slices below what they slice and
//! reslices below their slice.
//!
//! The shape comes from paths and order, since the releases spell ids differently.

use std::iter::Peekable;
use std::slice;
use std::sync::Arc;

use super::type_url;
use crate::Error;
use crate::load::{ElementDefinition, MANY, Members, StructureDefinition, TypeRef};
use crate::snapshot::Snapshot;

/// How deeply elements and reslices may nest, together. The deepest in core is 6.
const DEPTH: usize = 64;

/// A snapshot in which every node holds all of its rules.
pub(super) struct Tree {
    pub snapshot: Arc<Snapshot>,
    pub root: Node,
}

/// An element or a slice.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub definition: ElementDefinition,
    pub children: Vec<Node>,
    pub slices: Vec<Node>,
    /// Rules that the definition has no room for, as reasons why they are not checked.
    pub unchecked: Vec<String>,
    /// The `other` members of the definitions whose rules it has taken on. Each holds beside its own.
    pub adopted: Vec<Members>,
}

impl Tree {
    pub fn definition(&self) -> &StructureDefinition {
        &self.snapshot.definition
    }
}

impl Node {
    pub fn new(definition: ElementDefinition) -> Node {
        Node {
            definition,
            children: Vec::new(),
            slices: Vec::new(),
            unchecked: Vec::new(),
            adopted: Vec::new(),
        }
    }

    /// Takes on the rules that another definition states in extensions.
    pub fn adopt(&mut self, other: &Members) {
        let has_extensions =
            |(key, _): &(String, _)| key.starts_with('_') || key.ends_with("xtension");
        if other.iter().any(has_extensions)
            && *other != self.definition.other
            && !self.adopted.contains(other)
        {
            self.adopted.push(other.clone());
        }
    }

    pub fn from_snapshot(elements: &[ElementDefinition]) -> Result<Node, Error> {
        if let Some(element) = elements.iter().find(|element| nesting(element) > DEPTH) {
            let cause = format!("elements nest deeper than the limit of {DEPTH} levels");
            return Err(Error::new(cause).at(&element.id));
        }
        let mut elements = elements.iter().peekable();
        let root = elements.next();
        let root = root.ok_or_else(|| Error::new("the snapshot has no elements"))?;
        let root = read_node(root, &mut elements);
        match elements.next() {
            Some(stray) => {
                let cause = "the snapshot does not list this element after its parent";
                Err(Error::new(cause).at(&stray.id))
            }
            None => Ok(root),
        }
    }

    /// The name without `[x]`. STU3 renames a choice that has one type left, as in `valueQuantity`.
    pub fn name(&self) -> &str {
        let base = self.definition.base.as_ref();
        let choice = base.and_then(|base| base.path.rsplit('.').next()?.strip_suffix("[x]"));
        let name = self.definition.name();
        let choice = choice.filter(|choice| name.starts_with(choice));
        choice.unwrap_or_else(|| name.trim_end_matches("[x]"))
    }

    pub fn is_choice(&self) -> bool {
        self.name() != self.definition.name()
    }

    pub fn min(&self) -> u32 {
        self.definition.min.unwrap_or(0)
    }

    pub fn max(&self) -> u32 {
        self.definition.max.unwrap_or(MANY)
    }

    pub fn slice_name(&self) -> &str {
        let name = self.definition.slice_name.as_deref();
        name.unwrap_or_else(|| self.definition.name())
    }

    /// The type, if there is only one.
    pub fn sole_type(&self) -> Option<&TypeRef> {
        match self.definition.types.as_slice() {
            [sole] => Some(sole),
            _ => None,
        }
    }

    pub fn is_extension(&self) -> bool {
        matches!(self.name(), "extension" | "modifierExtension")
    }

    pub fn child(&self, name: &str) -> Option<&Node> {
        self.children.iter().find(|child| child.name() == name)
    }

    /// The node with this id, or else the one with this path.
    pub fn find(&self, id: &str) -> Option<&Node> {
        let by_id = self.search(&|node| node.definition.id == id);
        by_id.or_else(|| self.search(&|node| node.definition.path == id))
    }

    fn search(&self, is_wanted: &dyn Fn(&Node) -> bool) -> Option<&Node> {
        let mut below = self.children.iter().chain(&self.slices);
        let here = is_wanted(self).then_some(self);
        here.or_else(|| below.find_map(|node| node.search(is_wanted)))
    }

    /// How many nodes it is made of.
    pub fn size(&self) -> usize {
        let below = self.children.iter().chain(&self.slices);
        1 + below.map(Node::size).sum::<usize>()
    }

    /// Gives it the id and path of a child of `parent`.
    pub fn place_below(&mut self, parent: &ElementDefinition) {
        let name = self.definition.name();
        let id = format!("{}.{name}", parent.id);
        self.place_at(&id, &format!("{}.{name}", parent.path), false);
    }

    /// Gives it the id and path of a slice of `sliced`.
    pub fn place_in_slices_of(&mut self, sliced: &ElementDefinition) {
        let own_name = sliced.slice_name.as_deref().unwrap_or_default();
        let id = sliced.id.strip_suffix(&format!(":{own_name}"));
        self.place_at(id.unwrap_or(&sliced.id), &sliced.path, true);
    }

    fn place_at(&mut self, id: &str, path: &str, is_slice: bool) {
        self.definition.id = match is_slice {
            true => format!("{id}:{}", self.slice_name()),
            false => id.to_owned(),
        };
        self.definition.path = path.to_owned();
        for child in &mut self.children {
            child.place_below(&self.definition);
        }
        for slice in &mut self.slices {
            slice.place_at(id, path, true);
        }
    }

    fn add_slice(&mut self, slice: Node) {
        let is_resliced = |parent: &&mut Node| {
            let rest = slice.slice_name().strip_prefix(parent.slice_name());
            rest.is_some_and(|rest| rest.starts_with('/'))
        };
        match self.slices.iter_mut().find(is_resliced) {
            Some(parent) => parent.add_slice(slice),
            None => self.slices.push(slice),
        }
    }
}

/// Whether the children of an element of this type are defined in place.
pub(super) fn is_backbone(allowed: &TypeRef) -> bool {
    matches!(allowed.code.as_str(), "BackboneElement" | "Element")
}

fn nesting(element: &ElementDefinition) -> usize {
    let reslices = element.slice_name.iter().flat_map(|name| name.matches('/'));
    let in_id = element.id.matches(['.', '/']).count();
    in_id.max(element.path.matches('.').count() + reslices.count())
}

fn read_node(
    definition: &ElementDefinition,
    rest: &mut Peekable<slice::Iter<'_, ElementDefinition>>,
) -> Node {
    let is_child = |element: &&ElementDefinition| {
        let parent = element.path.rsplit_once('.');
        parent.is_some_and(|(parent, _)| parent == definition.path)
    };
    let mut namesakes: Vec<Vec<Node>> = Vec::new();
    while let Some(child) = rest.next_if(is_child) {
        let child = read_node(child, rest);
        let mut groups = namesakes.iter_mut().rev();
        match groups.find(|group| group[0].name() == child.name()) {
            Some(group) => group.push(child),
            None => namesakes.push(vec![child]),
        }
    }
    Node {
        children: namesakes.into_iter().map(gather_slices).collect(),
        ..Node::new(definition.clone())
    }
}

/// Makes one node of an element and its slices.
fn gather_slices(mut namesakes: Vec<Node>) -> Node {
    let first = &namesakes[0];
    let is_renamed = first.is_choice() && !first.definition.path.ends_with("[x]");
    let is_slice = match (namesakes.len(), &first.definition.slice_name) {
        _ if first.definition.slicing.is_some() => false,
        // A name on an element that nothing slices only labels it.
        (1, name) => name.is_some() && first.is_extension(),
        (_, name) => name.is_some() || is_renamed,
    };
    let mut sliced = match is_slice {
        true => implied_sliced_element(&namesakes),
        false => namesakes.remove(0),
    };
    for slice in namesakes {
        sliced.add_slice(slice);
    }
    sliced
}

/// The element that a snapshot leaves out when it lists only slices.
fn implied_sliced_element(slices: &[Node]) -> Node {
    let first = &slices[0].definition;
    let mut types: Vec<TypeRef> = Vec::new();
    for TypeRef { code, .. } in slices.iter().flat_map(|slice| &slice.definition.types) {
        if !types.iter().any(|known| known.code == *code) {
            types.push(TypeRef {
                code: code.clone(),
                ..TypeRef::default()
            });
        }
    }
    let base = first.base.as_ref();
    let backbone = base.filter(|_| types.iter().any(is_backbone));
    let stem = |text: &str| {
        let parent = text.rsplit_once('.').map_or("", |(parent, _)| parent);
        let choice = if slices[0].is_choice() { "[x]" } else { "" };
        format!("{parent}.{}{choice}", slices[0].name())
    };
    Node::new(ElementDefinition {
        id: stem(&first.id),
        path: stem(&first.path),
        min: base.map(|base| base.min),
        max: base.map(|base| base.max),
        base: base.cloned(),
        content_reference: backbone.and_then(|base| {
            let (owner, _) = base.path.split_once('.')?;
            Some(format!("{}#{}", type_url(owner), base.path))
        }),
        types,
        ..ElementDefinition::default()
    })
}
