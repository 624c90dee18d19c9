//! A cursor on one value of a tape.

use std::fmt;
use std::ops::Range;

use super::position::{CHECKPOINT, Positions};
use super::tape::{Kind, Tape, Token};

/// One JSON value. Nodes are equal when they are the same place in the same tape.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tape: &'t Tape<'t>,
    token: &'t Token,
}

impl<'t> Node<'t> {
    pub(super) fn new(tape: &'t Tape<'t>, token: &'t Token) -> Self {
        Node { tape, token }
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.token.kind
    }

    #[inline]
    pub fn is_null(self) -> bool {
        self.kind() == Kind::Null
    }

    /// The content of a string, with its escapes resolved.
    #[inline]
    pub fn as_str(self) -> Option<&'t str> {
        (self.kind() == Kind::String).then(|| self.tape.text(self.token.content))
    }

    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        (self.kind() == Kind::Bool).then(|| self.span().len() == "true".len())
    }

    /// A number as it is spelled.
    #[inline]
    pub fn number(self) -> Option<&'t str> {
        (self.kind() == Kind::Number).then(|| self.raw())
    }

    /// The content of a string, or the spelling of a number or a boolean.
    #[inline]
    pub fn scalar(self) -> Option<&'t str> {
        let is_scalar = matches!(self.kind(), Kind::String | Kind::Number | Kind::Bool);
        is_scalar.then(|| self.tape.text(self.token.content))
    }

    /// Whether it is a string with this content.
    #[inline]
    pub fn is_str(self, text: &str) -> bool {
        self.kind() == Kind::String && self.tape.bytes(self.token.content) == text.as_bytes()
    }

    /// The number of items or members; 0 for any other value.
    #[inline]
    pub fn len(self) -> usize {
        match self.kind() {
            Kind::Array | Kind::Object => self.token.content.start as usize,
            _ => 0,
        }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The items of an array; none for any other value.
    #[inline]
    pub fn items(self) -> Items<'t> {
        self.children_if(Kind::Array)
    }

    /// The members of an object, repeated keys included; none for any other value.
    #[inline]
    pub fn members(self) -> Members<'t> {
        Members(self.values())
    }

    /// The values of an object's members. Each knows its [`key`](Self::key).
    #[inline]
    pub fn values(self) -> Items<'t> {
        self.children_if(Kind::Object)
    }

    /// The first member of an object with this key.
    #[inline]
    pub fn get(self, key: &str) -> Option<Node<'t>> {
        self.values().find(|value| value.has_key(key))
    }

    /// Its key in the parent object; empty for an item or the root.
    #[inline]
    pub fn key(self) -> &'t str {
        self.tape.text(self.token.key)
    }

    #[inline]
    pub fn has_key(self, key: &str) -> bool {
        let own = self.token.key;
        (own.end - own.start) as usize == key.len() && self.tape.bytes(own) == key.as_bytes()
    }

    /// The array or object that holds it.
    #[inline]
    pub fn parent(self) -> Option<Node<'t>> {
        let token = self.tape.tokens.get(self.token.parent as usize)?;
        Some(Node::new(self.tape, token))
    }

    /// The byte in the source where it starts.
    #[inline]
    pub fn offset(self) -> usize {
        self.token.start as usize
    }

    /// Its bytes in the source, quotes and brackets included.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.offset()..self.token.end as usize
    }

    /// The bytes of its key in the source, quotes included; its own when that has escapes or it has none.
    pub fn key_span(self) -> Range<usize> {
        let (start, end) = (self.token.key.start as usize, self.token.key.end as usize);
        match start {
            1.. if end < self.tape.source.len() => start - 1..end + 1,
            _ => self.span(),
        }
    }

    /// Where a string's content is in the source, unless it has escapes.
    #[inline]
    pub fn content_range(self) -> Option<Range<usize>> {
        let content = self.token.content;
        let is_verbatim = self.kind() == Kind::String && content.start < self.token.end;
        is_verbatim.then_some(content.start as usize..content.end as usize)
    }

    /// Its JSON as the source has it.
    #[inline]
    pub fn raw(self) -> &'t str {
        &self.tape.source[self.span()]
    }

    /// The whole text that the tape was read from.
    #[inline]
    pub fn source(self) -> &'t str {
        self.tape.source
    }

    /// Finds lines and columns in the source, quickly from this node on.
    pub fn positions(self) -> Positions<'t> {
        let from_start = || Positions::new(self.source());
        if self.offset() < CHECKPOINT {
            return from_start();
        }
        let checkpoints = (self.tape.checkpoints).get_or_init(|| from_start().checkpoints());
        Positions::near(self.source(), checkpoints, self.offset())
    }

    #[inline]
    fn children_if(self, kind: Kind) -> Items<'t> {
        let tape = self.tape;
        if self.kind() != kind {
            return Items { tape, rest: &[] };
        }
        let bytes_in = std::ptr::from_ref(self.token).addr() - tape.tokens.as_ptr().addr();
        let first = bytes_in / size_of::<Token>() + 1;
        let rest = &tape.tokens[first..first + self.token.content.end as usize];
        Items { tape, rest }
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.token, other.token)
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.kind(), self.span())
    }
}

/// The children of an array or an object.
#[derive(Clone)]
pub struct Items<'t> {
    tape: &'t Tape<'t>,
    rest: &'t [Token],
}

impl<'t> Iterator for Items<'t> {
    type Item = Node<'t>;

    #[inline]
    fn next(&mut self) -> Option<Node<'t>> {
        let (token, rest) = self.rest.split_first()?;
        self.rest = match token.kind {
            Kind::Array | Kind::Object => &rest[token.content.end as usize..],
            _ => rest,
        };
        Some(Node::new(self.tape, token))
    }
}

/// The keys and values of an object.
#[derive(Clone)]
pub struct Members<'t>(Items<'t>);

impl<'t> Iterator for Members<'t> {
    type Item = (&'t str, Node<'t>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|value| (value.key(), value))
    }
}
