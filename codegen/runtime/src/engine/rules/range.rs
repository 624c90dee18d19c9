//! `minValue[x]` and `maxValue[x]`, for numbers, dates, times and quantities.

use std::cmp::Ordering;

use crate::engine::findings::Findings;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::lookup::Lookup;
use crate::engine::wording::quote_literal;
use crate::fhirpath::{Decimal, Moment, are_incompatible, order_quantities};
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{Literal, TypedLiteral};
use crate::{IssueCode, Severity};

const UCUM: &str = "http://unitsofmeasure.org";

const NUMBERS: [&str; 5] = [
    "decimal",
    "integer",
    "integer64",
    "positiveInt",
    "unsignedInt",
];

/// Why a value and a bound have no order.
enum Unordered {
    /// The bound is for another type of the choice.
    Inapplicable,
    Invalid(&'static str),
    Unknown(&'static str),
}

/// Checks one bound. `outside` is `Less` for a minimum, and `Greater` for a maximum.
pub(crate) fn check(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    bound: &TypedLiteral,
    outside: Ordering,
) {
    let Some(value) = this.focus.value else {
        return;
    };
    let side = if outside == Ordering::Less {
        "at least"
    } else {
        "at most"
    };
    let (severity, why) = match order(lookup, this, value, bound, outside) {
        Ok(order) if order == outside => {
            let found = value
                .get("value")
                .unwrap_or(value)
                .scalar()
                .unwrap_or_default();
            let message = format_args!(
                "found {}, expected {side} {}",
                Quoted(found),
                quote_literal(&bound.value)
            );
            findings.error(IssueCode::Range, value, &this.rule, message);
            return;
        }
        Ok(_) | Err(Unordered::Inapplicable) => return,
        Err(Unordered::Invalid(why)) => (Severity::Error, why),
        Err(Unordered::Unknown(why)) => (Severity::NotChecked, why),
    };
    let message = format_args!(
        "it cannot be told whether the value is {side} {}: {why}",
        quote_literal(&bound.value)
    );
    findings.file(severity, IssueCode::Range, value, &this.rule, message);
}

fn text(literal: &Literal) -> Option<&'static str> {
    match *literal {
        Literal::Number(text) | Literal::String(text) => Some(text),
        _ => None,
    }
}

fn order(
    lookup: Lookup,
    this: &Occurrence,
    value: Node,
    bound: &TypedLiteral,
    outside: Ordering,
) -> Result<Ordering, Unordered> {
    let found = value.scalar().unwrap_or_default();
    let limit = text(&bound.value).unwrap_or_default();
    if let Some(order) = order_primitives((this.type_name(), found), (bound.code, limit)) {
        return order.map_err(Unordered::Unknown);
    }
    match (this.type_name(), &bound.value) {
        (own, Literal::Object(_)) if is_date(own) => {
            let limit = Moment::of_clock(lookup.now())
                .and_then(|now| from_now(now, &bound.value, outside))
                .ok_or(Unordered::Unknown("the bound is not a duration"))?;
            moments(Moment::parse(found), Some(limit)).map_err(Unordered::Unknown)
        }
        (_, Literal::Object(_)) if this.focus.structure.is_some_and(|it| it.is_a("Quantity")) => {
            quantities(value, &bound.value)
        }
        _ if this.rule.element.is_choice => Err(Unordered::Inapplicable),
        _ => Err(Unordered::Unknown("the bound is of another type")),
    }
}

/// The order of a value and a bound, each a type and a text, or why they have none. `None` unless
/// they are two numbers, dates or times.
pub(super) fn order_primitives(
    (own, found): (&str, &str),
    (other, limit): (&str, &str),
) -> Option<Result<Ordering, &'static str>> {
    // The types of FHIRPath's own values start with a capital.
    let is_number = |code: &str| NUMBERS.iter().any(|it| it.eq_ignore_ascii_case(code));
    Some(if is_number(own) && is_number(other) {
        numbers(found, limit).map_err(|_| "one of them is not a number")
    } else if is_date(own) && is_date(other) {
        moments(Moment::parse(found), Moment::parse(limit))
    } else if own == "time" && other.eq_ignore_ascii_case("time") {
        moments(Moment::parse_time(found), Moment::parse_time(limit))
    } else {
        return None;
    })
}

fn is_date(code: &str) -> bool {
    ["date", "dateTime", "instant"]
        .iter()
        .any(|it| it.eq_ignore_ascii_case(code))
}

fn moments(found: Option<Moment>, limit: Option<Moment>) -> Result<Ordering, &'static str> {
    let order = found
        .zip(limit)
        .and_then(|(found, limit)| found.order(&limit));
    order.ok_or("they differ in precision")
}

/// A duration that bounds a date counts from the present: back for a minimum, on for a maximum.
fn from_now(now: Moment, duration: &Literal, direction: Ordering) -> Option<Moment> {
    let part = |key| duration.get(key).and_then(text);
    let amount = part("value")?.parse::<f64>().ok()? * f64::from(direction as i8);
    let seconds = match part("code")? {
        "a" => return now.plus_months((amount * 12.0) as i64),
        "mo" => return now.plus_months(amount as i64),
        "wk" => 604_800.0,
        "d" => 86_400.0,
        "h" => 3_600.0,
        "min" => 60.0,
        "s" => 1.0,
        _ => return None,
    };
    now.plus_milliseconds((amount * seconds * 1e3) as i64)
}

fn numbers(found: &str, limit: &str) -> Result<Ordering, Unordered> {
    let exact = Decimal::parse(found)
        .zip(Decimal::parse(limit))
        .map(|(found, limit)| found.cmp(&limit));
    let rough = || found.parse::<f64>().ok()?.partial_cmp(&limit.parse().ok()?);
    exact
        .or_else(rough)
        .ok_or(Unordered::Unknown("one of them is not a number"))
}

fn quantities(value: Node, bound: &Literal) -> Result<Ordering, Unordered> {
    let of_bound = |key| bound.get(key).and_then(text);
    let limit = of_bound("value").ok_or(Unordered::Unknown("the bound has no value"))?;
    let found = value
        .get("value")
        .and_then(Node::number)
        .ok_or(Unordered::Invalid("it has no value"))?;
    let (system, code) = (text_of(value, "system"), text_of(value, "code"));
    match (of_bound("system"), of_bound("code")) {
        (_, None) => numbers(found, limit),
        unit if unit == (system, code) => numbers(found, limit),
        _ if system.is_none() || code.is_none() => Err(Unordered::Invalid("it has no coded unit")),
        (Some(UCUM), Some(unit)) if system == Some(UCUM) => {
            let values = Decimal::parse(found).zip(code).zip(Decimal::parse(limit));
            let order = values.and_then(|(found, limit)| order_quantities(found, (limit, unit)));
            order.ok_or_else(|| match code.is_some_and(|it| are_incompatible(it, unit)) {
                true => Unordered::Invalid("its unit measures something else"),
                false => Unordered::Unknown("its unit cannot be converted"),
            })
        }
        _ => Err(Unordered::Unknown("its unit is of another system")),
    }
}
