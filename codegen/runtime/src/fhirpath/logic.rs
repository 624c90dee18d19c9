//! Terms as three-valued booleans, with `None` for the empty collection.

use super::evaluator::{Evaluator, Outcome, Scope, single};
use super::item::{Item, Items};
use super::{Verdict, fast_path};
use crate::tables::{Function, Operator, Term};

/// A collection as a boolean. One item of any other type counts as true.
pub(super) fn as_truth(items: &[Item<'_>]) -> Outcome<Option<bool>> {
    Ok(single(items)?.and_then(|item| match item {
        Item::Node(focus) if focus.value.is_none() && focus.type_name() == "boolean" => None,
        _ => item.as_bool().or(Some(true)),
    }))
}

impl<'t> Evaluator<'_, 't> {
    /// Whether an invariant is met. As in HL7's validator, a result of several items counts as
    /// true.
    pub(super) fn holds(&mut self, term: &'static Term, scope: &Scope<'_, 't>) -> Outcome<bool> {
        let truth = match term {
            Term::Binary(_, operator, _) if !matches!(operator, Operator::Union | Operator::As) => {
                self.truth(term, scope)?
            }
            _ => match &*self.evaluate(term, scope)? {
                [_, _, ..] => Some(true),
                items => as_truth(items)?,
            },
        };
        Ok(truth == Some(true))
    }

    pub(super) fn truth(
        &mut self,
        term: &'static Term,
        scope: &Scope<'_, 't>,
    ) -> Outcome<Option<bool>> {
        use Operator::*;
        self.spend(1)?;
        if self.takes_fast_paths
            && let [Item::Node(this)] = scope.this
            && let Some(answer) = fast_path::about_child(term, this)
        {
            self.spend_bytes(this.member_count())?;
            return Ok(Some(answer));
        }
        match *term {
            Term::Call(input, Function::Not, _) => Ok(self.truth(input, scope)?.map(|it| !it)),
            Term::Binary(left, And, right) => self.connect(left, false, right, false, scope),
            Term::Binary(left, Or, right) => self.connect(left, true, right, true, scope),
            Term::Binary(left, Implies, right) => self.connect(left, false, right, true, scope),
            Term::Binary(left, Xor, right) => {
                let (left, right) = (self.truth(left, scope)?, self.truth(right, scope)?);
                Ok(left.zip(right).map(|(left, right)| left != right))
            }
            Term::Binary(item, In, collection) | Term::Binary(collection, Contains, item) => {
                self.membership(item, collection, scope)
            }
            Term::Binary(
                left,
                operator @ (Equal | NotEqual | Equivalent | NotEquivalent | Less | LessOrEqual
                | Greater | GreaterOrEqual | Is),
                right,
            ) => {
                let (left, right) = (self.operand(left, scope)?, self.operand(right, scope)?);
                self.compare(&left, operator, &right)
            }
            _ => as_truth(&self.evaluate(term, scope)?),
        }
    }

    fn operand(&mut self, term: &'static Term, scope: &Scope<'_, 't>) -> Outcome<Items<'t>> {
        match term {
            Term::Call(_, Function::Exists | Function::Empty, _) => {
                self.truth(term, scope).map(Items::from)
            }
            _ => self.evaluate(term, scope),
        }
    }

    /// `and`, `or` and `implies`. The result is `settled` if the left side equals `decisive`, or if
    /// the right side equals `settled`, even when the left could not be checked.
    fn connect(
        &mut self,
        left: &'static Term,
        decisive: bool,
        right: &'static Term,
        settled: bool,
        scope: &Scope<'_, 't>,
    ) -> Outcome<Option<bool>> {
        let left = match self.truth(left, scope) {
            Ok(Some(left)) if left == decisive => return Ok(Some(settled)),
            Err(verdict) if !matches!(*verdict, Verdict::NotChecked(_)) => return Err(verdict),
            left => left,
        };
        match (left, self.truth(right, scope)) {
            (_, Ok(Some(right))) if right == settled => Ok(Some(settled)),
            (left, right) => Ok(left?.and(right?)),
        }
    }
}
