//! Reads RFC 8259 JSON into a tape, in one loop without recursion.

use super::scan::{past_spaces, plain_run};
use super::syntax_error::{Cause, SyntaxError};
use super::tape::{Kind, NO_PARENT, Tape, Text, Token, text};
use crate::limits;

impl<'s> Tape<'s> {
    /// Reads a text that holds one JSON value.
    pub fn parse(source: &'s str) -> Result<Self, SyntaxError> {
        parse(source)
    }
}

/// A cause and the byte where it is. Line and column are worked out only on the way out.
type Fault = (Cause, usize);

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
    let (source, tokens, unescaped) = (tape.source, &mut tape.tokens, &mut tape.unescaped);
    let bytes = source.as_bytes();
    let (mut at, mut depth) = (0, 0);
    // The innermost open array or object, and the number of its children so far.
    let (mut parent, mut in_object, mut count) = (NO_PARENT, false, 0);
    loop {
        let mut key = text(count as usize, count as usize);
        if in_object {
            if peek(bytes, &mut at) != b'"' {
                return Err((Cause::ExpectedKey, at));
            }
            let first = bytes.get(at + 1);
            (key, at) = string(source, at, unescaped)?;
            if matches!(first, Some(b'_' | b'\\')) && starts_with_underscore(key, source, unescaped)
            {
                tokens[parent as usize].has_siblings = true;
            }
            if peek(bytes, &mut at) != b':' {
                return Err((Cause::ExpectedColon, at));
            }
            at += 1;
        }

        let first = peek(bytes, &mut at);
        let start = at;
        let (kind, content);
        (kind, (content, at)) = match first {
            b'"' => (Kind::String, string(source, at, unescaped)?),
            b'{' => (Kind::Object, (Text::default(), at + 1)),
            b'[' => (Kind::Array, (Text::default(), at + 1)),
            b't' => (Kind::Bool, word(bytes, at, b"true")?),
            b'f' => (Kind::Bool, word(bytes, at, b"false")?),
            b'n' => (Kind::Null, word(bytes, at, b"null")?),
            b'-' | b'0'..=b'9' => (Kind::Number, number(bytes, at)?),
            _ => return Err((Cause::ExpectedValue, at)),
        };
        let index = tokens.len();
        if index == limits::RESOURCE_VALUES {
            return Err((Cause::TooManyValues, start));
        }
        tokens.push(Token {
            key,
            content,
            start: start as u32,
            end: at as u32,
            parent,
            kind,
            has_siblings: false,
            constant: None,
        });
        count += 1;

        if matches!(kind, Kind::Object | Kind::Array) {
            depth += 1;
            if depth > limits::NESTING {
                return Err((Cause::TooDeep, start));
            }
            // Until the new token is closed, it stores its parent's count of children.
            tokens[index].content.start = count;
            (parent, in_object, count) = (index as u32, kind == Kind::Object, 0);
            if peek(bytes, &mut at) != closer(in_object) {
                continue;
            }
        }

        loop {
            let next = peek(bytes, &mut at);
            let total = tokens.len() as u32;
            let Some(open) = tokens.get_mut(parent as usize) else {
                let is_done = at == bytes.len();
                return is_done.then_some(()).ok_or((Cause::TrailingContent, at));
            };
            if next == b',' {
                at += 1;
                break;
            }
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
        }
    }
}

#[cold]
fn starts_with_underscore(key: Text, source: &str, unescaped: &str) -> bool {
    let start = key.start as usize;
    let first = source.as_bytes().get(start);
    first.or_else(|| unescaped.as_bytes().get(start - source.len())) == Some(&b'_')
}

fn closer(in_object: bool) -> u8 {
    if in_object { b'}' } else { b']' }
}

/// Skips white space and gives the next byte, or 0 at the end.
#[inline(always)]
fn peek(bytes: &[u8], at: &mut usize) -> u8 {
    loop {
        match bytes.get(*at) {
            Some(&byte) if byte > b' ' => return byte,
            Some(b' ' | b'\r' | b'\t') => *at += 1,
            Some(b'\n') => *at = past_spaces(bytes, *at + 1),
            other => return other.copied().unwrap_or(0),
        }
    }
}

fn word(bytes: &[u8], at: usize, word: &[u8]) -> Result<(Text, usize), Fault> {
    match &bytes[at..] {
        rest if rest.starts_with(word) => Ok((text(at, at + word.len()), at + word.len())),
        rest if word.starts_with(rest) => Err((Cause::Truncated, bytes.len())),
        _ => Err((Cause::ExpectedValue, at)),
    }
}

fn number(bytes: &[u8], start: usize) -> Result<(Text, usize), Fault> {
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
    Ok((text(start, at), at))
}

/// Reads the string whose opening quote is at `quote`, and gives the byte after it.
#[inline(always)]
fn string(source: &str, quote: usize, unescaped: &mut String) -> Result<(Text, usize), Fault> {
    let end = plain_run(source.as_bytes(), quote + 1);
    if source.as_bytes().get(end) == Some(&b'"') {
        return Ok((text(quote + 1, end), end + 1));
    }
    escaped_string(source, quote + 1, unescaped)
}

#[inline(never)]
fn escaped_string(source: &str, mut at: usize, out: &mut String) -> Result<(Text, usize), Fault> {
    let bytes = source.as_bytes();
    let start = source.len() + out.len();
    out.reserve((source.len() - at).min(4096));
    loop {
        let end = plain_run(bytes, at);
        out.push_str(&source[at..end]);
        match bytes.get(end) {
            Some(b'"') => return Ok((text(start, source.len() + out.len()), end + 1)),
            Some(b'\\') => {
                let (character, length) = escape(bytes, end)?;
                out.push(character);
                at = end + length;
            }
            _ => return Err((Cause::ControlCharacter, end)),
        }
    }
}

/// The character that the escape at `at` stands for, and the escape's length.
fn escape(bytes: &[u8], at: usize) -> Result<(char, usize), Fault> {
    let character = match bytes.get(at + 1) {
        Some(&same @ (b'"' | b'\\' | b'/')) => same as char,
        Some(b'b') => '\u{8}',
        Some(b'f') => '\u{c}',
        Some(b'n') => '\n',
        Some(b'r') => '\r',
        Some(b't') => '\t',
        Some(b'u') => return unicode_escape(bytes, at),
        Some(_) => return Err((Cause::Escape, at)),
        None => return Err((Cause::Truncated, bytes.len())),
    };
    Ok((character, 2))
}

fn unicode_escape(bytes: &[u8], at: usize) -> Result<(char, usize), Fault> {
    let unit = |at: usize| {
        let digits = bytes.get(at + 2..at + 6);
        let digits = digits.ok_or((Cause::Truncated, bytes.len()))?;
        let add = |sum: u16, &digit: &u8| Some(sum << 4 | (digit as char).to_digit(16)? as u16);
        digits.iter().try_fold(0, add).ok_or((Cause::Escape, at))
    };
    let first = unit(at)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Ok((character, 6));
    }
    if bytes[at + 6..].starts_with(b"\\u")
        && let Some(Ok(character)) = char::decode_utf16([first, unit(at + 6)?]).next()
    {
        return Ok((character, 12));
    }
    Err((Cause::LoneSurrogate, at))
}
