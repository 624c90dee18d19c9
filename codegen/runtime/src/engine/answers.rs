//! Puts questions to the caller's [`Hook`], and keeps its answers for the length of one validation.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;

use crate::json::{self, Node, Tape};
use crate::tables::{CodeAnswer, CodeQuestion, Hook, ReferenceAnswer};

/// What the hook said of a reference.
#[derive(Clone, Copy)]
pub(super) enum Fetched<'t> {
    /// The root of a tape of its own.
    Resource(Node<'t>),
    NotFound,
    /// The answer is not a resource in JSON, and why.
    Unusable(&'t str),
    Unknown,
}

pub(super) struct Answers<'t> {
    hook: &'t dyn Hook,
    /// The resource being validated. Only references on its tape are asked about.
    subject: Node<'t>,
    codes: RefCell<HashMap<[Option<String>; 4], CodeAnswer>>,
    references: RefCell<HashMap<String, Fetched<'t>>>,
    texts: Arena<String>,
    tapes: Arena<Tape<'t>>,
}

impl<'t> Answers<'t> {
    pub fn new(hook: &'t dyn Hook, subject: Node<'t>) -> Self {
        Answers {
            hook,
            subject,
            codes: RefCell::default(),
            references: RefCell::default(),
            texts: Arena::new(),
            tapes: Arena::new(),
        }
    }

    pub fn code(&self, question: &CodeQuestion) -> CodeAnswer {
        let CodeQuestion {
            system,
            version,
            code,
            value_set,
        } = *question;
        let key = [system, version, Some(code), value_set].map(|it| it.map(str::to_owned));
        let mut codes = self.codes.borrow_mut();
        *codes.entry(key).or_insert_with(|| self.hook.code(question))
    }

    /// What is known of `reference`, which is written at `from` and does not resolve on its tape.
    pub fn reference(&'t self, reference: &str, from: Node<'t>) -> Fetched<'t> {
        if reference.is_empty() || reference.starts_with('#') || !from.shares_tape(self.subject) {
            return Fetched::Unknown;
        }
        let mut references = self.references.borrow_mut();
        let entry = references.entry(reference.to_owned());
        *entry.or_insert_with(|| match self.hook.reference(reference) {
            ReferenceAnswer::Found(bytes) => match self.parse(&bytes) {
                Ok(resource) => Fetched::Resource(resource),
                Err(why) => Fetched::Unusable(self.texts.keep(why)),
            },
            ReferenceAnswer::NotFound => Fetched::NotFound,
            ReferenceAnswer::Unknown => Fetched::Unknown,
        })
    }

    fn parse(&'t self, bytes: &[u8]) -> Result<Node<'t>, String> {
        let tape = json::decode(bytes)
            .and_then(|text| Tape::parse(self.texts.keep(text.into_owned())))
            .map_err(|error| format!("it is not JSON: {error}"))?;
        let root = self.tapes.keep(tape).root();
        match root.get("resourceType").and_then(Node::as_str) {
            Some(_) => Ok(root),
            None => Err("it has no `resourceType`".to_owned()),
        }
    }
}

/// A list that grows through a shared reference, because its items never move.
struct Arena<T> {
    /// Each chunk is twice as long as the one before.
    chunks: [OnceCell<Box<[OnceCell<T>]>>; u32::BITS as usize],
    len: Cell<usize>,
}

impl<T> Arena<T> {
    fn new() -> Self {
        Arena {
            chunks: [const { OnceCell::new() }; _],
            len: Cell::new(0),
        }
    }

    fn keep(&self, item: T) -> &T {
        let number = self.len.get() + 1;
        self.len.set(number);
        let size = 1 << number.ilog2();
        let chunk = self.chunks[number.ilog2() as usize]
            .get_or_init(|| (0..size).map(|_| OnceCell::new()).collect());
        chunk[number - size].get_or_init(|| item)
    }
}
