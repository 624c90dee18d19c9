//! Answers simple questions straight from the JSON, without building collections.
//!
//! Most invariants are logic over whether a child exists, how a string starts, or whether two
//! elements are the same. `None` means that the term must be evaluated in full. The work is bounded
//! by the size of the term times that of the focus, so it needs no budget of steps.
//!
//! In debug builds, the engine compares every verdict with that of `check_without_fast_paths`.

use super::focus::Focus;
use crate::json::{Kind, Node};
use crate::tables::{Function, Operator, Term};

/// The value of a term, if each part that decides it is one of those simple questions.
pub(crate) fn truth(term: &Term, this: &Focus<'_>, resource: &Focus<'_>) -> Option<bool> {
    truth_by(term, &|question| match *question {
        Term::Binary(left @ Term::Child(..), Operator::Equal, right @ Term::Child(..)) => {
            let (left, right) = (only(left, this, resource)?, only(right, this, resource)?);
            is_same_json(left, right).then_some(true)
        }
        _ => about_child(question, this),
    })
}

/// The value of logic over questions, if `answer` knows each of those that decide it.
pub(crate) fn truth_by(term: &Term, answer: &impl Fn(&Term) -> Option<bool>) -> Option<bool> {
    use Operator::{And, Implies, NotEqual, Or, Xor};
    let of = |term| truth_by(term, answer);
    match *term {
        Term::Call(input, Function::Not, _) => Some(!of(input)?),
        Term::Binary(left, And, right) => Some(of(left)? && of(right)?),
        Term::Binary(left, Or, right) => Some(of(left)? || of(right)?),
        Term::Binary(left, Implies, right) => Some(!of(left)? || of(right)?),
        Term::Binary(left, Xor | NotEqual, right) => Some(of(left)? != of(right)?),
        _ => answer(term),
    }
}

/// The answer to a simple question about one child of the focus.
#[inline]
pub(super) fn about_child(term: &Term, this: &Focus<'_>) -> Option<bool> {
    use Term::{Binary, Call, Child, String, This};
    let text = |name| this.value?.get(name)?.as_str();
    match *term {
        Call(Child(This, name), function, arguments) => match (function, arguments) {
            (Function::Exists, []) => this.has_child(name),
            (Function::Empty, _) => this.has_child(name).map(|it| !it),
            (Function::HasValue, _) if text(name).is_some() => Some(true),
            (Function::HasValue, _) => this.has_child(name).filter(|it| !it),
            (Function::StartsWith, [String(start)]) => Some(text(name)?.starts_with(start)),
            _ => None,
        },
        Binary(Child(This, name), Operator::Equal, String(wanted)) => Some(text(name)? == *wanted),
        _ => None,
    }
}

/// The one value at the end of a path through objects.
fn only<'t>(path: &Term, this: &Focus<'t>, resource: &Focus<'t>) -> Option<Node<'t>> {
    let node = match *path {
        Term::This => this.value?,
        Term::Resource => resource.value?,
        Term::Child(parent, name) => only(parent, this, resource)?.get(name)?,
        _ => return None,
    };
    (!matches!(node.kind(), Kind::Array | Kind::Null)).then_some(node)
}

/// Whether two values differ at most in white space.
fn is_same_json(left: Node<'_>, right: Node<'_>) -> bool {
    let is_alike = |(a, b): (Node<'_>, Node<'_>)| {
        a.kind() == b.kind() && a.len() == b.len() && a.scalar() == b.scalar()
    };
    let mut inside = left.descendants().zip(right.descendants());
    left.raw() == right.raw()
        || is_alike((left, right)) && inside.all(|(a, b)| a.key() == b.key() && is_alike((a, b)))
}
