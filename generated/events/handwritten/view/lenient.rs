//! Finds values in JSON whose shape may be wrong.

use fhir_profilegen_types::__json::Node;
use fhir_profilegen_types::Base64Binary;

/// The values under a key, whether it holds one or an array, and however often it is repeated.
pub(super) fn all<'t>(parent: Node<'t>, key: &str) -> impl Iterator<Item = Node<'t>> {
    let members = parent.values().filter(move |member| member.has_key(key));
    members
        .flat_map(Node::one_or_many)
        .filter(|value| !value.is_null())
}

/// A string that is not blank, or the spelling of a number or a boolean.
pub(super) fn as_text(value: Node<'_>) -> Option<&str> {
    value.scalar().filter(|text| !text.trim().is_empty())
}

/// The first text under a key.
pub(super) fn text<'t>(parent: Node<'t>, key: &str) -> Option<&'t str> {
    all(parent, key).find_map(as_text)
}

/// The bytes of the base64 under a key, padded or not.
pub(super) fn bytes(parent: Node, key: &str) -> Option<Vec<u8>> {
    let encoded = all(parent, key).find_map(Node::as_str)?;
    let mut encoded: String = encoded.split_whitespace().collect();
    while !encoded.len().is_multiple_of(4) {
        encoded.push('=');
    }
    encoded.parse::<Base64Binary>().ok()?.decode().ok()
}
