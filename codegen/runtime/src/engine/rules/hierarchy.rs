//! `structuredefinition-hierarchy`: following a reference from target to target never leads back.

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::resolve::enclosing_resource;
use crate::engine::lookup::Lookup;
use crate::json::Node;

/// The most resources that are visited from one reference.
const VISITS: usize = 100;

/// A circle is only a warning, since HL7's validator does not look for one.
pub(crate) fn check<'t>(lookup: Lookup<'t>, findings: &mut Findings, this: &Occurrence<'_, 't>) {
    let Some(start) = enclosing_resource(this.node) else {
        return;
    };
    let (mut pending, mut visited) = (vec![this.node], Vec::new());
    while let Some(reference) = pending.pop() {
        let text = text_of(reference, "reference");
        let target = text.and_then(|it| lookup.resolve_or_fetch(it, reference).ok());
        let Some(target) = target.filter(|it| !visited.contains(it)) else {
            continue;
        };
        if target == start {
            let message = format_args!(
                "the references lead back to this resource, but must form a hierarchy"
            );
            findings.warning(IssueCode::Reference, this.node, &this.rule, message);
            return;
        }
        if visited.len() == VISITS {
            let message = format_args!("the hierarchy was followed for only {VISITS} resources");
            findings.not_checked(IssueCode::Reference, this.node, &this.rule, message);
            return;
        }
        visited.push(target);
        pending.extend(counterparts(this.node, start, target));
    }
}

/// The values that lie in `target` where `node` lies in `resource`.
fn counterparts<'t>(node: Node<'t>, resource: Node<'t>, target: Node<'t>) -> Vec<Node<'t>> {
    let Some(parent) = node.parent().filter(|_| node != resource) else {
        return vec![target];
    };
    let outer = counterparts(parent, resource, target);
    if node.index().is_some() {
        return outer;
    }
    let members = outer.iter().filter_map(|it| it.get(node.key()));
    members.flat_map(Node::one_or_many).collect()
}
