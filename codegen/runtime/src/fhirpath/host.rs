//! What the evaluator is given, and what it asks of the engine.

use super::Memo;
use crate::json::Node;
use crate::tables::{Catalog, Element, Slice, Structure};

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

/// What an expression may ask of the engine. An `Err` says why there is no answer, and makes the
/// invariant "not checked".
pub trait Host<'t> {
    fn catalog(&self) -> &dyn Catalog;

    /// One memo, kept for as long as the tape is being validated.
    fn memo(&mut self) -> &mut Memo<'t>;

    /// The resource that `reference`, written at `from`, names among contained resources and
    /// Bundle entries.
    fn resolve(&mut self, reference: &str, from: Focus<'t>) -> Option<Focus<'t>>;

    /// Whether a value set has this code. A bare `code` or string comes without a system.
    fn member_of(
        &mut self,
        system: Option<&str>,
        code: &str,
        value_set: &str,
    ) -> Result<bool, String>;

    /// The same for a Coding, which may name the version of its system.
    fn coding_member_of(
        &mut self,
        system: &str,
        _version: Option<&str>,
        code: &str,
        value_set: &str,
    ) -> Result<bool, String> {
        self.member_of(Some(system), code, value_set)
    }

    fn conforms_to(
        &mut self,
        focus: Focus<'t>,
        profile: &'static Structure,
    ) -> Result<bool, String>;

    /// Whether `focus` matches the discriminators of a slice.
    fn in_slice(&mut self, focus: Focus<'t>, slice: &'static Slice) -> Result<bool, String>;

    /// Whether `xhtml` meets the rules for a narrative.
    fn html_checks(&mut self, xhtml: &str) -> bool;
}

/// The result of an invariant.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Holds,
    /// It is false or empty.
    Fails,
    /// FHIRPath signals an error, as for `a < b` on several items. The invariant is not met.
    Error(String),
    /// It needs something that is not supported or not at hand.
    NotChecked(String),
    /// It takes more than [`INVARIANT_STEPS`](crate::limits::INVARIANT_STEPS).
    PastLimit,
}

impl<'t> Focus<'t> {
    /// A resource, with the core definition of its type or a profile of it.
    pub fn resource(node: Node<'t>, structure: &'static Structure) -> Self {
        Focus {
            value: Some(node),
            sibling: None,
            element: structure.root,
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
