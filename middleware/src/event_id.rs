//! The id by which a repository can tell that it got an event twice.
//!
//! It is a tag, because a server replaces the `id` of what is posted to it, and AuditEvent has no
//! `identifier`.

use fhir_profilegen_types::__json::{Kind, Node, Tape, write_node};
use uuid::Uuid;

/// The `system` of the coding in `meta.tag` whose `code` is an event's id.
///
/// The spool adds that tag to an event that lacks it, with a random UUID.
pub const EVENT_ID_SYSTEM: &str = "urn:uuid:7b0c5f0e-3d1a-4c59-9a47-e2f6a8d41b63";

/// A code for a tag of [`EVENT_ID_SYSTEM`].
pub(crate) fn new_event_id() -> String {
    let mut buffer = Uuid::encode_buffer();
    (Uuid::new_v4().hyphenated().encode_lower(&mut buffer)).to_owned()
}

/// As [`new_event_id`] without its system call: each thread counts on from a random UUID. So these
/// ids are unique, but can be guessed.
#[cfg(feature = "layer")]
pub(crate) fn next_event_id() -> String {
    use std::cell::Cell;

    thread_local!(static NEXT: Cell<u128> = Cell::new(Uuid::new_v4().as_u128()));
    let bits = NEXT.replace(NEXT.get().wrapping_add(1));
    let id = uuid::Builder::from_random_bytes(bits.to_be_bytes()).into_uuid();
    (id.hyphenated().encode_lower(&mut Uuid::encode_buffer())).to_owned()
}

pub(crate) fn id_of(event: Node<'_>) -> Option<&str> {
    let tags = event.get("meta")?.get("tag")?.items();
    tags.filter(|tag| {
        tag.get("system")
            .is_some_and(|it| it.is_str(EVENT_ID_SYSTEM))
    })
    .find_map(|tag| tag.get("code")?.as_str())
}

/// The resource's type, if it is a name that can go into a URL.
pub(crate) fn type_of(event: Node<'_>) -> Option<&str> {
    let name = event.get("resourceType")?.as_str()?;
    (!name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric())).then_some(name)
}

/// The event on one line and with an id, or why it is no resource. All else keeps its spelling.
pub(crate) fn line_with_id(json: &str) -> Result<String, String> {
    let tape = Tape::parse(json).map_err(|error| error.to_string())?;
    let event = tape.root();
    let (Some(_), Some(resource_type)) = (type_of(event), event.get("resourceType")) else {
        return Err("it has no `resourceType`".into());
    };
    if memchr::memchr2(b'\n', b'\r', json.as_bytes()).is_some() {
        let mut line = String::with_capacity(json.len());
        write_node(&mut line, event);
        return line_with_id(&line);
    }
    if id_of(event).is_some() {
        return Ok(json.to_owned());
    }

    let tag = format!(
        r#"{{"system":"{EVENT_ID_SYSTEM}","code":"{}"}}"#,
        new_event_id()
    );
    let as_last_child = |parent: Node, child: String| {
        let comma = if parent.is_empty() { "" } else { "," };
        (parent.span().end - 1, format!("{comma}{child}"))
    };
    let meta = event.get("meta");
    let (offset, addition) = match (meta, meta.and_then(|meta| meta.get("tag"))) {
        (None, _) => (
            resource_type.span().end,
            format!(r#","meta":{{"tag":[{tag}]}}"#),
        ),
        (Some(meta), None) if meta.kind() == Kind::Object => {
            as_last_child(meta, format!(r#""tag":[{tag}]"#))
        }
        (_, Some(tags)) if tags.kind() == Kind::Array => as_last_child(tags, tag),
        _ => return Err("its `meta` is not an object with a list of tags".into()),
    };
    Ok([&json[..offset], &addition, &json[offset..]].concat())
}
