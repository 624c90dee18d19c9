//! The rules that the specification states in prose for the links and entries of a Bundle.

use super::document;
use crate::engine::findings::Findings;
use crate::engine::formats::primitive::{is_absolute, is_id};
use crate::engine::instance::member::{items_of, text_of};
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::resolve::restful;
use crate::engine::instance::rule::Rule;
use crate::engine::lookup::Lookup;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::{IssueCode, Release};

pub(crate) fn check(lookup: Lookup, findings: &mut Findings, bundle: &Occurrence) {
    let kind = text_of(bundle.node, "type").unwrap_or_default();
    let is_exchange = kind.starts_with("transaction") || kind.starts_with("batch");
    for entry in items_of(bundle.node, "entry") {
        let resource = entry.get("resource");
        match entry.get("fullUrl") {
            Some(full_url) => check_full_url(lookup, findings, full_url, resource, &bundle.rule),
            None if is_exchange || resource.is_none() => {}
            None => {
                let message = format_args!(
                    "outside a transaction or a batch, an entry must have a `fullUrl`"
                );
                findings.error(IssueCode::Resource, entry, &bundle.rule, message);
            }
        }
        if kind == "searchset" {
            check_search_result(findings, entry, resource, &bundle.rule);
        }
    }
    check_paging_links(findings, bundle, kind);
    if kind == "document" && lookup.release == Release::Stu3 {
        document::check_date(findings, bundle);
    }
    if matches!(kind, "document" | "message") {
        document::check(findings, bundle, kind);
    }
}

/// Only searches and histories have pages, and no link to a page is given twice.
fn check_paging_links(findings: &mut Findings, bundle: &Occurrence, kind: &str) {
    let mut seen = Vec::new();
    for link in items_of(bundle.node, "link") {
        let Some(relation @ ("self" | "first" | "previous" | "next" | "last")) =
            text_of(link, "relation")
        else {
            continue;
        };
        let why = if relation != "self" && !matches!(kind, "searchset" | "history") {
            "is only for a searchset or a history"
        } else if seen.contains(&relation) {
            "is given more than once"
        } else {
            seen.push(relation);
            continue;
        };
        let message = format_args!("the link `{relation}` {why}");
        findings.error(IssueCode::Resource, link, &bundle.rule, message);
    }
}

fn check_search_result(findings: &mut Findings, entry: Node, resource: Option<Node>, rule: &Rule) {
    let mode = entry.get("search").and_then(|it| text_of(it, "mode"));
    let why = match (mode, resource) {
        (_, None) => "an entry of a searchset must have a resource",
        (Some("match" | "include"), Some(it)) if it.get("id").is_none() => {
            "a resource that a search found must have an `id`"
        }
        (Some("outcome"), Some(it)) if text_of(it, "resourceType") != Some("OperationOutcome") => {
            "an entry with the mode `outcome` must hold an OperationOutcome"
        }
        _ => return,
    };
    findings.error(IssueCode::Resource, entry, rule, format_args!("{why}"));
}

fn check_full_url(
    lookup: Lookup,
    findings: &mut Findings,
    node: Node,
    resource: Option<Node>,
    rule: &Rule,
) {
    let Some(text) = node.as_str().filter(|it| !it.is_empty()) else {
        return;
    };
    if !is_absolute(text) {
        let message = format_args!("a `fullUrl` must be absolute, found {}", Quoted(text));
        findings.error(IssueCode::Resource, node, rule, message);
    } else if let Some(url) =
        restful(text).filter(|it| is_id(it.id) && lookup.catalog.is_resource_type(it.type_name))
        && let Some(resource) = resource
        && (text_of(resource, "resourceType"), text_of(resource, "id"))
            != (Some(url.type_name), Some(url.id))
    {
        let (type_name, id) = (url.type_name, url.id);
        let message = format_args!(
            "the `fullUrl` names `{type_name}/{id}`, which is not the type and id of the entry's resource"
        );
        findings.error(IssueCode::Resource, node, rule, message);
    }
}
