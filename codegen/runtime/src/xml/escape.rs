//! Characters as XML spells them: which it can hold, references, and attribute values.

use std::borrow::Cow;
use std::fmt::Write;

use crate::report::quote;

/// The version in the declaration. 1.1 lets a reference name a control character.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    V1_0,
    V1_1,
}

/// An offset in the text that was given, and what is wrong there.
pub(super) type Flaw = (usize, &'static str);

pub(super) const LONE_AMPERSAND: &str = "an `&` must start a reference; write it as `&amp;`";

fn is_forbidden(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

/// The first character that XML 1.0 cannot hold, with its offset.
pub(super) fn find_forbidden(text: &str) -> Option<(usize, char)> {
    // Without branches, so that the compiler tests many bytes at once. U+FFFE starts with 0xEF.
    let is_suspect =
        |it: u8| (it < b' ') & (it != b'\t') & (it != b'\n') & (it != b'\r') | (it == 0xEF);
    (text.bytes().fold(false, |any, it| any | is_suspect(it))).then_some(())?;
    text.char_indices().find(|it| is_forbidden(it.1))
}

/// The character that `&name;` stands for. No entity is known beyond XML's own five.
pub(super) fn resolve(name: &str, version: Version) -> Result<char, &'static str> {
    let (digits, radix) = match name.as_bytes() {
        b"amp" => return Ok('&'),
        b"lt" => return Ok('<'),
        b"gt" => return Ok('>'),
        b"quot" => return Ok('"'),
        b"apos" => return Ok('\''),
        [b'#', b'x', ..] => (&name[2..], 16),
        [b'#', ..] => (&name[1..], 10),
        word if word.is_empty() || !word.iter().all(u8::is_ascii_alphanumeric) => {
            return Err(LONE_AMPERSAND);
        }
        _ => {
            return Err(
                "this is not one of XML's five entities; write the character itself, or its number as in `&#160;`",
            );
        }
    };
    let number = u32::from_str_radix(digits, radix).ok();
    let character = number
        .filter(|_| !digits.starts_with('+'))
        .and_then(char::from_u32);
    character
        .filter(|&it| !is_forbidden(it) || version == Version::V1_1 && ('\x01'..' ').contains(&it))
        .ok_or("this reference names no character that XML can hold")
}

/// The value of an attribute that is spelled `raw`. As in all XML, a line break or a tab counts as
/// a space unless it is written as a reference.
#[inline]
pub(super) fn attribute_value(raw: &str, version: Version) -> Result<Cow<'_, str>, Flaw> {
    let is_special = |it: u8| (it < b' ') | (it == b'&') | (it == b'<');
    match raw.bytes().fold(false, |any, it| any | is_special(it)) {
        true => unescaped(raw, version).map(Cow::Owned),
        false => Ok(Cow::Borrowed(raw)),
    }
}

fn unescaped(raw: &str, version: Version) -> Result<String, Flaw> {
    let (mut value, mut rest) = (String::with_capacity(raw.len()), raw);
    while let Some(plain) = rest.find(['&', '<', '\t', '\n', '\r']) {
        value.push_str(&rest[..plain]);
        let (at, after) = (raw.len() - rest.len() + plain, &rest[plain + 1..]);
        let character;
        (character, rest) = match rest.as_bytes()[plain] {
            b'<' => return Err((at, "a `<` in a value must be written as `&lt;`")),
            b'&' => {
                let (name, after) = after.split_once(';').ok_or((at, LONE_AMPERSAND))?;
                (resolve(name, version).map_err(|why| (at, why))?, after)
            }
            b'\r' => (' ', after.strip_prefix('\n').unwrap_or(after)),
            _ => (' ', after),
        };
        value.push(character);
    }
    Ok(value + rest)
}

/// Appends ` name="value"`. Line breaks, and what a terminal would act on, become references.
pub(super) fn write_attribute(out: &mut String, name: &str, value: &str) {
    out.extend([" ", name, "=\""]);
    for character in value.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            ' '..='~' => out.push(character),
            _ if quote::is_active(character) => _ = write!(out, "&#{};", u32::from(character)),
            _ => out.push(character),
        }
    }
    out.push('"');
}
