//! Fixed values and patterns. A fixed value allows nothing more than it has; a pattern does.

use super::spelling::is_slip;
use super::walker::{Place, Walker};
use crate::IssueCode;
use crate::json::{self, Kind, Node};
use crate::report::quote::Quoted;
use crate::tables::{Literal, Step, TypedLiteral};

/// Whether `node` has all that `pattern` has.
#[inline(always)]
pub(super) fn matches(node: Node, pattern: &Literal) -> bool {
    match *pattern {
        Literal::String(text) => node.is_str(text),
        Literal::Object(members) => has_members(node, members),
        _ => matches_other(node, pattern),
    }
}

fn matches_other(node: Node, pattern: &Literal) -> bool {
    match *pattern {
        Literal::Null => true,
        Literal::Bool(value) => node.as_bool() == Some(value),
        // A definition may spell a 64-bit integer as a number, and an instance as a string.
        Literal::Number(text) | Literal::String(text) => node.scalar() == Some(text),
        Literal::Array(items) => {
            (items.iter()).all(|item| node.one_or_many().any(|it| matches(it, item)))
        }
        Literal::Object(members) => has_members(node, members),
    }
}

fn has_members(node: Node, members: &[(&str, Literal)]) -> bool {
    for (key, pattern) in members {
        let Some(member) = node.get_inline(key) else {
            return false;
        };
        let is_match = match pattern {
            // One coding in a concept, which is what nearly every pattern is.
            Literal::Array([Literal::Object(members)]) => {
                member.items().any(|it| has_members(it, members))
            }
            _ => matches(member, pattern),
        };
        if !is_match {
            return false;
        }
    }
    true
}

/// Whether `node` would match `pattern` at `path` but for slips of the pen. It is a quick filter
/// that follows only plain keys.
pub(super) fn nearly_matches(node: Node, path: &[Step], pattern: &Literal) -> bool {
    let below = |key, path, pattern| {
        node.get(key)
            .is_some_and(|it| it.one_or_many().any(|it| nearly_matches(it, path, pattern)))
    };
    match (path, pattern) {
        ([Step::Child(name), rest @ ..], _) => below(name, rest, pattern),
        ([_, ..], _) => false,
        (_, Literal::Object(members)) => members.iter().all(|(key, it)| below(key, path, it)),
        (_, Literal::Array(items)) => items.iter().all(|it| nearly_matches(node, path, it)),
        (_, Literal::String(text)) => node.as_str().is_some_and(|it| is_slip(it, text)),
        _ => matches(node, pattern),
    }
}

/// The first way in which a value falls short of a literal, and how many there are.
#[derive(Clone, Copy)]
pub(super) struct Difference<'t> {
    pub count: usize,
    /// The value that differs, or the object that lacks `key`.
    pub node: Node<'t>,
    key: Option<&'static str>,
    expected: &'static Literal,
}

impl<'t> Difference<'t> {
    pub fn between(node: Node<'t>, expected: &'static Literal) -> Option<Self> {
        let whole = Difference {
            count: leaves(expected),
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
                        count: leaves(expected),
                        node,
                        key: Some(key),
                        expected,
                    }),
                })
                .reduce(Difference::and),
            _ => (!matches(node, expected)).then_some(whole),
        }
    }

    pub fn and(self, other: Self) -> Self {
        let count = self.count + other.count;
        Difference { count, ..self }
    }

    pub fn is_slip(&self) -> bool {
        let (None, Some(found), Literal::String(expected)) =
            (self.key, self.node.as_str(), self.expected)
        else {
            return false;
        };
        is_slip(found, expected)
    }

    /// "found `a`, expected `b`", or "`key` is missing, expected `b`".
    pub fn described(&self) -> String {
        let expected = spelled(self.expected);
        match (self.key, self.node.scalar()) {
            (Some(key), _) => format!("`{key}` is missing, expected {expected}"),
            (None, Some(found)) => format!("found {}, expected {expected}", Quoted(found)),
            (None, None) => format!(
                "found {}, expected {expected}",
                self.node.kind().described()
            ),
        }
    }
}

pub(super) fn leaves(literal: &Literal) -> usize {
    match literal {
        Literal::Array(items) => items.iter().map(leaves).sum(),
        Literal::Object(members) => members.iter().map(|(_, it)| leaves(it)).sum(),
        _ => 1,
    }
}

