//! Bytes to text: UTF-8 with or without a byte-order mark, and UTF-16 as PowerShell writes it.

use std::borrow::Cow;

use super::{Cause, SyntaxError};

/// The text that `bytes` hold, without a byte-order mark. UTF-8 is borrowed.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, SyntaxError> {
    match is_xml(bytes) {
        true => Err(after("", Cause::Xml)),
        false => unicode(bytes),
    }
}

/// Whether a text that starts with these bytes is XML, in any encoding that is read.
pub fn is_xml(bytes: &[u8]) -> bool {
    let content = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] | [0xFF, 0xFE, rest @ ..] | [0xFE, 0xFF, rest @ ..] => rest,
        _ => bytes,
    };
    // The zeros are the other halves of characters in UTF-16.
    let is_content = |byte: &&u8| **byte != 0 && !byte.is_ascii_whitespace();
    let mut content = content.iter().filter(is_content);
    // A line of syslog starts with a number in angle brackets.
    content.next() == Some(&b'<') && !content.next().is_some_and(u8::is_ascii_digit)
}

/// As [`decode`], for any kind of text.
pub(crate) fn unicode(bytes: &[u8]) -> Result<Cow<'_, str>, SyntaxError> {
    Ok(match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => Cow::Borrowed(utf8(rest)?),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [1..=0x7F, 0, 0, 0, ..] => {
            return Err(after("", Cause::Utf32));
        }
        [0xFF, 0xFE, rest @ ..] => Cow::Owned(utf16(rest, u16::from_le_bytes)?),
        [0xFE, 0xFF, rest @ ..] => Cow::Owned(utf16(rest, u16::from_be_bytes)?),
        // JSON starts with an ASCII character, so a zero beside it gives UTF-16 away.
        [1..=0x7F, 0, ..] => Cow::Owned(utf16(bytes, u16::from_le_bytes)?),
        [0, 1..=0x7F, ..] => Cow::Owned(utf16(bytes, u16::from_be_bytes)?),
        _ => Cow::Borrowed(utf8(bytes)?),
    })
}

fn utf8(bytes: &[u8]) -> Result<&str, SyntaxError> {
    std::str::from_utf8(bytes).map_err(|error| {
        let (sound, rest) = bytes.split_at(error.valid_up_to());
        let cause = match error.error_len() {
            Some(_) => Cause::LegacyCodePage(rest[0]),
            None => Cause::Truncated,
        };
        after(&String::from_utf8_lossy(sound), cause)
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, SyntaxError> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| after(&text, Cause::BrokenUtf16))?);
    }
    match odd {
        [] => Ok(text),
        _ => Err(after(&text, Cause::BrokenUtf16)),
    }
}

fn after(sound: &str, cause: Cause) -> SyntaxError {
    SyntaxError::new(cause, sound, sound.len())
}
