//! What a resource says of itself: its type, its `meta.profile`, and a Bundle's entries.

use fhir_profilegen_runtime::json::Node;
use fhir_profilegen_runtime::tables::{Catalog, Structure};

pub fn resource_type(resource: Node<'_>) -> Option<&str> {
    resource.get("resourceType")?.as_str()
}

/// Whether `profile` is of the resource's type, or of an abstract type that it specializes.
pub fn is_of_type(resource: Node, profile: &Structure, catalog: &dyn Catalog) -> bool {
    resource_type(resource).is_some_and(|name| {
        let is_ancestor = |core: &Structure| core.ancestors.contains(&profile.type_name);
        name == profile.type_name || catalog.resource(name).is_some_and(is_ancestor)
    })
}

/// The canonicals in `meta.profile`.
pub fn profiles(resource: Node<'_>) -> impl Iterator<Item = &str> {
    let claimed = resource.get("meta").and_then(|meta| meta.get("profile"));
    let items = claimed.into_iter().flat_map(|claimed| claimed.items());
    // A claim outside an array is an error, which takes a release to report.
    items.chain(claimed).filter_map(|item| item.as_str())
}

/// The resources in a Bundle and in the Bundles that it holds; none for any other resource.
pub fn entries(resource: Node<'_>) -> Vec<Node<'_>> {
    let mut found = Vec::new();
    if resource_type(resource) == Some("Bundle") {
        let items = resource
            .get("entry")
            .into_iter()
            .flat_map(|list| list.items());
        for entry in items.filter_map(|item| item.get("resource")) {
            found.push(entry);
            found.extend(entries(entry));
        }
    }
    found
}
