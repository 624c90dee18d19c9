//! How a value differs from a fixed value or a pattern.

use std::fmt;

use super::spelling::is_typo;
use crate::engine::matching::pattern::matches_pattern;
use crate::engine::wording::quote_literal;
use crate::json::{Kind, Node};
use crate::report::quote::Quoted;
use crate::tables::{Literal, Step};

/// The first way in which a value falls short of a literal, and how many there are.
#[derive(Clone, Copy)]
pub(crate) struct Difference<'t> {
    pub count: usize,
    /// The value that differs, or the object that lacks `key`.
    pub node: Node<'t>,
    key: Option<&'static str>,
    expected: &'static Literal,
}

impl<'t> Difference<'t> {
    pub fn between(node: Node<'t>, expected: &'static Literal) -> Option<Self> {
        let whole = Difference {
            count: value_count(expected),
            node,
            key: None,
            expected,
        };
        match *expected {
            Literal::Array(items) if !node.is_empty() => (items.iter())
                .filter_map(|item| {
                    let each = node.one_or_many().map(|it| Difference::between(it, item));
                    each.min_by_key(|it| it.map(|it| it.count))?
                })
                .reduce(Difference::and),
            Literal::Object(members) if node.kind() == Kind::Object => (members.iter())
                .filter_map(|(key, expected)| match node.get(key) {
                    Some(member) => Difference::between(member, expected),
                    None => Some(Difference {
                        count: value_count(expected),
                        node,
                        key: Some(key),
                        expected,
                    }),
                })
                .reduce(Difference::and),
            _ => (!matches_pattern(node, expected)).then_some(whole),
        }
    }

    pub fn and(self, other: Self) -> Self {
        let count = self.count + other.count;
        Difference { count, ..self }
    }

    pub fn is_typo(&self) -> bool {
        let (None, Some(found), Literal::String(expected)) =
            (self.key, self.node.as_str(), self.expected)
        else {
            return false;
        };
        is_typo(found, expected)
    }
}

/// "found `a`, expected `b`", or "`key` is missing, expected `b`".
impl fmt::Display for Difference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.key, self.node.scalar()) {
            (Some(key), _) => write!(f, "`{key}` is missing"),
            (None, Some(found)) => write!(f, "found {}", Quoted(found)),
            (None, None) => write!(f, "found {}", self.node.kind().described()),
        }?;
        write!(f, ", expected {}", quote_literal(self.expected))
    }
}

/// The number of primitive values in a literal.
pub(crate) fn value_count(literal: &Literal) -> usize {
    match literal {
        Literal::Array(items) => items.iter().map(value_count).sum(),
        Literal::Object(members) => members.iter().map(|(_, it)| value_count(it)).sum(),
        _ => 1,
    }
}

/// Whether `node` would match `pattern` at `path` if typos were forgiven. It follows only plain
/// keys.
pub(crate) fn nearly_matches(node: Node, path: &[Step], pattern: &Literal) -> bool {
    let below = |key, path, pattern| {
        node.get(key)
            .is_some_and(|it| it.one_or_many().any(|it| nearly_matches(it, path, pattern)))
    };
    match (path, pattern) {
        ([Step::Child(name), rest @ ..], _) => below(name, rest, pattern),
        ([_, ..], _) => false,
        (_, Literal::Object(members)) => members.iter().all(|(key, it)| below(key, path, it)),
        (_, Literal::Array(items)) => items.iter().all(|it| nearly_matches(node, path, it)),
        (_, Literal::String(text)) => node.as_str().is_some_and(|it| is_typo(it, text)),
        _ => matches_pattern(node, pattern),
    }
}
