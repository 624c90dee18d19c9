//! How often an element occurs.

use super::spelling::closest;
use super::walker::{Place, Rule, Walker};
use crate::IssueCode;
use crate::json::Node;

impl<'t> Walker<'t> {
    /// An element that is required or sliced, and is not in `object`.
    pub fn absent(&mut self, parent: &Place<'_, 't>, rule: &Rule, object: Option<Node<'t>>) {
        let element = rule.element;
        if element.min > 0 {
            let (name, choice) = (element.name, if element.is_choice { "[x]" } else { "" });
            let known = rule.parent.map_or(&[][..], |it| it.element.children);
            let keys = object.into_iter().flat_map(Node::values).map(Node::key);
            let mut unknown = keys.filter(|key| !known.iter().any(|it| it.name == *key));
            let hint = closest(name, &mut unknown)
                .map(|key| format!("`{key}` may be a misspelling of it"));
            let message = format_args!("`{name}{choice}` is required, but missing");
            self.error(IssueCode::Required, parent.node, rule, message)
                .hint_if(hint);
        }
        if let Some(slicing) = element.slicing {
            self.absent_slices(parent.node, rule, slicing);
        }
    }

    #[cold]
    pub fn miscounted(
        &mut self,
        parent: &Place<'_, 't>,
        node: Node<'t>,
        rule: &Rule,
        count: usize,
    ) {
        let (name, min, max) = (rule.element.name, rule.element.min, rule.element.max);
        if count < min as usize {
            let message = format_args!("found {count} of `{name}`, expected at least {min}");
            self.error(IssueCode::Required, parent.node, rule, message)
                .span(node.span());
        } else if max == 0 {
            let message = format_args!("`{name}` is not allowed (0..0)");
            (self
                .error(IssueCode::TooMany, node, rule, message)
                .span(node.key_span()))
            .hint("remove it");
        } else if rule.element.is_array {
            let message = format_args!("found {count} of `{name}`, expected at most {max}");
            self.error(IssueCode::TooMany, node, rule, message);
        }
    }
}
