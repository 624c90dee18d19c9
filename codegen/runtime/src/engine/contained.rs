//! Contained resources: each has an id of its own, and a reason to be there.

use std::collections::HashMap;

use super::walker::{Place, Walker, items_of};
use crate::IssueCode;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::Invariant;

impl<'t> Walker<'t> {
    /// Remembers a reference or a URI that names a contained resource, or the container.
    #[inline]
    pub fn note_reference(&mut self, at: Node<'t>, text: &'t str) {
        if let Some(id) = text.strip_prefix('#')
            && self.pass.is_first()
        {
            self.local_references.push((id, at.offset()));
        }
    }

    /// Without tables, any string may be a reference.
    pub fn note_untyped_references(&mut self, node: Node<'t>) {
        for inner in node.descendants() {
            self.note_reference(inner, inner.as_str().unwrap_or_default());
        }
    }

    /// Checks `dom-3` as the reference validator does. Its expression takes quadratic time, misses
    /// images in the narrative, and is content with resources that only refer to each other.
    pub fn contained_resources(
        &mut self,
        container: &Place<'_, 't>,
        invariant: &'static Invariant,
    ) {
        if !self.pass.is_first() || container.node.get("contained").is_none() {
            return;
        }
        let resources: Vec<_> = items_of(container.node, "contained").collect();
        let mut by_id = HashMap::new();
        let mut is_reached = vec![false; resources.len()];
        for (index, resource) in resources.iter().enumerate() {
            let id = resource.get("id").and_then(|it| Some((it, it.as_str()?)));
            match id {
                Some((node, id)) if *by_id.entry(id).or_insert(index) != index => {
                    let message =
                        format_args!("another contained resource has the id {}", Quoted(id));
                    self.error(IssueCode::DuplicateId, node, &container.rule, message);
                }
                Some(_) => continue,
                None => {}
            }
            // It has an error already.
            is_reached[index] = true;
        }

        let mut pending = Vec::new();
        let mut named_by = vec![Vec::new(); resources.len()];
        let references = self.local_references.iter().rev();
        for &(id, offset) in references.take_while(|it| it.1 > container.node.offset()) {
            let next = resources.partition_point(|it| it.span().end <= offset);
            let source = resources
                .get(next)
                .filter(|it| it.offset() < offset)
                .map(|_| next);
            match (source, by_id.get(id)) {
                (Some(source), _) if id.is_empty() => pending.push(source),
                (Some(source), Some(&target)) => named_by[source].push(target),
                (None, Some(&target)) => pending.push(target),
                (_, None) => {}
            }
        }
        while let Some(index) = pending.pop() {
            is_reached[index] = true;
            pending.append(&mut named_by[index]);
        }

        for (resource, _) in resources.iter().zip(is_reached).filter(|it| !it.1) {
            let key = invariant.key;
            let message = format_args!(
                "{key}: nothing in the container refers to this resource, and it does not refer to the container"
            );
            (self
                .error(IssueCode::Invariant, *resource, &container.rule, message)
                .invariant(key))
            .hint("refer to it as `#` and its id, or remove it");
        }
    }
}
