//! Evaluates parsed FHIRPath over a JSON tape that tables give types to.
//!
//! Where FHIRPath leaves a choice, or where published invariants rely on it, this follows HL7's
//! reference validator. The evaluations on one resource share a budget of steps. One that builds no
//! collection of several items allocates nothing.

mod arithmetic;
mod collection;
mod comparison;
mod conversion;
mod decimal;
mod encoding;
mod evaluator;
mod fast_path;
mod fhir;
mod focus;
mod host;
mod item;
mod iteration;
mod java_regex;
mod logic;
mod memo;
mod moment;
mod navigation;
mod quantity;
mod regex;
mod regex_engine;
mod set;
mod string;
mod types;
pub(crate) mod ucum;

pub(crate) use decimal::Decimal;
pub(crate) use fast_path::{truth, truth_by};
pub use focus::{Environment, Focus};
pub use host::{Host, Verdict};
pub use memo::Memo;
pub(crate) use moment::Moment;
pub(crate) use quantity::{are_incompatible, have_same_dimensions, order_quantities};
pub(crate) use regex::matches_whole;

use crate::sort::sort_by;
use crate::tables::Expression;
use evaluator::{Evaluator, Scope};
use item::Item;

/// Whether an invariant holds of `focus`.
#[inline]
pub fn check<'t>(
    expression: &Expression,
    focus: Focus<'t>,
    environment: &Environment<'t>,
    host: &mut dyn Host<'t>,
) -> Verdict {
    let Expression {
        holds_without,
        holds_with,
        ..
    } = *expression;
    let is_settled = fast_path::truth(expression.term, &focus, &environment.resource) == Some(true)
        || !holds_without.is_empty() && focus.has_child(holds_without) == Some(false)
        || !holds_with.is_empty() && focus.has_child(holds_with) == Some(true);
    match is_settled {
        true => Verdict::Holds,
        false => verdict(Evaluator::new(focus, environment, host), expression),
    }
}

/// What [`check`] must agree with.
pub(crate) fn check_without_fast_paths<'t>(
    expression: &Expression,
    focus: Focus<'t>,
    environment: &Environment<'t>,
    host: &mut dyn Host<'t>,
) -> Verdict {
    let mut evaluator = Evaluator::new(focus, environment, host);
    evaluator.takes_fast_paths = false;
    verdict(evaluator, expression)
}

fn verdict(mut evaluator: Evaluator, expression: &Expression) -> Verdict {
    let this = [Item::Node(evaluator.context)];
    match evaluator.holds(expression.term, &Scope::new(&this)) {
        Ok(true) => Verdict::Holds,
        Ok(false) => Verdict::Fails,
        Err(verdict) => *verdict,
    }
}

/// The elements that an extension's context selects from the resource, as the sorted byte offsets
/// of their values (of the `_field` object where there is no value).
pub fn select<'t>(
    expression: &Expression,
    environment: &Environment<'t>,
    host: &mut dyn Host<'t>,
) -> Result<Vec<usize>, Verdict> {
    let this = [Item::Node(environment.resource)];
    let items = Evaluator::new(environment.resource, environment, host)
        .evaluate(expression.term, &Scope::new(&this))
        .map_err(|verdict| *verdict)?;
    let elements = items.iter().filter_map(Item::as_focus);
    let nodes = elements.filter_map(|it| it.value.or(it.sibling));
    // `resolve()` can lead to a resource that the caller supplied, whose offsets are in another
    // text.
    let resource = environment.resource.value;
    let own = nodes.filter(|node| resource.is_some_and(|it| it.shares_tape(*node)));
    let mut offsets: Vec<usize> = own.map(|node| node.offset()).collect();
    sort_by(&mut offsets, Ord::cmp);
    Ok(offsets)
}

/// The type and the text of each item that an expression gives. A complex element's text is its
/// JSON.
pub fn evaluate<'t>(
    expression: &Expression,
    focus: Focus<'t>,
    environment: &Environment<'t>,
    host: &mut dyn Host<'t>,
) -> Result<Vec<(&'t str, String)>, Verdict> {
    let this = [Item::Node(focus)];
    let items = Evaluator::new(focus, environment, host)
        .evaluate(expression.term, &Scope::new(&this))
        .map_err(|verdict| *verdict)?;
    let described = items.iter().map(|it| (it.type_name(), it.to_string()));
    Ok(described.collect())
}
