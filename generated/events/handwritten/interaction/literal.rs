//! Literal references: `Type/id`, with a server's base before it or a version after it.

use super::text::is_plain_url;

/// A well-formed literal reference.
#[derive(Clone, Copy)]
pub(super) struct Literal<'a> {
    pub resource_type: &'a str,
    pub versionless: &'a str,
}

impl<'a> Literal<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        // Looking for one character is much quicker, and no id or type has this one.
        let versioned = text.contains('_').then(|| text.split_once("/_history/"));
        let versionless = match versioned.flatten() {
            Some((versionless, version)) => is_id(version).then_some(versionless)?,
            None => text,
        };
        let (path, id) = versionless.rsplit_once('/')?;
        let resource_type = match path.rsplit_once('/') {
            Some((base, resource_type)) => is_plain_url(base).then_some(resource_type)?,
            None => path,
        };
        (is_id(id) && is_type_name(resource_type)).then_some(Self {
            resource_type,
            versionless,
        })
    }
}

pub(super) fn is_id(text: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.');
    text.len() <= 64 && !matches!(text, "" | "." | "..") && text.bytes().all(is_allowed)
}

/// Whether it is spelled like a resource type. No list is asked, as each release has its own.
pub(super) fn is_type_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_uppercase())
        && text.bytes().all(|byte| byte.is_ascii_alphabetic())
}
