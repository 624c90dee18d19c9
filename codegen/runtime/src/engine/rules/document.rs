//! A document or a message holds the resources that its first entry refers to, and no resource that
//! is unconnected to that entry.

use crate::engine::findings::Findings;
use crate::engine::instance::member::{items_of, text_of};
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::resolve::resolve;
use crate::engine::instance::rule::Rule;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::{IssueCode, Severity};

/// The references of a Composition, and of each of its sections, that must resolve in the document.
const IN_DOCUMENT: &[&[&str]] = &[
    &["subject"],
    &["author"],
    &["encounter"],
    &["custodian"],
    &["attester", "party"],
    &["event", "detail"],
    &["focus"],
    &["entry"],
];

/// `kind` is the Bundle's type. Core's invariants check the type of the first entry.
pub(crate) fn check(findings: &mut Findings, bundle: &Occurrence, kind: &str) {
    let entries = items_of(bundle.node, "entry");
    let resources: Vec<_> = entries.filter_map(|it| it.get("resource")).collect();
    let Some(&first) = resources.first() else {
        return;
    };
    match (kind, text_of(first, "resourceType")) {
        ("document", Some("Composition")) => {
            let mut parts = vec![first];
            while let Some(part) = parts.pop() {
                parts.extend(items_of(part, "section"));
                for path in IN_DOCUMENT {
                    must_resolve(findings, part, path, kind, &bundle.rule);
                }
            }
        }
        ("message", Some("MessageHeader")) => {
            must_resolve(findings, first, &["focus"], kind, &bundle.rule);
        }
        _ => return,
    }
    check_connections(findings, bundle, &resources, kind);
}

/// STU3 has no `timestamp`, and so no `bdl-10` to ask for it.
pub(crate) fn check_date(findings: &mut Findings, bundle: &Occurrence) {
    let meta = bundle.node.get("meta");
    if meta.and_then(|it| it.get("lastUpdated")).is_none() {
        let message = format_args!("a document must have a date, in `meta.lastUpdated`");
        findings.error(IssueCode::Resource, bundle.node, &bundle.rule, message);
    }
}

fn must_resolve(findings: &mut Findings, node: Node, path: &[&str], kind: &str, rule: &Rule) {
    if let [key, rest @ ..] = path {
        for item in node.get(key).into_iter().flat_map(Node::one_or_many) {
            must_resolve(findings, item, rest, kind, rule);
        }
    } else if let Some(text) = text_of(node, "reference")
        && !text.starts_with('#')
        && resolve(text, node).is_none()
    {
        let message = format_args!("the {kind} must hold the resource {}", Quoted(text));
        findings
            .error(IssueCode::Reference, node, rule, message)
            .hint("add an entry whose `fullUrl` the reference resolves to");
    }
}

/// Each entry is connected to the first by references, in either direction.
fn check_connections(findings: &mut Findings, bundle: &Occurrence, resources: &[Node], kind: &str) {
    let mut neighbours = vec![Vec::new(); resources.len()];
    for (source, &resource) in resources.iter().enumerate() {
        // A URL counts as well as a Reference, so the types of the strings do not matter.
        let texts = resource.descendants().filter_map(Node::as_str);
        for text in texts.filter(|it| it.contains([':', '/']) && !it.starts_with('#')) {
            if let Some(target) = resolve(text, resource) {
                let target = resources.partition_point(|it| it.span().end <= target.offset());
                if let Some(list) = neighbours.get_mut(target) {
                    list.push(source);
                    neighbours[source].push(target);
                }
            }
        }
    }

    let mut is_connected = vec![false; resources.len()];
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        is_connected[index] = true;
        pending.append(&mut neighbours[index]);
    }

    let has_stylesheet =
        items_of(bundle.node, "link").any(|it| text_of(it, "relation") == Some("stylesheet"));
    let severity = match kind {
        "document" => Severity::Error,
        _ => Severity::Warning,
    };
    for (&resource, _) in resources.iter().zip(is_connected).filter(|it| !it.1) {
        if !has_stylesheet || text_of(resource, "resourceType") != Some("Binary") {
            let message =
                format_args!("no references connect this resource to the {kind}'s first entry");
            (findings.file(
                severity,
                IssueCode::Resource,
                resource,
                &bundle.rule,
                message,
            ))
            .hint("refer to it, or remove it");
        }
    }
}
