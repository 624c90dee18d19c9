//! A cursor on one value of a tape.

use std::fmt;
use std::num::NonZeroU16;
use std::ops::Range;

use super::position::{CHECKPOINT, Positions};
use super::tape::{Kind, Tape, Text, Token};
use crate::sort::sort_by;

/// For each count, the mask of that many bytes.
const LOW_BYTES: [u64; 9] = {
    let (mut masks, mut count) = ([0; 9], 1);
    while count < masks.len() {
        masks[count] = masks[count - 1] << 8 | 0xFF;
        count += 1;
    }
    masks
};

/// One JSON value. Nodes are equal when they are the same place in the same tape.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tape: &'t Tape<'t>,
    token: &'t Token,
}

impl Tape<'_> {
    pub fn root(&self) -> Node<'_> {
        Node::new(self, &self.tokens[0])
    }
}

impl<'t> Node<'t> {
    fn new(tape: &'t Tape<'t>, token: &'t Token) -> Self {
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
        self.kind() == Kind::String && self.is(self.token.content, text)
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

    /// The items of an array, or else the value itself.
    #[inline]
    pub fn one_or_many(self) -> Items<'t> {
        let own = self.position();
        let first = own + usize::from(self.kind() == Kind::Array);
        let rest = &self.tape.tokens[first..own + 1 + self.token.descendants()];
        Items {
            tape: self.tape,
            rest,
        }
    }

    /// Every value inside it, in the order of the text.
    #[inline]
    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> {
        let first = self.position() + 1;
        let tokens = self.tape.tokens[first..first + self.token.descendants()].iter();
        tokens.map(move |token| Node::new(self.tape, token))
    }

