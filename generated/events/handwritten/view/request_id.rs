//! Finds the id of the request, which FHIR gives no element.

use fhir_profilegen_types::__json::Node;

use super::EntityView;
use super::lenient::{all, as_text, text};

/// A correlation id comes last, because several requests may share one. It is all that Hira has.
pub(super) fn read(event: Node, entities: &[EntityView]) -> Option<String> {
    let id = in_entity(entities)
        .or_else(|| in_detail(entities, "requestid"))
        .or_else(|| in_extension(event))
        .or_else(|| in_detail(entities, "correlationid"));
    // Zorgviewer's own example has a line break after the id.
    id.map(|id| id.trim().into())
}

/// BALP's place. R5 has no `entity.type`, so there the code can only be a role.
fn in_entity(entities: &[EntityView]) -> Option<&str> {
    entities.iter().find_map(|entity| {
        let mut codes = entity.types().chain(entity.roles());
        let is_request = codes.any(|it| it.code() == "XrequestId");
        Some(entity.identifier().filter(|_| is_request)?.value())
    })
}

fn in_detail<'a>(entities: &'a [EntityView], wanted: &str) -> Option<&'a str> {
    let mut details = entities.iter().flat_map(EntityView::details);
    let found = details.find(|(name, value)| is_named(name, wanted) && !value.trim().is_empty());
    found.map(|(_, value)| value)
}

fn in_extension(event: Node<'_>) -> Option<&str> {
    let is_request = |extension: &Node| {
        let name = text(*extension, "url").and_then(|url| url.rsplit('/').next());
        name.is_some_and(|name| is_named(name, "requestid"))
    };
    let members = all(event, "extension")
        .filter(is_request)
        .flat_map(Node::values);
    members
        .filter(|it| it.key().starts_with("value"))
        .find_map(as_text)
}

/// Takes `X-Request-Id`, `request_id` and `requestId` for one name.
fn is_named(name: &str, wanted: &str) -> bool {
    let name = name.strip_prefix(['X', 'x']).unwrap_or(name);
    let letters = name.bytes().filter(|it| !matches!(it, b'-' | b'_'));
    letters.map(|it| it.to_ascii_lowercase()).eq(wanted.bytes())
}
