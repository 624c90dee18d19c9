//! Turns the JSON of a definition, in any release's spelling, into its struct.
//!
//! It is as lenient as tools need it to be: a number may be quoted, and one item may stand for a
//! list. Whatever could hide a rule is a [`Fault`].

mod binding;
mod element;
mod structure;
mod terminology;

use fhir_profilegen_runtime::json::{Kind, Node};

pub(super) use structure::structure;
pub(super) use terminology::{code_system, value_set};

use super::{Json, Members};

/// Where HL7's extensions are defined.
const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

/// What is wrong with a definition, and at which byte.
pub(super) struct Fault {
    pub offset: usize,
    pub element: Option<String>,
    pub cause: String,
}

type Read<T> = Result<T, Fault>;

fn fault(node: Node, cause: impl Into<String>) -> Fault {
    Fault {
        offset: node.offset(),
        element: None,
        cause: cause.into(),
    }
}

fn mismatch(node: Node, expected: &str) -> Fault {
    let key = match (node.key(), node.parent()) {
        ("", Some(list)) => list.key(),
        (key, _) => key,
    };
    let found = match node.scalar() {
        Some(text) if text.len() <= 40 => node.raw(),
        _ => node.kind().described(),
    };
    fault(node, format!("`{key}` must be {expected}, not {found}"))
}

/// Checks that `node` is an object that says nothing twice.
fn object(node: Node) -> Read<Node> {
    if node.kind() != Kind::Object {
        return Err(mismatch(node, "an object"));
    }
    let mut members: Vec<_> = node.members().collect();
    members.sort_by_key(|(key, _)| *key);
    match members.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some([_, (key, again)]) => Err(fault(*again, format!("the key `{key}` is repeated"))),
        _ => Ok(node),
    }
}

fn string(node: Node) -> Read<String> {
    let text = node.scalar().ok_or_else(|| mismatch(node, "a string"))?;
    Ok(text.into())
}

fn boolean(node: Node) -> Read<bool> {
    let value = node.scalar().and_then(|text| text.parse().ok());
    value.ok_or_else(|| mismatch(node, "true or false"))
}

fn count(node: Node) -> Read<u32> {
    let value = node.scalar().and_then(|text| text.parse().ok());
    value.ok_or_else(|| mismatch(node, "a whole number, 0 or more"))
}

/// The meaning of one of a fixed set of codes.
fn one_of<T: Copy>(node: Node, codes: &[(&str, T)]) -> Read<T> {
    let found = codes.iter().find(|(code, _)| node.is_str(code));
    found.map(|(_, meaning)| *meaning).ok_or_else(|| {
        let codes: Vec<&str> = codes.iter().map(|(code, _)| *code).collect();
        mismatch(node, &format!("one of {}", codes.join(", ")))
    })
}

fn optional<'t, T>(
    parent: Node<'t>,
    key: &str,
    read: impl Fn(Node<'t>) -> Read<T>,
) -> Read<Option<T>> {
    let node = parent.get(key).filter(|node| !node.is_null());
    node.map(read).transpose()
}

fn required<'t, T>(parent: Node<'t>, key: &str, read: impl Fn(Node<'t>) -> Read<T>) -> Read<T> {
    optional(parent, key, read)?.ok_or_else(|| fault(parent, format!("`{key}` is missing")))
}

/// A string that is empty when absent.
fn text(parent: Node, key: &str) -> Read<String> {
    Ok(optional(parent, key, string)?.unwrap_or_default())
}

/// The items of a member, `null` padding included.
fn items<'t>(parent: Node<'t>, key: &str) -> impl Iterator<Item = Node<'t>> + use<'t> {
    let member = parent.get(key);
    let single = member.filter(|node| node.kind() != Kind::Array);
    member.into_iter().flat_map(Node::items).chain(single)
}

fn list<'t, T>(parent: Node<'t>, key: &str, read: impl FnMut(Node<'t>) -> Read<T>) -> Read<Vec<T>> {
    let items = items(parent, key).filter(|item| !item.is_null());
    items.map(read).collect()
}

/// The extensions on `parent` with this URL, where HL7's go by their last part.
fn extensions<'t>(parent: Node<'t>, name: &'static str) -> impl Iterator<Item = Node<'t>> {
    items(parent, "extension").filter(move |extension| {
        let url = extension.get("url").and_then(Node::as_str);
        url.is_some_and(|url| url.strip_prefix(CORE).unwrap_or(url) == name)
    })
}

/// The `value[x]` of an extension or a property, as far as it is text.
fn value_of<'t>(parent: Node<'t>) -> Option<Node<'t>> {
    let (_, value) = parent.members().find(|(key, _)| key.starts_with("value"))?;
    value.get("reference").or(value.get("code")).or(Some(value))
}

fn extension_value<'t>(parent: Node<'t>, name: &'static str) -> Option<Node<'t>> {
    extensions(parent, name).find_map(value_of)
}

fn extension_text(parent: Node, name: &'static str) -> Read<Option<String>> {
    extension_value(parent, name).map(string).transpose()
}

fn extension_texts(parent: Node, name: &'static str) -> Read<Vec<String>> {
    let values = extensions(parent, name).filter_map(value_of);
    values.map(string).collect()
}

fn has_flag(parent: Node, name: &'static str) -> bool {
    extension_value(parent, name).and_then(Node::scalar) == Some("true")
}

/// A canonical in the definition `url`, where `#id` names a definition that it contains.
fn absolute(canonical: String, url: &str) -> String {
    match canonical.starts_with('#') {
        true => format!("{}{canonical}", url.split('#').next().unwrap_or(url)),
        false => canonical,
    }
}

/// The members that no field stands for.
fn other(parent: Node, is_field: impl Fn(&str) -> bool) -> Members {
    let members = parent.members().filter(|(key, _)| !is_field(key));
    members
        .map(|(key, value)| (key.into(), json(value)))
        .collect()
}

impl From<Node<'_>> for Json {
    fn from(node: Node) -> Json {
        json(node)
    }
}

pub(super) fn json(node: Node) -> Json {
    let text = || node.scalar().unwrap_or_default().into();
    match node.kind() {
        Kind::Object => Json::Object(other(node, |_| false)),
        Kind::Array => Json::Array(node.items().map(json).collect()),
        Kind::String => Json::String(text()),
        Kind::Number => Json::Number(text()),
        _ => node.as_bool().map_or(Json::Null, Json::Bool),
    }
}
