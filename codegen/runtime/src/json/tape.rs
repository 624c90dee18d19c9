//! The tape: one token for each JSON value, in the order of the text.

use std::num::NonZeroU16;
use std::sync::OnceLock;

use super::Position;

/// What a JSON value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Null,
    Bool,
    Number,
    String,
    Array,
    Object,
}

impl Kind {
    /// The kind as a message names it: "an array".
    pub fn described(self) -> &'static str {
        match self {
            Kind::Null => "null",
            Kind::Bool => "a boolean",
            Kind::Number => "a number",
            Kind::String => "a string",
            Kind::Array => "an array",
            Kind::Object => "an object",
        }
    }
}

/// Where the content of a string or a number is. Offsets past the source are in `Tape::unescaped`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Text {
    pub start: u32,
    pub end: u32,
}

#[inline]
pub(super) fn text(start: usize, end: usize) -> Text {
    let (start, end) = (start as u32, end as u32);
    Text { start, end }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Token {
    /// For an item of an array, both ends are its index.
    pub key: Text,
    /// For an array or an object, `start` counts its children and `end` its descendants.
    pub content: Text,
    pub start: u32,
    pub end: u32,
    pub parent: u32,
    pub kind: Kind,
    /// Whether it is an object with a key that starts with `_`.
    pub has_siblings: bool,
    /// See [`Node::constant`](super::Node::constant).
    pub constant: Option<NonZeroU16>,
}

impl Token {
    #[inline(always)]
    pub fn descendants(&self) -> usize {
        match self.kind {
            Kind::Array | Kind::Object => self.content.end as usize,
            _ => 0,
        }
    }
}

/// The `parent` of the root.
pub(super) const NO_PARENT: u32 = u32::MAX;

/// A parsed JSON text.
#[derive(Debug)]
pub struct Tape<'s> {
    pub(super) source: &'s str,
    pub(super) tokens: Vec<Token>,
    /// The content of the strings that have escapes.
    pub(super) unescaped: String,
    /// Made on first use, so that placing issues in each entry of a Bundle takes linear time.
    pub(super) checkpoints: OnceLock<Vec<Position>>,
    /// The tokens that [`Node::identified`](super::Node::identified) searches, sorted on first use.
    pub(super) identities: OnceLock<Vec<u32>>,
}

impl<'s> Tape<'s> {
    pub(super) fn new(source: &'s str, tokens: Vec<Token>) -> Self {
        Tape {
            source,
            tokens,
            unescaped: String::new(),
            checkpoints: OnceLock::new(),
            identities: OnceLock::new(),
        }
    }

    pub fn source(&self) -> &'s str {
        self.source
    }

    #[inline]
    pub(super) fn text(&self, text: Text) -> &str {
        let (start, end) = (text.start as usize, text.end as usize);
        match start.checked_sub(self.source.len()) {
            None => self.source.get(start..end).unwrap_or_default(),
            Some(start) => &self.unescaped[start..end - self.source.len()],
        }
    }

    /// Cheaper than `text`, as it need not look for character boundaries.
    #[inline]
    pub(super) fn bytes(&self, text: Text) -> &[u8] {
        let range = text.start as usize..text.end as usize;
        match self.source.as_bytes().get(range) {
            Some(bytes) => bytes,
            None => self.unescaped_bytes(text),
        }
    }

    #[cold]
    fn unescaped_bytes(&self, text: Text) -> &[u8] {
        self.text(text).as_bytes()
    }
}
