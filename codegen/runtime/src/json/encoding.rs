//! Bytes to text: UTF-8 with or without a byte-order mark, and UTF-16 as PowerShell writes it.

use std::borrow::Cow;

use super::{Cause, SyntaxError};

/// The text that `bytes` hold, without a byte-order mark. UTF-8 is borrowed.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, SyntaxError> {
    let text = match bytes {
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
    };
    if text.trim_ascii_start().starts_with('<') {
        return Err(after("", Cause::Xml));
    }
    Ok(text)
}

fn utf8(bytes: &[u8]) -> Result<&str, SyntaxError> {
    std::str::from_utf8(bytes).map_err(|error| {
        let (sound, rest) = bytes.split_at(error.valid_up_to());
        let cause = match error.error_len() {
            _ if sound.trim_ascii_start().starts_with(b"<") => Cause::Xml,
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
