//! What is known of an expression before there is an instance, so that evaluating it is cheaper.

use fhir_profilegen_runtime::tables::{Anchor, Function, Operator, Term};

use super::leak;

/// The terms directly below a term.
pub(super) fn operands(term: &Term) -> impl Iterator<Item = &'static Term> + use<> {
    let (first, rest): (_, &[Term]) = match *term {
        Term::Child(input, _) | Term::Once(_, input) => (Some(input), &[]),
        Term::Call(input, _, arguments) => (Some(input), arguments),
        Term::Binary(left, _, right) => (Some(left), std::slice::from_ref(right)),
        _ => (None, &[]),
    };
    first.into_iter().chain(rest)
}

pub(super) fn depth(term: &Term) -> usize {
    1 + operands(term).map(depth).max().unwrap_or(0)
}

/// A child of the focus whose presence, or absence, is enough to make the term true; or nothing.
pub(super) fn holds_when(term: &Term, is_present: bool) -> &'static str {
    // Evaluation goes from left to right, so only the first child named can settle it.
    let mut leftmost = term;
    while let Some(operand) = operands(leftmost).next() {
        if let Term::Child(Term::This, name) = *leftmost {
            let holds = assume(term, name, is_present) == Known::Boolean(true);
            return if holds { name } else { "" };
        }
        leftmost = operand;
    }
    ""
}

#[derive(Clone, Copy, PartialEq)]
enum Known {
    Empty,
    NotEmpty,
    Boolean(bool),
    Nothing,
}

/// What a term gives, knowing only whether the child `name` is present.
fn assume(term: &Term, name: &str, is_present: bool) -> Known {
    use Function::*;
    use Known::Boolean;
    let known = |term| assume(term, name, is_present);
    match *term {
        Term::Child(Term::This, own) if own == name && is_present => Known::NotEmpty,
        Term::Child(Term::This, own) if own == name => Known::Empty,
        Term::Child(input, _) if known(input) == Known::Empty => Known::Empty,
        Term::Call(input, function, arguments) => match (known(input), function) {
            (Known::Empty, Where | Select | Repeat | First | Descendants | Resolve) => Known::Empty,
            (Known::Empty, Empty | All | IsDistinct) => Boolean(true),
            (Known::Empty, Exists | HasValue) | (Known::NotEmpty, Empty) => Boolean(false),
            (Known::NotEmpty, Exists) if arguments.is_empty() => Boolean(true),
            (Boolean(value), Not) => Boolean(!value),
            _ => Known::Nothing,
        },
        Term::Binary(left, operator, right) => match (known(left), operator) {
            (Boolean(true), Operator::Or) | (Boolean(false), Operator::Implies) => Boolean(true),
            (Boolean(false), Operator::And) => Boolean(false),
            (Boolean(false), Operator::Or) | (Boolean(true), Operator::And | Operator::Implies) => {
                match known(right) {
                    Boolean(value) => Boolean(value),
                    _ => Known::Nothing,
                }
            }
            _ => Known::Nothing,
        },
        _ => Known::Nothing,
    }
}

/// Marks the parts that depend only on the resource or the context and would be evaluated many
/// times: in a loop, or as the collection of `in`, which every element may test against.
pub(super) fn hoist(term: &Term) -> Term {
    mark(term, false)
}

fn mark(term: &Term, is_repeated: bool) -> Term {
    if is_repeated
        && operands(term).next().is_some()
        && let Some(Some(anchor)) = anchor(term, false)
    {
        return Term::Once(anchor, leak(mark_operands(term, false)));
    }
    mark_operands(term, is_repeated)
}

fn mark_operands(term: &Term, is_repeated: bool) -> Term {
    match *term {
        Term::Child(input, name) => Term::Child(leak(mark(input, is_repeated)), name),
        Term::Call(input, function, arguments) => {
            let in_loop = is_repeated || is_loop(function);
            let arguments: Vec<Term> = arguments.iter().map(|it| mark(it, in_loop)).collect();
            Term::Call(leak(mark(input, is_repeated)), function, arguments.leak())
        }
        Term::Binary(left, operator, right) => Term::Binary(
            leak(mark(left, is_repeated || operator == Operator::Contains)),
            operator,
            leak(mark(right, is_repeated || operator == Operator::In)),
        ),
        leaf => leaf,
    }
}

/// Whether the function evaluates its arguments with each item as `$this`.
fn is_loop(function: Function) -> bool {
    use Function::*;
    matches!(
        function,
        Aggregate | All | Exists | Repeat | Select | Sort | Where
    )
}

/// The narrowest anchor that a term depends on, if any; `None` when it depends on more than anchors.
/// `binds_this` tells whether a loop within the part that is being judged sets `$this`.
fn anchor(term: &Term, binds_this: bool) -> Option<Option<Anchor>> {
    match *term {
        Term::RootResource => Some(Some(Anchor::RootResource)),
        Term::Resource => Some(Some(Anchor::Resource)),
        Term::Context => Some(Some(Anchor::Context)),
        Term::This | Term::ThisOfType(_) | Term::Index if !binds_this => None,
        Term::Total | Term::Variable(_) => None,
        Term::Call(_, Function::DefineVariable | Function::Aggregate, _) => None,
        Term::Call(_, Function::Now | Function::Today | Function::TimeOfDay, _) => None,
        // A reference that an expression builds is resolved from the context.
        Term::Call(input, Function::Resolve, _)
            if !matches!(input, Term::Child(..) | Term::This) =>
        {
            anchor(input, binds_this).map(|_| Some(Anchor::Context))
        }
        Term::Call(input, function, arguments) => {
            let inner = binds_this || is_loop(function);
            let widen = |own: Option<Anchor>, it| Some(own.max(anchor(it, inner)?));
            arguments.iter().try_fold(anchor(input, binds_this)?, widen)
        }
        _ => operands(term).try_fold(None, |own, it| Some(own.max(anchor(it, binds_this)?))),
    }
}
