//! Text from input, made safe to print.

use std::fmt::{self, Write};

/// Whether a terminal or an editor would act on `character` or hide it, and not show it.
pub(crate) fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character,
            '\u{AD}' | '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}'
            | '\u{2060}'..='\u{206F}' | '\u{FEFF}' | '\u{FFF9}'..='\u{FFFB}'
            | '\u{E0000}'..='\u{E007F}')
}

/// Whether `text` can be printed as it is.
pub(crate) fn is_inert(text: &str) -> bool {
    let highest = text.bytes().map(|byte| byte.wrapping_sub(b' ')).max();
    highest.unwrap_or(0) <= b'~' - b' ' || !text.contains(is_active)
}

/// Prints with control and direction characters as `\u{…}`.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match is_active(c) {
            true => write!(f, "{}", c.escape_default()),
            false => f.write_char(c),
        })
    }
}

/// Prints a value from the instance in backticks, cut when it is long.
#[derive(Clone, Copy)]
pub(crate) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shown, is_cut) = shown(self.0);
        f.write_str("`")?;
        f.write_str(shown)?;
        f.write_str(if is_cut { "…`" } else { "`" })
    }
}

/// The start of `text` that a message may show, and whether there is more.
///
/// Audit events hold tokens and searches. A URL is shown up to its query or its password, since
/// systems and profiles are told apart by their ends; anything else is shown only in short.
pub(crate) fn shown(text: &str) -> (&str, bool) {
    const SHORT: usize = 24;
    const WORDS: usize = 48;
    const URL: usize = 160;
    let scheme = text
        .bytes()
        .take(12)
        .take_while(u8::is_ascii_alphabetic)
        .count();
    let is_url = text[scheme..].starts_with(":/") || text.starts_with("urn:");
    let end = match is_url {
        true => url_end(&text[..text.floor_char_boundary(URL)]),
        false if text.len() <= SHORT => text.len(),
        false if text.len() <= WORDS && is_timestamp(text) => text.len(),
        // A long name or code has no digits to speak of, and a secret does.
        false if !text.bytes().take(WORDS).any(|b| b.is_ascii_digit()) => WORDS,
        false => SHORT / 2,
    };
    let end = text.floor_char_boundary(end);
    (&text[..end], end < text.len())
}

fn is_timestamp(text: &str) -> bool {
    let is_part = |byte: u8| byte.is_ascii_digit() || b"-:.+ TZ".contains(&byte);
    text.as_bytes().get(4) == Some(&b'-') && text.bytes().all(is_part)
}

fn url_end(url: &str) -> usize {
    if !url
        .bytes()
        .fold(false, |any, b| any | matches!(b, b'?' | b'#' | b'@'))
    {
        return url.len();
    }
    let host = url.find("//").map_or(0, |slashes| slashes + 2);
    let authority = url[host..].split('/').next().unwrap_or_default();
    match authority.contains('@') {
        true => host,
        false => url.find(['?', '#']).map_or(url.len(), |mark| mark + 1),
    }
}
