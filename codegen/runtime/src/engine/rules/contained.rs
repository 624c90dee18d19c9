//! Contained resources: each has an id of its own, and something refers to it (`dom-3`).

use std::collections::HashMap;

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::items_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::Invariant;

/// The `#id` references that the walk has passed, in the order of the input.
#[derive(Default)]
pub(crate) struct LocalReferences<'t>(Vec<(&'t str, Node<'t>)>);

impl<'t> LocalReferences<'t> {
    /// Remembers a reference or a URI if it names a contained resource, or the container.
    #[inline]
    pub fn note(&mut self, at: Node<'t>, text: &'t str) {
        if let Some(id) = text.strip_prefix('#') {
            self.note_id(at, id);
        }
    }

    pub fn note_id(&mut self, at: Node<'t>, id: &'t str) {
        self.0.push((id, at));
    }

    /// For a value whose definition is not at hand, in which any string may be a reference.
    pub fn note_all_in(&mut self, node: Node<'t>) {
        for inner in node.descendants() {
            self.note(inner, inner.as_str().unwrap_or_default());
        }
    }

    /// Those of a resource whose walk has just ended.
    fn within(&self, container: Node) -> impl Iterator<Item = (&'t str, Node<'t>)> {
        let latest = self.0.iter().rev().copied();
        let start = container.offset();
        latest.take_while(move |it| it.1.offset() > start)
    }

    /// Whether each is a `reference` to an id, the one kind that every release's `dom-3` sees.
    pub fn are_all_references(&self, container: Node) -> bool {
        self.within(container)
            .all(|(id, at)| !id.is_empty() && at.has_key("reference"))
    }
}

/// Checks `dom-3` in code, as HL7's validator does. The published expression takes quadratic time,
/// misses images in the narrative, and accepts resources that only refer to each other.
pub(crate) fn check(
    findings: &mut Findings,
    container: &Occurrence,
    references: &LocalReferences,
    invariant: &'static Invariant,
) {
    let resources: Vec<_> = items_of(container.node, "contained").collect();
    let mut by_id = HashMap::new();
    let mut is_reached = vec![false; resources.len()];
    for (index, resource) in resources.iter().enumerate() {
        let id = resource.get("id").and_then(|it| Some((it, it.as_str()?)));
        match id {
            Some((node, id)) if *by_id.entry(id).or_insert(index) != index => {
                let message = format_args!("another contained resource has the id {}", Quoted(id));
                findings.error(IssueCode::DuplicateId, node, &container.rule, message);
            }
            Some(_) => continue,
            None => {}
        }
        // Its missing or repeated id is an error already, and one is enough.
        is_reached[index] = true;
    }

    let mut pending = Vec::new();
    let mut named_by = vec![Vec::new(); resources.len()];
    for (id, at) in references.within(container.node) {
        let offset = at.offset();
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
        (findings
            .error(IssueCode::Invariant, *resource, &container.rule, message)
            .invariant(key))
        .hint("refer to it as `#` and its id, or remove it");
    }
}
