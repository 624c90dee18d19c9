//! `encode`, `decode`, `escape` and `unescape`. What does not decode to text is empty.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE};

use super::evaluator::{Outcome, not_checked};
use crate::json::{self, Tape};
use crate::tables::Function;

/// The ampersand is escaped first and unescaped last.
const ENTITIES: [(&str, &str); 5] = [
    ("&", "&amp;"),
    ("<", "&lt;"),
    (">", "&gt;"),
    ("\"", "&quot;"),
    ("'", "&#39;"),
];

pub(super) fn apply(function: Function, format: &str, text: &str) -> Outcome<Option<String>> {
    use Function::{Decode, Encode, Escape, Unescape};
    let as_text = |bytes| String::from_utf8(bytes).ok();
    Ok(match (function, format) {
        (Encode, "hex") => Some(text.bytes().map(|byte| format!("{byte:02x}")).collect()),
        (Encode, "base64") => Some(STANDARD.encode(text)),
        (Encode, "urlbase64") => Some(URL_SAFE.encode(text)),
        (Decode, "hex") => decode_hex(text).and_then(as_text),
        (Decode, "base64") => STANDARD.decode(text).ok().and_then(as_text),
        (Decode, "urlbase64") => URL_SAFE.decode(text).ok().and_then(as_text),
        (Escape, "html") => Some(
            ENTITIES
                .iter()
                .fold(text.into(), |it: String, (plain, entity)| {
                    it.replace(plain, entity)
                }),
        ),
        (Unescape, "html") => Some(
            ENTITIES
                .iter()
                .rfold(text.into(), |it: String, (plain, entity)| {
                    it.replace(entity, plain)
                }),
        ),
        (Escape, "json") => {
            let mut quoted = String::new();
            json::write_string(&mut quoted, text);
            Some(quoted[1..quoted.len() - 1].into())
        }
        (Unescape, "json") => unescape_json(text),
        _ => {
            return Err(not_checked(format_args!(
                "the format {format:?} is not supported"
            )));
        }
    })
}

fn decode_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |at: usize| char::from(*text.as_bytes().get(at)?).to_digit(16);
    let starts = (0..text.len()).step_by(2);
    starts
        .map(|at| Some((digit(at)? * 16 + digit(at + 1)?) as u8))
        .collect()
}

/// Reads the text as a JSON string, in which a quote may also stand bare.
fn unescape_json(text: &str) -> Option<String> {
    let (mut quoted, mut is_escaped) = (String::from('"'), false);
    for character in text.chars() {
        if character == '"' && !is_escaped {
            quoted.push('\\');
        }
        is_escaped = character == '\\' && !is_escaped;
        quoted.push(character);
    }
    quoted.push('"');
    Tape::parse(&quoted).ok()?.root().as_str().map(String::from)
}
