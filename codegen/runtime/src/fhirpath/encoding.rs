//! `encode`, `decode`, `escape` and `unescape`. What does not decode to text is empty.

use super::evaluator::{Outcome, not_checked};
use crate::json::{self, Tape};
use crate::tables::Function;

const HEX: &[u8] = b"0123456789abcdef";
const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const URL_BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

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
    Ok(match (function, format) {
        (Encode, "hex") => Some(encode(text, HEX)),
        (Encode, "base64") => Some(encode(text, BASE64)),
        (Encode, "urlbase64") => Some(encode(text, URL_BASE64)),
        (Decode, "hex") => decode(&text.to_ascii_lowercase(), HEX),
        (Decode, "base64") => decode(text, BASE64),
        (Decode, "urlbase64") => decode(text, URL_BASE64),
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

fn encode(text: &str, alphabet: &[u8]) -> String {
    let width = alphabet.len().ilog2();
    let digit = |bits: usize| char::from(alphabet[bits % alphabet.len()]);
    let (mut encoded, mut bits, mut count) = (String::new(), 0, 0);
    for byte in text.bytes() {
        (bits, count) = (bits << 8 | usize::from(byte), count + 8);
        while count >= width {
            count -= width;
            encoded.push(digit(bits >> count));
        }
    }
    if count > 0 {
        encoded.push(digit(bits << (width - count)));
        encoded.push_str(if count == 2 { "==" } else { "=" });
    }
    encoded
}

fn decode(text: &str, alphabet: &[u8]) -> Option<String> {
    let width = alphabet.len().ilog2();
    let (mut bytes, mut bits, mut count) = (Vec::new(), 0, 0);
    for digit in text
        .trim_end_matches('=')
        .bytes()
        .filter(|it| !it.is_ascii_whitespace())
    {
        bits = bits << width | alphabet.iter().position(|&it| it == digit)?;
        count += width;
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    String::from_utf8(bytes).ok()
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
