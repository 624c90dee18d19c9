//! Makes the tape of JSON while it is written, which spares reading it again.

use std::ops::Range;

use super::tape::{Kind, NO_PARENT, Tape, Text, Token, text};
use super::{SyntaxError, parser};
use crate::limits;

/// Is told where each value starts and ends. It follows only plain JSON: for anything else, such as
/// an escape, a `_field` sibling or text that was pasted in whole, the parser makes the tape.
pub(crate) struct Recorder {
    tokens: Vec<Token>,
    /// The value being written.
    open: u32,
    depth: usize,
    is_following: bool,
}

/// One that records nothing.
impl Default for Recorder {
    fn default() -> Self {
        Recorder {
            tokens: Vec::new(),
            open: NO_PARENT,
            depth: 0,
            is_following: false,
        }
    }
}

impl Recorder {
    pub fn expecting(values: usize) -> Self {
        Recorder {
            tokens: Vec::with_capacity(values),
            is_following: true,
            ..Recorder::default()
        }
    }

    /// A value starts at the end of `json`. In an object, `key` is where its key is.
    #[inline]
    pub fn begin(&mut self, json: &str, key: Option<Range<usize>>) {
        if !self.is_following {
            return;
        }
        let mut index = 0;
        if let Some(parent) = self.tokens.get_mut(self.open as usize) {
            index = parent.content.start as usize;
            parent.content.start += 1;
        }
        let parent = std::mem::replace(&mut self.open, self.tokens.len() as u32);
        self.depth += 1;
        self.tokens.push(Token {
            key: key.map_or(text(index, index), |key| text(key.start, key.end)),
            content: Text::default(),
            start: json.len() as u32,
            end: 0,
            parent,
            kind: Kind::Null,
            has_siblings: false,
        });
    }

    /// The value that began last ends with `json`.
    #[inline]
    pub fn end(&mut self, json: &str) {
        if !self.is_following {
            return;
        }
        let descendants = self.tokens.len() as u32 - self.open - 1;
        let token = &mut self.tokens[self.open as usize];
        let (start, end) = (token.start as usize, json.len());
        let container = Text {
            start: token.content.start,
            end: descendants,
        };
        (token.kind, token.content) = match json.as_bytes().get(start) {
            Some(b'"') => (Kind::String, text(start + 1, end - 1)),
            Some(b'{') if descendants > 0 => (Kind::Object, container),
            Some(b'[') if descendants > 0 => (Kind::Array, container),
            Some(b't' | b'f') => (Kind::Bool, text(start, end)),
            Some(b'-' | b'0'..=b'9') => (Kind::Number, text(start, end)),
            _ => return self.give_up(),
        };
        token.end = end as u32;
        self.open = token.parent;
        self.is_following = self.depth <= limits::NESTING;
        self.depth -= 1;
    }

    pub fn give_up(&mut self) {
        self.is_following = false;
    }

    /// The tape of `json`, which is all that was written.
    pub fn into_tape(self, json: &str) -> Result<Tape<'_>, SyntaxError> {
        let is_within_limits =
            json.len() <= limits::RESOURCE_BYTES && self.tokens.len() <= limits::RESOURCE_VALUES;
        // Without an early exit, this compiles to vector instructions.
        let has_escapes = json.bytes().fold(false, |has, byte| has | (byte == b'\\'));
        if !self.is_following || !is_within_limits || has_escapes {
            return parser::parse(json);
        }
        debug_assert!(parser::parse(json).is_ok_and(|parsed| parsed.tokens == self.tokens));
        Ok(Tape::new(json, self.tokens))
    }
}
