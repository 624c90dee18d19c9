//! Turns any text into a FHIR string, URI or code that every validator accepts.

use std::fmt::Write as _;

use crate::credentials;

/// The most bytes of one text that are kept.
const TEXT_BYTES: usize = 1024;

/// Cleans texts, and remembers whether any was changed by more than trimming.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Cleaner {
    pub has_altered: bool,
}

impl Cleaner {
    /// The text without credentials, with control characters escaped, and cut to size. `None` when
    /// nothing is left.
    pub fn text(&mut self, raw: impl AsRef<[u8]>) -> Option<String> {
        let stripped = credentials::strip(raw.as_ref(), |_| self.has_altered = true);
        if (1..=TEXT_BYTES).contains(&stripped.len()) && stripped.iter().all(u8::is_ascii_graphic) {
            return String::from_utf8(stripped.into_owned()).ok();
        }
        let lossy = String::from_utf8_lossy(&stripped);
        let text = lossy.trim();
        if text.len() <= TEXT_BYTES && !text.contains(is_unprintable) {
            self.has_altered |= text.is_empty();
            return (!text.is_empty()).then(|| text.into());
        }
        self.has_altered = true;
        let mut clean = String::new();
        for character in text.chars() {
            if clean.len() >= TEXT_BYTES {
                clean.push('…');
                break;
            } else if is_unprintable(character) {
                clean.extend(character.escape_default());
            } else {
                clean.push(character);
            }
        }
        Some(clean)
    }

    /// A code or an identifier. `None` when it has no value.
    pub fn term(&mut self, system: Option<&str>, value: &str) -> Option<Term> {
        let system = system.and_then(|system| self.text(system));
        let value = self.text(value)?;
        Some(Term { system, value })
    }
}

/// Control characters, those that reorder text on a screen, and those that stand for bad bytes.
fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}'
        )
        || matches!(character, '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffd}'..='\u{ffff}')
}

/// A code or an identifier's value, with its system. Both are clean text, but may be malformed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub system: Option<String>,
    pub value: String,
}

impl Term {
    /// The system, if it can be an identifier's.
    pub fn sound_system(&self) -> Option<&str> {
        (self.system.as_deref()).filter(|system| is_plain_url(system) || is_urn(system))
    }

    /// The system and the value, if they can be a Coding's.
    pub fn as_coding(&self) -> Option<(&str, &str)> {
        let is_code = self.value.bytes().all(|byte| byte.is_ascii_graphic());
        Some((self.sound_system().filter(|_| is_code)?, &self.value))
    }

    /// As a search spells it: `system|value`.
    pub fn to_text(&self) -> String {
        match &self.system {
            Some(system) => format!("{system}|{}", self.value),
            None => self.value.clone(),
        }
    }
}

/// An `http` or `https` URL with no query, no fragment and nothing that needs an escape.
pub(super) fn is_plain_url(text: &str) -> bool {
    let rest = (text.strip_prefix("https://")).or_else(|| text.strip_prefix("http://"));
    rest.is_some_and(|rest| {
        rest.starts_with(|first: char| first.is_ascii_alphanumeric()) && rest.bytes().all(is_in_url)
    })
}

fn is_urn(text: &str) -> bool {
    let is_number = |arc: &str| {
        arc.bytes().all(|it| it.is_ascii_digit()) && (arc == "0" || arc.starts_with(|it| it != '0'))
    };
    match text.strip_prefix("urn:").and_then(|it| it.split_once(':')) {
        Some(("uuid", uuid)) => {
            let is_digit = |it: u8| matches!(it, b'0'..=b'9' | b'a'..=b'f' | b'-');
            uuid.split('-').map(str::len).eq([8, 4, 4, 4, 12]) && uuid.bytes().all(is_digit)
        }
        Some(("oid", oid)) => {
            matches!(oid.as_bytes(), [b'0'..=b'2', b'.', ..]) && oid.split('.').all(is_number)
        }
        Some(_) => text.bytes().all(is_in_url),
        None => false,
    }
}

fn is_in_url(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b'~' | b':' | b'/')
}

/// The text itself if it is a URI, or has only a token's characters. Otherwise it is percent-encoded.
pub(super) fn to_uri(text: &str) -> String {
    if is_plain_url(text) || (text.starts_with("urn:uuid:") && is_urn(text)) {
        return text.into();
    }
    let mut uri = String::with_capacity(text.len());
    for byte in text.bytes() {
        if credentials::is_in_token(byte) {
            uri.push(char::from(byte));
        } else {
            // Writing to a `String` cannot fail.
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
