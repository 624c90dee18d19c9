//! Keeps credentials out of events.
//!
//! `patterns` finds them by their surroundings, and `echoes` finds known ones wherever they are.
//! Both look at a `decoded` view of the text, and what they find is cut from the text as it was given.

mod decoded;
mod echoes;
mod patterns;

pub(crate) use self::echoes::Secrets;
pub(crate) use self::patterns::strip;

/// How much of a long token's end BALP has an event keep.
pub(crate) const KEPT_CHARACTERS: usize = 32;

/// What follows the scheme in an `Authorization` header, if that is `Bearer`.
pub(crate) fn bearer_token(header: &[u8]) -> Option<&[u8]> {
    let mut words = header.trim_ascii().splitn(2, u8::is_ascii_whitespace);
    let is_bearer = words.next()?.eq_ignore_ascii_case(b"Bearer");
    is_bearer.then(|| words.next().unwrap_or_default())
}

/// The part of a token that may be logged. `None` unless it is all visible ASCII.
pub(crate) fn token_end(token: &[u8]) -> Option<&str> {
    let token = token.trim_ascii();
    let is_token = !token.is_empty() && token.iter().all(u8::is_ascii_graphic);
    let end = &token[token.len() - KEPT_CHARACTERS.min(token.len() / 2)..];
    str::from_utf8(end).ok().filter(|_| is_token)
}

/// Whether RFC 6750 allows the byte in a token.
pub(super) fn is_in_token(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b'~' | b'+' | b'/' | b'=')
}
