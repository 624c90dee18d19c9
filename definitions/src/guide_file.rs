//! Tells what a guide's JSON file defines.

use crate::entry::Body;
use crate::{Entry, Kind};

pub(crate) fn entry(json: &'static str) -> Option<Entry> {
    Some(Entry {
        kind: Kind::from_resource_type(header(json, "resourceType")?)?,
        url: header(json, "url")?,
        version: header(json, "version")?,
        id: header(json, "id")?,
        name: header(json, "name")?,
        body: Body::Text(json),
    })
}

pub(crate) fn has_url(json: &str, url: &str) -> bool {
    header(json, "url") == Some(url)
}

/// A top-level string, read without parsing the file: they are indented by two spaces, and open
/// with the members that identify them. A test compares the result with a JSON parser's.
fn header<'a>(json: &'a str, key: &str) -> Option<&'a str> {
    json.lines().find_map(|line| {
        let value = line.strip_prefix("  \"")?.strip_prefix(key)?;
        value.strip_prefix("\": \"")?.strip_suffix("\",")
    })
}
