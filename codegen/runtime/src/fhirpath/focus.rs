//! What an evaluation starts from: an element of the instance, and the variables around it.

use crate::json::Node;
use crate::tables::{Element, Structure};

/// One element of an instance, with its definition.
#[derive(Clone, Copy)]
pub struct Focus<'t> {
    /// One item, never an array. `None` for a primitive that has only a `_field` sibling.
    pub value: Option<Node<'t>>,
    /// The object that holds a primitive's `id` and `extension`.
    pub sibling: Option<Node<'t>>,
    /// Its element, in core or in a profile. For a resource, the root of `structure`.
    pub element: &'static Element,
    /// The definition of its actual type: for a resource, of the type that `resourceType` names.
    /// Without one, its children are read as JSON spells them.
    pub structure: Option<&'static Structure>,
}

/// The variables of an evaluation. `%context` is the focus.
#[derive(Clone, Copy)]
pub struct Environment<'t> {
    pub resource: Focus<'t>,
    /// The container of a contained resource; otherwise the same as `resource`.
    pub root_resource: Focus<'t>,
    /// Set for an extension's context invariants.
    pub extension: Option<Focus<'t>>,
    /// The URL of the profile that states the invariant; may be empty.
    pub profile: &'static str,
}

impl<'t> Focus<'t> {
    /// A resource, with the core definition of its type or a profile of it.
    pub fn resource(node: Node<'t>, structure: &'static Structure) -> Self {
        Focus {
            value: Some(node),
            sibling: None,
            element: structure.root(),
            structure: Some(structure),
        }
    }
}

impl<'t> Environment<'t> {
    /// The environment of a resource that no other contains.
    pub fn new(resource: Focus<'t>) -> Self {
        Environment {
            resource,
            root_resource: resource,
            extension: None,
            profile: "",
        }
    }
}
