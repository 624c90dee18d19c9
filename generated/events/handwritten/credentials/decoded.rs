//! Text with its escapes undone, which remembers where each byte came from.

use std::borrow::Cow;
use std::ops::Range;

/// Undoes percent-encoding to any depth, and JSON's `\/` and `\u00XX`.
pub(super) struct Decoded<'a> {
    raw: &'a [u8],
    pub bytes: Cow<'a, [u8]>,
    /// One for each byte, or none when the text has no escape.
    origins: Vec<Origin>,
}

#[derive(Clone, Copy)]
struct Origin {
    offset: usize,
    depth: u8,
}

impl<'a> Decoded<'a> {
    pub fn new(raw: &'a [u8]) -> Self {
        let (mut bytes, mut origins) = (Cow::Borrowed(raw), Vec::<Origin>::new());
        if raw.contains(&b'%') || raw.contains(&b'\\') {
            let mut decoded = Vec::with_capacity(raw.len());
            origins.reserve(raw.len());
            for (offset, &byte) in raw.iter().enumerate() {
                decoded.push(byte);
                origins.push(Origin { offset, depth: 0 });
                while let Some((length, byte)) = escape_at_end(&decoded) {
                    let start = decoded.len() - length;
                    let depth = &mut origins[start].depth;
                    *depth = depth.saturating_add(u8::from(decoded[start] == b'%'));
                    decoded[start] = byte;
                    decoded.truncate(start + 1);
                    origins.truncate(start + 1);
                }
            }
            bytes = Cow::Owned(decoded);
        }
        Self {
            raw,
            bytes,
            origins,
        }
    }

    /// How many times the byte at `index` was percent-encoded. A URL inside a parameter is one
    /// deeper than the URL around it, and so is a delimiter that is only data.
    pub fn depth(&self, index: usize) -> u8 {
        self.origins.get(index).map_or(0, |origin| origin.depth)
    }

    /// The text as it was given, with `mark` in place of these ranges of decoded bytes.
    pub fn replace(&self, mut ranges: Vec<Range<usize>>, mark: &[u8]) -> Cow<'a, [u8]> {
        if ranges.is_empty() {
            return Cow::Borrowed(self.raw);
        }
        ranges.sort_unstable_by_key(|range| range.start);
        let (mut kept, mut end) = (Vec::with_capacity(self.raw.len()), None);
        for range in ranges {
            if end.is_none_or(|end| end < range.start) {
                kept.extend(&self.raw[self.offset(end.unwrap_or(0))..self.offset(range.start)]);
                kept.extend(mark);
            }
            end = end.max(Some(range.end));
        }
        kept.extend(&self.raw[self.offset(end.unwrap_or(0))..]);
        Cow::Owned(kept)
    }

    fn offset(&self, index: usize) -> usize {
        match self.origins.get(index) {
            Some(origin) => origin.offset,
            None if self.origins.is_empty() => index,
            None => self.raw.len(),
        }
    }
}

/// The length of the escape that `text` ends with, and the byte that it stands for.
fn escape_at_end(text: &[u8]) -> Option<(usize, u8)> {
    let byte = |high: u8, low: u8| {
        let digit = |digit: u8| char::from(digit).to_digit(16);
        u8::try_from(digit(high)? * 16 + digit(low)?).ok()
    };
    match *text {
        [.., b'\\', b'/'] => Some((2, b'/')),
        [.., b'%', high, low] => Some((3, byte(high, low)?)),
        [.., b'\\', b'u', b'0', b'0', high, low] => Some((6, byte(high, low)?)),
        _ => None,
    }
}
