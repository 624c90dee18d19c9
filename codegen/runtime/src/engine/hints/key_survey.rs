//! Looks at a resource's keys alone, to tell misspelt ones and those of another release.

use super::spelling::closest;
use crate::engine::instance::children::{Child, find_child, keys_of};
use crate::json::{self, Node};
use crate::tables::{Catalog, Element, Kind};

/// A member of an object, and what core says of its key.
#[derive(Clone, Copy)]
pub struct Key<'t> {
    /// The member's value.
    pub node: Node<'t>,
    /// Whether the key names an element.
    pub is_known: bool,
    parent: &'static Element,
}

impl Key<'_> {
    /// The key that this one was meant to be: a few edits away, or else longer or shorter.
    pub fn nearest(&self) -> Option<String> {
        let found = self.node.key();
        let keys = Vec::from_iter(self.parent.children.iter().flat_map(|it| keys_of(it)));
        let keys = keys.iter().map(String::as_str);
        let extended = keys.clone().filter(|it| found.starts_with(it));
        let mut cut_short = keys.clone().filter(|it| it.starts_with(found));
        closest(found, &mut { keys })
            .or(extended.max_by_key(|it| it.len()))
            .or(cut_short.next().filter(|_| found.len() > 2))
            .map(String::from)
    }
}

/// Whether `accepts` holds for each key, in the resources inside too. What an unknown key holds is
/// not looked at, and a resource of an unknown type is never accepted.
pub fn all_keys<'t>(
    resource: Node<'t>,
    catalog: &dyn Catalog,
    accepts: &mut dyn FnMut(Key<'t>) -> bool,
) -> bool {
    let type_name = resource.get("resourceType").and_then(Node::as_str);
    let core = type_name.and_then(|it| catalog.resource(it));
    let mut members = resource.values().filter(|it| it.key() != "resourceType");
    core.is_some_and(|core| members.all(|it| member(it, core.root(), catalog, accepts)))
}

fn member<'t>(
    node: Node<'t>,
    parent: &'static Element,
    catalog: &dyn Catalog,
    accepts: &mut dyn FnMut(Key<'t>) -> bool,
) -> bool {
    let child = find_child(parent, node.key().strip_prefix('_').unwrap_or(node.key()));
    let child = child.filter(|it| it.of_type.is_some() || !it.element.is_choice);
    let is_known = child.is_some();
    let key = Key {
        node,
        is_known,
        parent,
    };
    let values = node.items().chain([node]);
    let mut objects = values.filter(|it| it.kind() == json::Kind::Object);
    accepts(key) && child.is_none_or(|it| objects.all(|node| object(node, &it, catalog, accepts)))
}

fn object<'t>(
    node: Node<'t>,
    child: &Child,
    catalog: &dyn Catalog,
    accepts: &mut dyn FnMut(Key<'t>) -> bool,
) -> bool {
    let referenced = child.element.content_reference.and_then(|it| it.get());
    let element = referenced.unwrap_or(child.element);
    let parent = match child.of_type.and_then(|it| it.structure.get()) {
        _ if !element.children.is_empty() => element,
        Some(of_type) if of_type.kind == Kind::Resource => return all_keys(node, catalog, accepts),
        Some(of_type) => of_type.root(),
        None => return true,
    };
    node.values().all(|it| member(it, parent, catalog, accepts))
}
