//! Reads RFC 8259 JSON into a tape, in one loop without recursion.

use super::scan::past_spaces;
use super::strings::{Fault, Strings};
use super::syntax_error::{Cause, SyntaxError};
use super::tape::{Kind, NO_PARENT, Tape, Text, Token, text};
use crate::limits;

impl<'s> Tape<'s> {
    /// Reads a text that holds one JSON value.
    pub fn parse(source: &'s str) -> Result<Self, SyntaxError> {
        parse(source)
    }
}

pub(super) fn parse(source: &str) -> Result<Tape<'_>, SyntaxError> {
    if source.len() > limits::RESOURCE_BYTES {
        return Err(SyntaxError::new(Cause::TooLarge, "", 0));
    }
    // Minified FHIR has about one value in 25 bytes.
    let tokens = Vec::with_capacity((source.len() / 16 + 8).min(1 << 16));
    let mut tape = Tape::new(source, tokens);
    match fill(&mut tape) {
        Ok(()) => Ok(tape),
        Err((cause, offset)) => Err(SyntaxError::diagnose(cause, source, offset)),
    }
}

fn fill(tape: &mut Tape) -> Result<(), Fault> {
    let (bytes, tokens) = (tape.source.as_bytes(), &mut tape.tokens);
    let mut strings = Strings::new(tape.source, &mut tape.unescaped);
    let (mut at, mut depth) = (0, 0);
    // The innermost open array or object, and the number of its children so far.
    let (mut parent, mut in_object, mut count) = (NO_PARENT, false, 0);
    // The byte at `at`, which is past any white space.
    let mut next = peek(bytes, &mut at);
    loop {
        let mut key = text(count as usize, count as usize);
        if in_object {
            if next != b'"' {
                return Err((Cause::ExpectedKey, at));
            }
            (key, at, next) = match strings.ordinary_key(at) {
                Some(read) => read,
                None => any_key(&mut strings, bytes, at, &mut tokens[parent as usize])?,
            };
        }

        let (start, index) = (at, tokens.len());
        let mut push = |kind, content, end: usize| {
            tokens.push(Token {
                key,
                content,
                start: start as u32,
                end: end as u32,
                parent,
                kind,
                has_siblings: false,
                constant: None,
            });
            (index < limits::RESOURCE_VALUES)
                .then_some(())
                .ok_or((Cause::TooManyValues, start))
        };
        count += 1;
        if next == b'"' {
            let content;
            (content, at) = strings.read(at)?;
            push(Kind::String, content, at)?;
            next = peek(bytes, &mut at);
        } else if next == b'{' || next == b'[' {
            in_object = next == b'{';
            at += 1;
            // Until the new token is closed, it stores its parent's count of children.
            let kind = if in_object { Kind::Object } else { Kind::Array };
            push(kind, text(count as usize, 0), at)?;
            depth += 1;
            if depth > limits::NESTING {
                return Err((Cause::TooDeep, start));
            }
            (parent, count) = (index as u32, 0);
            next = peek(bytes, &mut at);
            if next != closer(in_object) {
                continue;
            }
        } else {
            let kind;
            (kind, at) = bare(bytes, at)?;
            push(kind, text(start, at), at)?;
            next = peek(bytes, &mut at);
        }

        while next != b',' || parent == NO_PARENT {
            let total = tokens.len() as u32;
            let Some(open) = tokens.get_mut(parent as usize) else {
                let is_done = at == bytes.len();
                return is_done.then_some(()).ok_or((Cause::TrailingContent, at));
            };
            if next != closer(in_object) {
                return Err((Cause::ExpectedComma(closer(in_object) as char), at));
            }
            at += 1;
            depth -= 1;
            open.end = at as u32;
            open.content.end = total - parent - 1;
            std::mem::swap(&mut open.content.start, &mut count);
            parent = open.parent;
            in_object = (tokens.get(parent as usize)).is_some_and(|open| open.kind == Kind::Object);
            next = peek(bytes, &mut at);
        }
        at += 1;
        next = peek(bytes, &mut at);
    }
}

/// Reads a key of `object` and its colon. Also gives the place of its value, and the byte there.
#[inline(never)]
fn any_key(
    strings: &mut Strings,
    bytes: &[u8],
    quote: usize,
    object: &mut Token,
) -> Result<(Text, usize, u8), Fault> {
    let (key, mut at) = strings.read(quote)?;
    object.has_siblings |= strings.starts_with_underscore(key);
    if peek(bytes, &mut at) != b':' {
        return Err((Cause::ExpectedColon, at));
    }
    at += 1;
    let next = peek(bytes, &mut at);
    Ok((key, at, next))
}

fn closer(in_object: bool) -> u8 {
    if in_object { b'}' } else { b']' }
}

/// Skips white space and gives the next byte, or 0 at the end.
#[inline(always)]
fn peek(bytes: &[u8], at: &mut usize) -> u8 {
    let mut next = bytes.get(*at).copied().unwrap_or(0);
    if next == b'\n' {
        *at = past_spaces(bytes, *at + 1);
        next = bytes.get(*at).copied().unwrap_or(0);
    }
    if next <= b' ' {
        *at = past_any_space(bytes, *at);
        next = bytes.get(*at).copied().unwrap_or(0);
    }
    next
}

#[inline(never)]
fn past_any_space(bytes: &[u8], mut at: usize) -> usize {
    while matches!(bytes.get(at), Some(b' ' | b'\n' | b'\r' | b'\t')) {
        at = past_spaces(bytes, at + 1);
    }
    at
}

/// The kind and the end of a value that is no string, array or object.
#[inline(never)]
fn bare(bytes: &[u8], at: usize) -> Result<(Kind, usize), Fault> {
    match bytes.get(at) {
        Some(b't') => Ok((Kind::Bool, word(bytes, at, b"true")?)),
        Some(b'f') => Ok((Kind::Bool, word(bytes, at, b"false")?)),
        Some(b'n') => Ok((Kind::Null, word(bytes, at, b"null")?)),
        Some(b'-' | b'0'..=b'9') => Ok((Kind::Number, number(bytes, at)?)),
        _ => Err((Cause::ExpectedValue, at)),
    }
}

#[inline(always)]
fn word(bytes: &[u8], at: usize, word: &[u8]) -> Result<usize, Fault> {
    match &bytes[at..] {
        rest if rest.starts_with(word) => Ok(at + word.len()),
        rest if word.starts_with(rest) => Err((Cause::Truncated, bytes.len())),
        _ => Err((Cause::ExpectedValue, at)),
    }
}

fn number(bytes: &[u8], start: usize) -> Result<usize, Fault> {
    let digits = |from: usize| {
        let count = bytes[from..].iter().take_while(|b| b.is_ascii_digit());
        match count.count() {
            0 => Err((Cause::Number, from)),
            count => Ok(from + count),
        }
    };
    let whole = start + usize::from(bytes[start] == b'-');
    let mut at = digits(whole)?;
    if bytes[whole] == b'0' && at > whole + 1 {
        return Err((Cause::Number, start));
    }
    if bytes.get(at) == Some(&b'.') {
        at = digits(at + 1)?;
    }
    if matches!(bytes.get(at), Some(b'e' | b'E')) {
        let sign = matches!(bytes.get(at + 1), Some(b'+' | b'-'));
        at = digits(at + 1 + usize::from(sign))?;
    }
    Ok(at)
}
