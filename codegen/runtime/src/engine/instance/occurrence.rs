//! One value of the instance, as the walk hands it to a rule.

use super::rule::{Rule, UNDEFINED};
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::Structure;

/// One occurrence of an element in the instance, with the definition that it is being checked
/// against. Rules call it `this`, as FHIRPath does.
#[derive(Clone, Copy)]
pub(crate) struct Occurrence<'p, 't> {
    /// The value that holds it, up to its resource.
    pub parent: Option<&'p Occurrence<'p, 't>>,
    /// The value, or the `_field` object of a primitive that has none.
    pub node: Node<'t>,
    pub focus: Focus<'t>,
    pub rule: Rule<'p>,
}

impl<'p, 't> Occurrence<'p, 't> {
    /// The same value, held to the root of `structure`.
    pub fn under(&self, structure: &'static Structure) -> Occurrence<'p, 't> {
        let rule = Rule::root(structure);
        Occurrence { rule, ..*self }
    }

    pub fn type_name(&self) -> &'static str {
        self.focus
            .structure
            .map_or("", |structure| structure.type_name)
    }
}

/// A value whose definition is not at hand.
pub(crate) fn untyped(node: Node) -> Focus {
    Focus {
        value: Some(node),
        sibling: None,
        element: &UNDEFINED,
        structure: None,
    }
}