/// A literal as a message shows it.
pub(super) fn spelled(literal: &Literal) -> String {
    match literal {
        Literal::String(text) => format!("`{text}`"),
        other => format!("`{}`", as_json(other)),
    }
}

fn as_json(literal: &Literal) -> String {
    match *literal {
        Literal::Null => "null".to_owned(),
        Literal::Bool(value) => value.to_string(),
        Literal::Number(text) => text.to_owned(),
        Literal::String(text) => {
            let mut out = String::new();
            json::write_string(&mut out, text);
            out
        }
        Literal::Array(items) => {
            format!("[{}]", Vec::from_iter(items.iter().map(as_json)).join(","))
        }
        Literal::Object(members) => {
            let members = members
                .iter()
                .map(|(key, it)| format!("\"{key}\":{}", as_json(it)));
            format!("{{{}}}", Vec::from_iter(members).join(","))
        }
    }
}

/// The first thing that `node` has beyond `fixed`, or has in another order. Ids do not count.
fn surplus<'t>(node: Node<'t>, fixed: &Literal) -> Option<Node<'t>> {
    match *fixed {
        Literal::Array(items) => {
            node.items()
                .enumerate()
                .find_map(|(index, it)| match items.get(index) {
                    Some(item) if matches(it, item) => surplus(it, item),
                    _ => Some(it),
                })
        }
        Literal::Object(_) => node.members().find_map(|(key, it)| match fixed.get(key) {
            Some(member) => surplus(it, member),
            None if key == "id" => None,
            None if key.starts_with('_') => it.one_or_many().find_map(|it| it.get("extension")),
            None => Some(it),
        }),
        _ => None,
    }
}

impl<'t> Walker<'t> {
    /// Checks a fixed value or a pattern, as `code` says.
    pub fn fixed(
        &mut self,
        place: &Place<'_, 't>,
        literal: &'static TypedLiteral,
        code: IssueCode,
    ) {
        let is_other_type = place.rule.element.is_choice
            && place
                .focus
                .structure
                .is_some_and(|it| !it.is_a(literal.code));
        let value = place
            .focus
            .value
            .filter(|it| !is_other_type && matches(*it, &literal.value));
        let Some(value) = value else {
            return self.differs(place, literal, code, is_other_type);
        };
        if code == IssueCode::Fixed
            && let Some(extra) =
                surplus(value, &literal.value).or_else(|| place.focus.sibling?.get("extension"))
        {
            let message = format_args!(
                "this is not part of the fixed value {}",
                spelled(&literal.value)
            );
            let owner = extra
                .parent()
                .filter(|_| extra.index().is_none())
                .unwrap_or(extra);
            (self
                .error(code, owner, &place.rule, message)
                .span(extra.key_span()))
            .hint(format_args!(
                "remove {}",
                match extra.key() {
                    "" => "it, or put the items in the same order".to_owned(),
                    key => Quoted(key).to_string(),
                }
            ));
        }
    }

    #[cold]
    fn differs(
        &mut self,
        place: &Place<'_, 't>,
        literal: &'static TypedLiteral,
        code: IssueCode,
        is_other_type: bool,
    ) {
        let what = if code == IssueCode::Fixed {
            "fixed value"
        } else {
            "pattern"
        };
        let value = place.focus.value.filter(|_| !is_other_type);
        let Some(difference) = value.and_then(|it| Difference::between(it, &literal.value)) else {
            let found = if is_other_type {
                place.type_name()
            } else {
                "no value"
            };
            let (name, expected) = (literal.code, spelled(&literal.value));
            let message =
                format_args!("found {found}, expected the {name} {expected} as in the {what}");
            self.error(code, place.node, &place.rule, message);
            return;
        };
        let path = self.path_of(difference.node);
        let inner = path.get(self.path_of(place.node).len() + 1..);
        let inner = inner
            .map(|path| format!("at `{path}`: "))
            .unwrap_or_default();
        let message = format_args!("{inner}{} as in the {what}", difference.described());
        let whole = (difference.count > 1)
            .then(|| format!("the whole {what} is {}", spelled(&literal.value)));
        (self
            .error(code, place.node, &place.rule, message)
            .span(difference.node.span()))
        .hint_if(whole);
    }
}
