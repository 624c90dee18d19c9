//! A minimum or a maximum that is given as FHIRPath, such as `today()`.

use std::cmp::Ordering;

use super::range;
use crate::IssueCode;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::matching::expression::{Evaluating, with_host};
use crate::fhirpath::{self, Verdict};
use crate::report::quote::Quoted;
use crate::tables::Expression;

/// `outside` is `Less` for a minimum, and `Greater` for a maximum.
pub(crate) fn check<'t>(
    walk: &mut impl Evaluating<'t>,
    this: &Occurrence<'_, 't>,
    bound: &'static Expression,
    outside: Ordering,
) {
    let Some(value) = this.focus.value else {
        return;
    };
    if walk.evaluations().past_limit.is_some() {
        return;
    }
    let (scope, source, mut items) = (walk.scope(), bound.source, Vec::new());
    let verdict = with_host(walk, |host| {
        match fhirpath::evaluate(bound, this.focus, &scope, host) {
            Ok(result) => items = result,
            Err(verdict) => return verdict,
        }
        Verdict::Holds
    });
    let side = if outside == Ordering::Less {
        "at least"
    } else {
        "at most"
    };
    let found = value.scalar().unwrap_or_default();
    let why = match (&verdict, &items[..]) {
        (Verdict::PastLimit, _) => {
            walk.evaluations().past_limit = Some((source, value));
            return;
        }
        (Verdict::Error(why) | Verdict::NotChecked(why), _) => why.as_str(),
        (_, [(code, limit)]) => {
            match range::order_primitives((this.type_name(), found), (code, limit)) {
                Some(Ok(order)) if order == outside => {
                    let (found, limit) = (Quoted(found), Quoted(limit));
                    let message =
                        format_args!("found {found}, expected {side} `{source}`, which is {limit}");
                    walk.findings()
                        .error(IssueCode::Range, value, &this.rule, message);
                    return;
                }
                Some(Ok(_)) => return,
                Some(Err(why)) => why,
                None => "they are not two numbers, dates or times",
            }
        }
        _ => "the expression does not give one value",
    };
    let message = format_args!("it cannot be told whether the value is {side} `{source}`: {why}");
    walk.findings()
        .not_checked(IssueCode::Range, value, &this.rule, message);
}
