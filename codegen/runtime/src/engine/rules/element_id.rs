//! The ids of elements are unique within their resource.

use std::collections::HashSet;

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::Element;

/// Whether it is `Element.id`, as opposed to the id of a resource.
#[inline]
pub(crate) fn is_element_id(element: &Element) -> bool {
    element.is_attribute && element.name == "id"
}

/// The element ids of the resources that are being walked, those of the innermost last.
#[derive(Default)]
pub(crate) struct ElementIds<'t>(Vec<Node<'t>>);

impl<'t> ElementIds<'t> {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn note(&mut self, id: &Occurrence<'_, 't>) {
        // A snapshot repeats the ids of its differential.
        let may_repeat = id
            .parent
            .is_some_and(|it| it.type_name() == "ElementDefinition");
        if !may_repeat {
            self.0.push(id.node);
        }
    }

    /// Checks the ids from the `first` on, which are those of the resource that has just ended.
    pub fn check(&mut self, findings: &mut Findings, first: usize) {
        if self.0.len() == first {
            return;
        }
        let mut seen = HashSet::new();
        for node in self.0.split_off(first) {
            let id = node.as_str().unwrap_or_default();
            if !seen.insert(id) {
                let message =
                    format_args!("another element of the resource has the id {}", Quoted(id));
                findings.error(IssueCode::DuplicateId, node, &Rule::NONE, message);
            }
        }
    }
}
