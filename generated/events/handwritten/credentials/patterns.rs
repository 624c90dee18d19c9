//! Finds credentials by what surrounds them, in one pass.
//!
//! Each removal stops at the next parameter. Otherwise a client could hide the rest of its search
//! from the log behind something that looks like a credential.

use std::borrow::Cow;
use std::ops::Range;

use super::decoded::Decoded;
use super::is_in_token;

/// The ends of names whose value is one word. Names are compared by their letters, in lower case.
const PARAMETERS: [&str; 9] = [
    "accesstoken",
    "apikey",
    "authtoken",
    "bearertoken",
    "clientassertion",
    "clientsecret",
    "password",
    "refreshtoken",
    "sessiontoken",
];

/// The ends of names whose value may have spaces.
const HEADERS: [&str; 2] = ["authorization", "cookie"];

/// A shorter word after `Bearer` or `Basic` is taken for prose.
const SHORTEST_TOKEN: usize = 12;

/// The text without credentials. `found` is given each one, decoded.
pub(crate) fn strip(raw: &[u8], mut found: impl FnMut(&[u8])) -> Cow<'_, [u8]> {
    let text = Decoded::new(raw);
    let (mut removed, mut at, mut is_in_body) = (Vec::new(), 0, false);
    while let Some(byte) = text.bytes.get(at) {
        let credential = match byte {
            b'=' | b':' => named(&text, at, is_in_body),
            b'/' => user_information(&text, at),
            b' ' | b'+' => after_scheme(&text.bytes, at),
            b'J' => json_web_token(&text.bytes, at),
            b'\n' => {
                let before = &text.bytes[..at];
                is_in_body |= before.ends_with(b"\n") || before.ends_with(b"\n\r");
                None
            }
            _ => None,
        };
        at += 1;
        if let Some(Credential { whole, secret }) = credential {
            at = at.max(secret.end);
            found(&text.bytes[secret]);
            removed.push(whole);
        }
    }
    text.replace(removed, b"")
}

struct Credential {
    /// What is removed: the secret, with its name and its delimiter.
    whole: Range<usize>,
    secret: Range<usize>,
}

/// `name=value`, `Name: value` or `"name": "value"`, whose `=` or `:` is at `separator`.
fn named(text: &Decoded, separator: usize, is_in_body: bool) -> Option<Credential> {
    let bytes = &*text.bytes;
    let name_end = run_start(bytes, separator, |byte| b" \t+\"'\\[]".contains(&byte));
    let start = run_start(bytes, name_end, is_in_name);
    let name = &bytes[start..name_end];
    let has_spaces = HEADERS.iter().any(|end| ends_with(name, end));
    let is_parameter = PARAMETERS.iter().any(|end| ends_with(name, end))
        || (name.len() <= "id_token".len() && ends_with(name, "idtoken"))
        || (name.eq_ignore_ascii_case(b"token") && bytes[separator] == b'=');
    if !has_spaces && !is_parameter {
        return None;
    }

    let depth = text.depth(separator);
    let value = run_end(bytes, separator + 1, |byte| b" \t\"'\\".contains(&byte));
    let is_first_on_line = bytes[..start].last().is_none_or(|&byte| byte == b'\n');
    if bytes[separator] == b':' && is_first_on_line && depth == 0 && !is_in_body {
        // A line that starts with white space continues the header.
        let is_end = |&at: &usize| {
            (bytes[at], text.depth(at)) == (b'\n', 0)
                && !matches!(bytes.get(at + 1), Some(b' ' | b'\t'))
        };
        let end = (value..bytes.len()).find(is_end).unwrap_or(bytes.len());
        let (whole, secret) = (start..bytes.len().min(end + 1), value..end);
        return Some(Credential { whole, secret });
    }

    let is_quoted = bytes[value - 1] == b'"' && text.depth(value - 1) <= depth;
    let delimiters: &[u8] = match (is_quoted, has_spaces) {
        (true, _) => b"&\r\n\"",
        (false, true) => b"&\r\n",
        (false, false) => b"&\r\n \t",
    };
    let end = delimiter(text, value, depth, delimiters);
    let is_joint = |at: usize| bytes.get(at) == Some(&b'&') && text.depth(at) == depth;
    let whole = match start.checked_sub(1) {
        _ if is_joint(end) => start..end + 1,
        Some(before) if is_joint(before) => before..end,
        _ => start..end,
    };
    let secret = value..end;
    Some(Credential { whole, secret })
}

