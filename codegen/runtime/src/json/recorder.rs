//! Writes JSON and makes its tape as it goes, which spares reading it again.

use std::num::NonZeroU16;
use std::sync::atomic::{AtomicU16, Ordering};

use super::tape::{Kind, NO_PARENT, Tape, Text, Token, text};
use super::{SyntaxError, parser, write_string};
use crate::limits;

/// It follows only plain JSON. After anything else, such as an escape or text that was pasted in
/// whole, the parser makes the tape.
pub struct Recorder {
    json: String,
    tokens: Vec<Token>,
    /// The key or the index of the next value.
    key: Text,
    /// The innermost open array or object, and the number of its children so far.
    open: u32,
    count: u32,
    depth: usize,
    is_following: bool,
}

impl Recorder {
    pub fn with_capacity(bytes: usize, values: usize) -> Self {
        Recorder {
            json: String::with_capacity(bytes),
            tokens: Vec::with_capacity(values),
            key: Text::default(),
            open: NO_PARENT,
            count: 0,
            depth: 0,
            is_following: true,
        }
    }

    /// How many bytes are written.
    #[inline]
    pub fn len(&self) -> usize {
        self.json.len()
    }

    /// Starts a member. The key must need no escapes.
    #[inline]
    pub fn key(&mut self, key: &str) {
        match self.json.as_bytes().last() {
            Some(b'{') => self.json.push('"'),
            _ => self.json.push_str(",\""),
        }
        self.key = text(self.len(), self.len() + key.len());
        self.json.push_str(key);
        self.json.push_str("\":");
    }

    /// Starts an item of an array.
    #[inline]
    pub fn item(&mut self, index: usize) {
        if index > 0 {
            self.json.push(',');
        }
        self.key = text(index, index);
    }

    pub fn string(&mut self, content: &str) {
        let start = self.len();
        write_string(&mut self.json, content);
        let end = self.len();
        self.is_following &= end - start == content.len() + 2;
        self.record(Kind::String, start, text(start + 1, end - 1));
    }

    /// A number or a boolean.
    pub fn bare(&mut self, kind: Kind, spelling: &str) {
        let start = self.len();
        self.json.push_str(spelling);
        self.record(kind, start, text(start, self.len()));
    }

    /// Starts an array or an object.
    #[inline]
    pub fn open(&mut self, kind: Kind) {
        let start = self.len();
        self.json.push(if kind == Kind::Array { '[' } else { '{' });
        // Until the new token is closed, it stores its parent's count of children.
        self.record(kind, start, text(self.count as usize + 1, 0));
        (self.open, self.count) = (self.tokens.len() as u32 - 1, 0);
        self.depth += 1;
        self.is_following &= self.depth <= limits::NESTING;
    }

    /// Ends the innermost array or object.
    #[inline]
    pub fn close(&mut self) {
        let descendants = self.tokens.len() as u32 - self.open - 1;
        let token = &mut self.tokens[self.open as usize];
        self.json
            .push(if token.kind == Kind::Array { ']' } else { '}' });
        token.end = self.json.len() as u32;
        token.content.end = descendants;
        std::mem::swap(&mut token.content.start, &mut self.count);
        self.open = token.parent;
        self.depth -= 1;
    }

    /// Gives the one value that it has written a [number](super::Node::constant) of its own, while
    /// there are any left.
    pub fn into_constant(mut self) -> Self {
        static LATEST: AtomicU16 = AtomicU16::new(0);
        let next = |latest: u16| latest.checked_add(1);
        let latest = LATEST.fetch_update(Ordering::Relaxed, Ordering::Relaxed, next);
        if let Some(root) = self.tokens.first_mut() {
            root.constant = latest.ok().and_then(next).and_then(NonZeroU16::new);
        }
        self
    }

    /// Copies the one value that `other` has written.
    pub fn repeat(&mut self, other: &Recorder) {
        let (offset, first) = (self.len() as u32, self.tokens.len() as u32);
        let moved = |at: u32| at.wrapping_add(offset);
        let moved_text = |it: Text| Text {
            start: moved(it.start),
            end: moved(it.end),
        };
        self.json.push_str(&other.json);
        self.tokens.extend(other.tokens.iter().map(|token| Token {
            key: match token.key.start == token.key.end {
                true => token.key,
                false => moved_text(token.key),
            },
            content: match token.kind {
                Kind::Array | Kind::Object => token.content,
                _ => moved_text(token.content),
            },
            start: moved(token.start),
            end: moved(token.end),
            parent: token.parent.wrapping_add(first),
            ..*token
        }));
        if let Some(root) = self.tokens.get_mut(first as usize) {
            (root.key, root.parent) = (self.key, self.open);
        }
        self.count += 1;
        // The number of its values is an upper bound on how deep it nests.
        self.is_following &=
            other.is_following && self.depth + other.tokens.len() <= limits::NESTING;
    }

    /// The text, to be changed in a way that the tape does not follow.
    pub fn unfollowed(&mut self) -> &mut String {
        self.is_following = false;
        &mut self.json
    }

    pub fn take_json(&mut self) -> String {
        std::mem::take(&mut self.json)
    }

    /// The tape of `json`, which is all that was written.
    pub fn take_tape<'s>(&mut self, json: &'s str) -> Result<Tape<'s>, SyntaxError> {
        let tokens = std::mem::take(&mut self.tokens);
        let is_within_limits =
            json.len() <= limits::RESOURCE_BYTES && tokens.len() <= limits::RESOURCE_VALUES;
        if !self.is_following || !is_within_limits {
            return parser::parse(json);
        }
        debug_assert!(parser::parse(json).is_ok_and(|parsed| {
            let constant = None;
            (tokens.iter().map(|&it| Token { constant, ..it })).eq(parsed.tokens)
        }));
        Ok(Tape::new(json, tokens))
    }

    #[inline(always)]
    fn record(&mut self, kind: Kind, start: usize, content: Text) {
        self.count += 1;
        self.tokens.push(Token {
            key: self.key,
            content,
            start: start as u32,
            end: self.json.len() as u32,
            parent: self.open,
            kind,
            has_siblings: false,
            constant: None,
        });
    }
}
