//! Evaluates parsed FHIRPath over a JSON tape that tables give types to.
//!
//! Where FHIRPath leaves a choice, or where published invariants rely on it, this follows HL7's
//! reference validator. Every evaluation has a budget of steps, and one that builds no collection
//! of several items allocates nothing.

mod arithmetic;
mod collection;
mod comparison;
mod conversion;
mod decimal;
mod dialect;
mod encoding;
mod evaluator;
mod fhir;
mod glance;
mod host;
mod item;
mod iteration;
mod logic;
mod moment;
mod navigation;
mod pattern;
mod quantity;
mod set;
mod string;
mod types;

pub(crate) use decimal::Decimal;
pub use host::{Environment, Focus, Host, Verdict};
pub(crate) use moment::Moment;
pub(crate) use pattern::matches_whole;
pub(crate) use quantity::{are_incompatible, order_quantities};
pub use set::Memo;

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
    let is_settled = glance::truth(expression.term, &focus, &environment.resource) == Some(true)
        || !holds_without.is_empty() && focus.has_child(holds_without) == Some(false)
        || !holds_with.is_empty() && focus.has_child(holds_with) == Some(true);
    match is_settled {
        true => Verdict::Holds,
        false => check_in_full(expression, focus, environment, host),
    }
}

fn check_in_full<'t>(
    expression: &Expression,
    focus: Focus<'t>,
    environment: &Environment<'t>,
    host: &mut dyn Host<'t>,
) -> Verdict {
    let this = [Item::Node(focus)];
    match Evaluator::new(focus, environment, host).holds(expression.term, &Scope::new(&this)) {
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
    // `resolve()` can lead to a resource that the caller supplied, whose offsets are in another text.
    let resource = environment.resource.value;
    let own = nodes.filter(|node| resource.is_some_and(|it| it.shares_tape(*node)));
    let mut offsets: Vec<usize> = own.map(|node| node.offset()).collect();
    offsets.sort_unstable();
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
