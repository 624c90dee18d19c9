//! Settles invariants without the FHIRPath evaluator, and compares the result with the evaluator's.

use crate::engine::instance::children::Present;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::matching::expression::{Evaluating, with_host};
use crate::fhirpath::{self, Environment, Focus, Verdict};
use crate::tables::{Expression, Function, Operator, Term};

/// Tells which invariants of one object hold just because a child is absent or present, as
/// `contained.all(…)` does without `contained`.
pub(crate) struct ByPresence<'p> {
    present: &'p Present,
    /// The child last found absent. Several invariants in a row tend to ask about the same one.
    absent: &'static str,
}

impl<'p> ByPresence<'p> {
    pub fn new(present: &'p Present) -> Self {
        ByPresence {
            present,
            absent: "",
        }
    }

    #[inline(always)]
    pub fn holds(&mut self, expression: &Expression) -> bool {
        let without = expression.holds_without;
        if (!self.absent.is_empty() && without == self.absent)
            || self.present.has(without) == Some(false)
        {
            self.absent = without;
            return true;
        }
        self.present.has(expression.holds_with) == Some(true)
            || fhirpath::truth_by(expression.term, &|it| about_presence(it, self.present))
                == Some(true)
    }
}

/// The answer to `exists()` or `empty()`, if it is the same for every well-formed object that has these
/// children.
pub(crate) fn about_presence(question: &Term, present: &Present) -> Option<bool> {
    match *question {
        Term::Call(input, Function::Exists, []) => exists(input, present),
        Term::Call(input, Function::Empty, []) => Some(!exists(input, present)?),
        _ => None,
    }
}

/// Whether a path gives anything: a child does if it is there, and nothing comes of one that is not.
fn exists(path: &Term, present: &Present) -> Option<bool> {
    match *path {
        Term::Child(Term::This, name) => present.has(name),
        Term::Child(input, _) | Term::Call(input, Function::Where | Function::Select, [_]) => {
            exists(input, present).filter(|it| !it)
        }
        _ => None,
    }
}

/// `ele-1`, which the tables leave out because `rules::shape` checks it in code.
pub(crate) static HAS_VALUE_OR_CHILDREN: Expression = Expression::new(
    "hasValue() or (children().count() > id.count())",
    &Term::Binary(
        &Term::Call(&Term::This, Function::HasValue, &[]),
        Operator::Or,
        &Term::Binary(
            &Term::Call(
                &Term::Call(&Term::This, Function::Children, &[]),
                Function::Count,
                &[],
            ),
            Operator::Greater,
            &Term::Call(&Term::Child(&Term::This, "id"), Function::Count, &[]),
        ),
    ),
);

/// Evaluates an expression, with the evaluator's own fast paths.
#[inline]
pub(crate) fn verdict_of<'t>(
    walk: &mut impl Evaluating<'t>,
    expression: &Expression,
    focus: Focus<'t>,
    scope: &Environment<'t>,
) -> Verdict {
    let verdict = with_host(walk, |host| fhirpath::check(expression, focus, scope, host));
    if cfg!(debug_assertions) && matches!(verdict, Verdict::Holds | Verdict::Fails) {
        compare(walk, expression, focus, scope, verdict == Verdict::Holds);
    }
    verdict
}

/// In a debug build, evaluates an expression that was taken to hold without being evaluated.
#[inline(always)]
pub(crate) fn confirm_holds<'t>(
    walk: &mut impl Evaluating<'t>,
    this: &Occurrence<'_, 't>,
    expression: &Expression,
) {
    if cfg!(debug_assertions) {
        let scope = Environment {
            profile: this.rule.profile,
            ..walk.scope()
        };
        compare(walk, expression, this.focus, &scope, true);
    }
}

/// Only the opposite answer is a disagreement. The full evaluation may give no answer at all, since
/// it also reaches the parts that could not change the result.
fn compare<'t>(
    walk: &mut impl Evaluating<'t>,
    expression: &Expression,
    focus: Focus<'t>,
    scope: &Environment<'t>,
    holds: bool,
) {
    if walk.findings().is_halted() || walk.evaluations().past_limit.is_some() {
        return;
    }
    // As a trial, so that a debug build reports nothing that a release build does not.
    let before = walk.findings().begin_trial();
    let steps_left = walk.evaluations().memo.steps_left;
    let in_full = with_host(walk, |host| {
        fhirpath::check_without_fast_paths(expression, focus, scope, host)
    });
    walk.evaluations().memo.steps_left = steps_left;
    walk.findings().end_trial(before);
    let opposite = if holds {
        Verdict::Fails
    } else {
        Verdict::Holds
    };
    if in_full == opposite
        && let Some(node) = focus.value.or(focus.sibling)
    {
        let fast_path = format_args!("the invariant `{}`", expression.source);
        walk.findings().note_disagreement(node, fast_path);
    }
}