    /// The value, and then every value inside it.
    #[inline]
    pub(crate) fn and_descendants(self) -> impl Iterator<Item = Node<'t>> {
        let own = self.position();
        let tokens = self.tape.tokens[own..own + 1 + self.token.descendants()].iter();
        tokens.map(move |token| Node::new(self.tape, token))
    }

    /// The strings inside it that are this `id` or `fullUrl`, in the order of the text.
    pub fn identified<'a>(self, identity: &'a str) -> impl Iterator<Item = Node<'t>> + use<'a, 't> {
        let node = move |index: &u32| Node::new(self.tape, &self.tape.tokens[*index as usize]);
        let sorted = self.tape.identities.get_or_init(|| {
            let all = self.tape.root().descendants();
            let named = all.filter(|node| node.has_key("id") || node.has_key("fullUrl"));
            let mut sorted: Vec<_> = named.map(|node| node.position() as u32).collect();
            sort_by(&mut sorted, |a, b| node(a).as_str().cmp(&node(b).as_str()));
            sorted
        });
        let first = sorted.partition_point(|index| {
            (node(index).as_str(), node(index).offset()) < (Some(identity), self.offset())
        });
        let found = sorted[first..].iter().map(node);
        found.take_while(move |node| node.is_str(identity) && node.offset() < self.span().end)
    }

    /// Whether it is an object with a key that starts with `_`.
    #[inline]
    pub fn has_siblings(self) -> bool {
        self.token.has_siblings
    }

    /// For a value that a builder copied from a constant: a number that only values with the same
    /// JSON ever have. What is proved of one of them holds for all.
    #[inline(always)]
    pub(crate) fn constant(self) -> Option<NonZeroU16> {
        self.token.constant
    }

    /// The member `_key` of an object, which holds the id and extensions of the primitive `key`.
    pub fn sibling_of(self, key: &str) -> Option<Node<'t>> {
        (self.values()).find(|it| it.key().strip_prefix('_') == Some(key))
    }

    /// A number that no other node has, on this tape or on any other that is alive.
    #[inline]
    pub(crate) fn identity(self) -> usize {
        std::ptr::from_ref(self.token).addr()
    }

    #[inline]
    pub(crate) fn shares_tape(self, other: Node) -> bool {
        std::ptr::addr_eq(self.tape, other.tape)
    }

    /// Its index in the parent array.
    #[inline]
    pub fn index(self) -> Option<usize> {
        (self.parent()?.kind() == Kind::Array).then_some(self.token.key.start as usize)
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
    pub fn get(self, key: &str) -> Option<Node<'t>> {
        self.get_inline(key)
    }

    /// The same as `get`, for the few places where a call costs more than the search.
    #[inline(always)]
    pub(crate) fn get_inline(self, key: &str) -> Option<Node<'t>> {
        let mut rest = self.values().rest;
        while let [token, after @ ..] = rest {
            if self.is(token.key, key) {
                return Some(Node::new(self.tape, token));
            }
            rest = after.get(token.descendants()..)?;
        }
        None
    }

    /// Its key in the parent object; empty for an item or the root.
    #[inline]
    pub fn key(self) -> &'t str {
        self.tape.text(self.token.key)
    }

    #[inline(always)]
    pub fn has_key(self, key: &str) -> bool {
        self.is(self.token.key, key)
    }

    #[inline(always)]
    pub(crate) fn key_bytes(self) -> &'t [u8] {
        self.tape.bytes(self.token.key)
    }

    /// The first eight bytes of its key, padded with zeros, and the key's length. `None` for a key
    /// with escapes, or one at the very end of the text.
    #[inline(always)]
    pub(crate) fn key_start(self) -> Option<(u64, usize)> {
        let Text { start, end } = self.token.key;
        let (start, length) = (start as usize, end.wrapping_sub(start));
        let bytes = self.tape.source.as_bytes().get(start..start + 8)?;
        let word = u64::from_le_bytes(*bytes.first_chunk()?);
        Some((word & LOW_BYTES[length.min(8) as usize], length as usize))
    }

    /// The content of a string that has no escapes, and so no control characters.
    #[inline(always)]
    pub(crate) fn verbatim(self) -> Option<&'t [u8]> {
        let content = self.token.content;
        let bytes = self
            .tape
            .source
            .as_bytes()
            .get(content.start as usize..content.end as usize);
        bytes.filter(|_| self.kind() == Kind::String)
    }

    #[inline(always)]
    fn is(self, own: Text, text: &str) -> bool {
        (own.end - own.start) as usize == text.len() && same(self.tape.bytes(own), text.as_bytes())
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

    /// The bytes of its key in the source, quotes included; its own when that has escapes or it has
    /// none.
    pub fn key_span(self) -> Range<usize> {
        let (start, end) = (self.token.key.start as usize, self.token.key.end as usize);
        match start {
            1.. if end < self.tape.source.len() && self.index().is_none() => start - 1..end + 1,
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

    /// The index of its token.
    #[inline]
    fn position(self) -> usize {
        let bytes = std::ptr::from_ref(self.token).addr() - self.tape.tokens.as_ptr().addr();
        bytes / size_of::<Token>()
    }

    #[inline]
    fn children_if(self, kind: Kind) -> Items<'t> {
        let tape = self.tape;
        if self.kind() != kind {
            return Items { tape, rest: &[] };
        }
        let first = self.position() + 1;
        let rest = &tape.tokens[first..first + self.token.content.end as usize];
        Items { tape, rest }
    }
}

/// Equality that takes no call for the short texts that keys and codes are.
#[inline(always)]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len()
        && match a.len() {
            4..8 => {
                a.first_chunk::<4>() == b.first_chunk() && a.last_chunk::<4>() == b.last_chunk()
            }
            8..=16 => {
                a.first_chunk::<8>() == b.first_chunk() && a.last_chunk::<8>() == b.last_chunk()
            }
            // URLs start alike, and their ends tell most apart without a call.
            17.. => a.last_chunk::<8>() == b.last_chunk() && a == b,
            _ => a.iter().zip(b).all(|(a, b)| a == b),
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
        self.rest = &rest[token.descendants()..];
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
