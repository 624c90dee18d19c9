//! Whether a value has all that a pattern or a fixed value has.

use crate::json::Node;
use crate::tables::Literal;

/// Whether `node` has all that `pattern` has.
#[inline(always)]
pub(crate) fn matches_pattern(node: Node, pattern: &Literal) -> bool {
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
            (items.iter()).all(|item| node.one_or_many().any(|it| matches_pattern(it, item)))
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
            _ => matches_pattern(member, pattern),
        };
        if !is_match {
            return false;
        }
    }
    true
}
