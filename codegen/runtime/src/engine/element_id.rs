//! The ids of elements are unique within their resource.

use std::collections::HashSet;

use super::walker::{Place, Rule, Walker};
use crate::IssueCode;
use crate::report::quote::Quoted;

impl<'t> Walker<'t> {
    pub fn note_element_id(&mut self, id: &Place<'_, 't>) {
        // A snapshot repeats the ids of its differential.
        let may_repeat = id
            .parent
            .is_some_and(|it| it.type_name() == "ElementDefinition");
        if self.pass.is_first() && !may_repeat {
            self.element_ids.push(id.node);
        }
    }

    /// Checks the ids from the `first` on, which are those of the resource that has just ended.
    pub fn check_element_ids(&mut self, first: usize) {
        if self.element_ids.len() == first {
            return;
        }
        let mut seen = HashSet::new();
        for node in self.element_ids.split_off(first) {
            let id = node.as_str().unwrap_or_default();
            if !seen.insert(id) {
                let message =
                    format_args!("another element of the resource has the id {}", Quoted(id));
                self.error(IssueCode::DuplicateId, node, &Rule::NONE, message);
            }
        }
    }
}