/// `//user:password@`, whose second slash is at `slash`.
fn user_information(text: &Decoded, slash: usize) -> Option<Credential> {
    let bytes = &*text.bytes;
    let before = bytes[..slash].strip_suffix(b"/")?;
    let scheme = run_start(bytes, before.len(), |it| {
        it.is_ascii_alphabetic() || it == b':'
    });
    let is_in_parameter = bytes[..scheme].ends_with(b"=");
    let (start, depth) = (slash + 1, text.depth(slash));
    // A `&` is data in a password, unless it belongs to the URL around this one.
    let is_end = |&at: &usize| match bytes[at] {
        b'&' => is_in_parameter && text.depth(at) <= depth.saturating_sub(1),
        byte => b"/?#| \t\r\n".contains(&byte) && text.depth(at) <= depth,
    };
    let end = (start..bytes.len()).find(is_end).unwrap_or(bytes.len());
    let at_sign = start + bytes[start..end].iter().rposition(|&byte| byte == b'@')?;
    let colon = bytes[start..at_sign].iter().position(|&byte| byte == b':');
    Some(Credential {
        whole: start..at_sign + 1,
        secret: colon.map_or(start, |colon| start + colon + 1)..at_sign,
    })
}

/// `Bearer token` or `Basic token`, whose space is at `space`.
fn after_scheme(bytes: &[u8], space: usize) -> Option<Credential> {
    let scheme = &bytes[run_start(bytes, space, |byte| byte.is_ascii_alphabetic())..space];
    if !scheme.eq_ignore_ascii_case(b"Bearer") && !scheme.eq_ignore_ascii_case(b"Basic") {
        return None;
    }
    let start = run_end(bytes, space + 1, |byte| b" \"'".contains(&byte));
    let secret = start..run_end(bytes, start, is_in_token);
    let is_word = || {
        bytes[secret.start + 1..secret.end]
            .iter()
            .all(|it| it.is_ascii_lowercase() || *it == b'.')
    };
    let is_token = secret.len() >= SHORTEST_TOKEN && (secret.len() > 20 || !is_word());
    let whole = secret.clone();
    is_token.then_some(Credential { whole, secret })
}

/// Three or more parts in base64url, the first of which starts with `eyJ`, as `{"` does. The `J` is at `at`.
fn json_web_token(bytes: &[u8], at: usize) -> Option<Credential> {
    let is_in_part = |byte: u8| is_in_name(byte) || byte == b'.';
    let before = bytes[..at].strip_suffix(b"ey")?;
    if before.last().copied().is_some_and(is_in_part) {
        return None;
    }
    let secret = before.len()..run_end(bytes, at, is_in_part);
    let dots = bytes[secret.clone()].iter().filter(|&&byte| byte == b'.');
    // With no more than an id's 64 characters, it might be an id.
    let is_token = dots.count() >= 2 && secret.len() > 64;
    let whole = secret.clone();
    is_token.then_some(Credential { whole, secret })
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-')
}

fn ends_with(name: &[u8], end: &str) -> bool {
    let mut letters = name.iter().rev().filter(|byte| byte.is_ascii_alphabetic());
    (end.bytes().rev()).all(|letter| letters.next().map(u8::to_ascii_lowercase) == Some(letter))
}

/// The first of `delimiters` that is encoded no deeper than `depth`, or the end of the text.
fn delimiter(text: &Decoded, from: usize, depth: u8, delimiters: &[u8]) -> usize {
    let is_end = |&at: &usize| delimiters.contains(&text.bytes[at]) && text.depth(at) <= depth;
    (from..text.bytes.len())
        .find(is_end)
        .unwrap_or(text.bytes.len())
}

fn run_start(bytes: &[u8], end: usize, is_in_run: impl Fn(u8) -> bool) -> usize {
    end - (bytes[..end].iter().rev())
        .take_while(|&&byte| is_in_run(byte))
        .count()
}

fn run_end(bytes: &[u8], start: usize, is_in_run: impl Fn(u8) -> bool) -> usize {
    start
        + (bytes[start..].iter())
            .take_while(|&&byte| is_in_run(byte))
            .count()
}
