//! Reads the strings of a JSON text, and resolves their escapes.

use super::scan::{before_backslash, block_at, ordinary_prefix, ordinary_run, plain_run};
use super::syntax_error::Cause;
use super::tape::{Text, text};

/// A cause and the byte where it is. Line and column are worked out only on the way out.
pub(super) type Fault = (Cause, usize);

pub(super) struct Strings<'a> {
    source: &'a str,
    /// Where the content of a string with escapes goes.
    unescaped: &'a mut String,
    /// There is no backslash from the latest string up to here.
    plain_until: usize,
}

impl<'a> Strings<'a> {
    pub fn new(source: &'a str, unescaped: &'a mut String) -> Self {
        Strings {
            source,
            unescaped,
            plain_until: before_backslash(source.as_bytes(), 0),
        }
    }

    /// Reads the string whose opening quote is at `quote`, and gives the byte after it.
    #[inline(always)]
    pub fn read(&mut self, quote: usize) -> Result<(Text, usize), Fault> {
        let bytes = self.source.as_bytes();
        let end = ordinary_run(bytes, quote + 1);
        if end < self.plain_until && bytes.get(end) == Some(&b'"') {
            return Ok((text(quote + 1, end), end + 1));
        }
        let (content, end) = any_string(self.source, quote + 1, self.unescaped)?;
        if end > self.plain_until {
            self.plain_until = before_backslash(bytes, end);
        }
        Ok((content, end))
    }

    /// Reads a key of the commonest kind, whose opening quote is at `quote`: a short one, with no
    /// underscore in front, and a colon and at most one space after it. Also gives the place of its
    /// value, and the byte there.
    #[inline(always)]
    pub fn ordinary_key(&self, quote: usize) -> Option<(Text, usize, u8)> {
        let start = quote + 1;
        let block: &[u8; 24] = block_at(self.source.as_bytes(), start)?;
        let length = ordinary_prefix(block.first_chunk()?)?;
        let key = text(start, start + length);
        if block[0] == b'_' || start + length >= self.plain_until {
            return None;
        }
        match block[length..] {
            [b'"', b':', b' ', first, ..] if first > b' ' => Some((key, start + length + 3, first)),
            [b'"', b':', first, ..] if first > b' ' => Some((key, start + length + 2, first)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn starts_with_underscore(&self, key: Text) -> bool {
        let start = key.start as usize;
        let first = self.source.as_bytes().get(start);
        key.end > key.start
            && first.or_else(|| self.unescaped.as_bytes().get(start - self.source.len()))
                == Some(&b'_')
    }
}

#[inline(never)]
fn any_string(source: &str, start: usize, unescaped: &mut String) -> Result<(Text, usize), Fault> {
    let end = plain_run(source.as_bytes(), start);
    match source.as_bytes().get(end) {
        Some(b'"') => Ok((text(start, end), end + 1)),
        _ => escaped_string(source, start, unescaped),
    }
}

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
