//! Bytes to text: UTF-8, UTF-16, and Latin-1 or Windows-1252 where the declaration names them.

use std::borrow::Cow;

use super::fault::{malformed, past_limit};
use crate::json::{self, Cause};
use crate::report::quote::Quoted;
use crate::{Issue, limits};

/// The text that `bytes` hold, without a byte-order mark. UTF-8 is borrowed.
///
/// A mark prevails over the declaration, which tools leave as it was when they save a file anew.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Issue> {
    if bytes.len() > limits::RESOURCE_BYTES {
        return Err(past_limit(Cause::TooLarge, "", 0));
    }
    if let Some(label) = declared_encoding(bytes) {
        let letters = label.iter().filter(|it| it.is_ascii_alphanumeric());
        match &Vec::from_iter(letters.map(u8::to_ascii_lowercase))[..] {
            b"utf8" | b"usascii" | b"ascii" => {}
            b"iso88591" | b"latin1" | b"l1" | b"windows1252" | b"cp1252" => {
                return Ok(bytes.iter().copied().map(windows_1252).collect());
            }
            other => return Err(unsupported(label, other.starts_with(b"utf16"))),
        }
    }
    json::unicode(bytes).map_err(|error| {
        let hint = "save the file as UTF-8";
        let mut issue = match error.cause() {
            Cause::LegacyCodePage(_) => malformed("", 0, &error.cause().to_string()).with_hint(
                &format!("{hint}, or name its encoding in the XML declaration"),
            ),
            Cause::Truncated => malformed("", 0, "the XML is truncated inside a character"),
            cause => malformed("", 0, &cause.to_string()).with_hint(hint),
        };
        let (line, column) = (error.line(), error.column());
        issue.place(error.span(), json::Position { line, column });
        issue
    })
}

/// What a declaration in ASCII at the very start gives as the encoding.
fn declared_encoding(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes
        .strip_prefix(b"<?xml")?
        .split(|&it| it == b'>')
        .next()?;
    declaration.first().filter(|it| it.is_ascii_whitespace())?;
    let mut parts = declaration.split(|it| matches!(it, b'"' | b'\''));
    parts.find(|it| it.trim_ascii_start().starts_with(b"encoding"))?;
    parts.next()
}

#[cold]
fn unsupported(label: &[u8], is_utf16: bool) -> Issue {
    let label = String::from_utf8_lossy(label);
    let (why, hint) = match is_utf16 {
        true => ("but the file is not in it", "declare UTF-8"),
        false => ("which is not read", "save the file as UTF-8"),
    };
    let message = format!("the declared encoding is {}, {why}", Quoted(&label));
    malformed("", 0, &message).with_hint(hint)
}

/// Latin-1 is read this way too, as browsers do: it differs only in control codes that no text has.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž',
        '\u{8F}', '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}',
        'ž', 'Ÿ',
    ];
    match byte {
        0x80..0xA0 => FROM_0X80[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}
