//! The rules that the specification states in prose for the entries of a Bundle.

use super::format::{is_absolute, is_id};
use super::resolve::restful;
use super::walker::{Place, Rule, Walker, items_of, text_of};
use crate::IssueCode;
use crate::json::Node;
use crate::report::quote::Quoted;

impl<'t> Walker<'t> {
    pub fn bundle(&mut self, bundle: &Place<'_, 't>) {
        let kind = text_of(bundle.node, "type").unwrap_or_default();
        let is_exchange = kind.starts_with("transaction") || kind.starts_with("batch");
        for entry in items_of(bundle.node, "entry") {
            let resource = entry.get("resource");
            match entry.get("fullUrl") {
                Some(full_url) => self.full_url(full_url, resource, &bundle.rule),
                None if is_exchange || resource.is_none() => {}
                None => {
                    let message = format_args!(
                        "outside a transaction or a batch, an entry must have a `fullUrl`"
                    );
                    self.error(IssueCode::Resource, entry, &bundle.rule, message);
                }
            }
        }
    }

    fn full_url(&mut self, node: Node<'t>, resource: Option<Node<'t>>, rule: &Rule) {
        let Some(text) = node.as_str().filter(|it| !it.is_empty()) else {
            return;
        };
        if !is_absolute(text) {
            let message = format_args!("a `fullUrl` must be absolute, found {}", Quoted(text));
            self.error(IssueCode::Resource, node, rule, message);
        } else if let Some(url) =
            restful(text).filter(|it| is_id(it.id) && self.catalog.is_resource_type(it.type_name))
            && let Some(resource) = resource
            && (text_of(resource, "resourceType"), text_of(resource, "id"))
                != (Some(url.type_name), Some(url.id))
        {
            let (type_name, id) = (url.type_name, url.id);
            let message = format_args!(
                "the `fullUrl` names `{type_name}/{id}`, which is not the type and id of the entry's resource"
            );
            self.error(IssueCode::Resource, node, rule, message);
        }
    }
}
