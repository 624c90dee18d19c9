//! Finds the resource that a reference names, among contained resources and Bundle entries.

use super::member::text_of;
use crate::engine::formats::primitive::is_absolute;
use crate::json::Node;

/// How many resources with the same id or `fullUrl` are looked at. A history Bundle can have many.
const VERSIONS: usize = 256;

/// A URL of the form `[base/]Type/id[/_history/version]`.
pub(crate) struct Restful<'a> {
    /// Empty, or ends in a slash.
    pub base: &'a str,
    pub type_name: &'a str,
    pub id: &'a str,
    pub version: Option<&'a str>,
}

/// Splits off the last segment of a path. What comes before keeps no slash.
#[inline(always)]
fn last_segment(path: &str) -> (&str, &str) {
    match path.bytes().rposition(|byte| byte == b'/') {
        Some(slash) => (&path[..slash], &path[slash + 1..]),
        None => ("", path),
    }
}

pub(crate) fn restful(url: &str) -> Option<Restful<'_>> {
    let (mut rest, mut id) = last_segment(url);
    let mut version = None;
    if let Some(current) = rest.strip_suffix("/_history") {
        version = Some(id);
        (rest, id) = last_segment(current);
    }
    let type_name = last_segment(rest).1;
    let base = &rest[..rest.len() - type_name.len()];
    let is_server =
        || (base.starts_with("http://") || base.starts_with("https://")) && !base.contains('?');
    let is_restful = type_name.starts_with(|c: char| c.is_ascii_uppercase())
        && !id.is_empty()
        && (base.is_empty() || is_server());
    is_restful.then_some(Restful {
        base,
        type_name,
        id,
        version,
    })
}

/// The object that has `node` among the items of `key`.
fn owner_of<'t>(node: Node<'t>, key: &str) -> Option<Node<'t>> {
    node.parent().filter(|array| array.has_key(key))?.parent()
}

pub(crate) fn container_of(resource: Node<'_>) -> Option<Node<'_>> {
    owner_of(resource, "contained")
}

/// The entry that a resource is in, and its Bundle.
fn entry_of(resource: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let entry = resource.parent().filter(|_| resource.has_key("resource"))?;
    Some((entry, owner_of(entry, "entry")?))
}

fn ancestors(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(node), |it| it.parent())
}

/// The resource that `node` is, or is a part of.
pub(crate) fn enclosing_resource(node: Node<'_>) -> Option<Node<'_>> {
    ancestors(node).find(|&it| {
        // A few elements have a child called `resourceType` too.
        let holder = it.parent().filter(|_| it.index().is_some()).unwrap_or(it);
        matches!(
            holder.key(),
            "" | "contained" | "resource" | "outcome" | "issues"
        ) && it.get("resourceType").is_some()
    })
}

/// Whether a reference that does not resolve may name a resource outside the input, so that a rule
/// about its target is undecided and not broken. A Bundle is expected to hold such targets itself.
pub(crate) fn may_be_elsewhere(reference: &str, from: Node) -> bool {
    !reference.starts_with('#') && ancestors(from).all(|it| entry_of(it).is_none())
}

/// The resource that `reference`, written at `from`, names.
pub(crate) fn resolve<'t>(reference: &str, from: Node<'t>) -> Option<Node<'t>> {
    if let Some(id) = reference.strip_prefix('#') {
        let resource = enclosing_resource(from)?;
        let container = container_of(resource);
        return if id.is_empty() {
            container
        } else {
            contained(container.unwrap_or(resource), id)
        };
    }
    let resource = ancestors(from).find(|it| it.has_key("resource"))?;
    let (url, fragment) = reference.split_once('#').unwrap_or((reference, ""));
    let target = match entry_of(resource) {
        Some((entry, bundle)) => in_bundle(url, entry, bundle)?,
        None => by_type_and_id(enclosing_resource(resource.parent()?)?, &restful(url)?)?,
    };
    if fragment.is_empty() {
        Some(target)
    } else {
        contained(target, fragment)
    }
}

fn contained<'t>(container: Node<'t>, id: &str) -> Option<Node<'t>> {
    let mut named = container
        .identified(id)
        .take(VERSIONS)
        .filter_map(Node::parent);
    named.find(|it| container_of(*it) == Some(container))
}

fn in_bundle<'t>(url: &str, entry: Node<'t>, bundle: Node<'t>) -> Option<Node<'t>> {
    let parts = restful(url);
    let full_url = match &parts {
        None if is_absolute(url) => url,
        None => return None,
        Some(it) => {
            let own = text_of(entry, "fullUrl");
            let base = match (it.base, own.and_then(restful)) {
                ("", Some(own)) => own.base,
                ("", None) => {
                    let is_of_type =
                        |target: &Node| text_of(*target, "resourceType") == Some(it.type_name);
                    return by_urn(it, entry, bundle).filter(is_of_type);
                }
                (base, _) => base,
            };
            &[base, it.type_name, "/", it.id].concat()
        }
    };
    by_full_url(bundle, full_url, parts.and_then(|it| it.version))
}

/// Entries named by URNs refer to each other by id in HL7's validator.
fn by_urn<'t>(url: &Restful, entry: Node<'t>, bundle: Node<'t>) -> Option<Node<'t>> {
    let own = text_of(entry, "fullUrl").filter(|it| it.starts_with("urn:"))?;
    let scheme = &own[..=own.rfind(':')?];
    by_full_url(bundle, &[scheme, url.id].concat(), url.version)
}

/// The entry's resource that a relative reference would name by its URN, whatever its type.
pub(crate) fn namesake<'t>(reference: &str, from: Node<'t>) -> Option<Node<'t>> {
    let (entry, bundle) = entry_of(ancestors(from).find(|it| it.has_key("resource"))?)?;
    by_urn(
        &restful(reference).filter(|it| it.base.is_empty())?,
        entry,
        bundle,
    )
}

fn by_full_url<'t>(bundle: Node<'t>, full_url: &str, version: Option<&str>) -> Option<Node<'t>> {
    let named = bundle
        .identified(full_url)
        .take(VERSIONS)
        .filter_map(Node::parent);
    let entries = named.filter(|entry| owner_of(*entry, "entry") == Some(bundle));
    entries
        .filter_map(|entry| entry.get("resource"))
        .find(|resource| {
            let own = resource
                .get("meta")
                .and_then(|meta| text_of(meta, "versionId"));
            version.is_none() || own.is_none() || own == version
        })
}

/// The resources of a Parameters have no URLs.
fn by_type_and_id<'t>(parameters: Node<'t>, url: &Restful) -> Option<Node<'t>> {
    let mut named = parameters
        .identified(url.id)
        .take(VERSIONS)
        .filter_map(Node::parent);
    named.find(|it| {
        url.base.is_empty()
            && it.has_key("resource")
            && text_of(*it, "resourceType") == Some(url.type_name)
    })
}
