//! The rules that few elements have: lengths, bounds, regular expressions, and needing a value.

use std::cmp::Ordering;

use super::finding::one_of;
use super::fixed::spelled;
use super::walker::{Place, Walker, items_of, text_of};
use crate::fhirpath::{Decimal, Moment, are_incompatible, matches_whole, order_quantities};
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{Kind, Literal, Restriction, TypedLiteral};
use crate::{IssueCode, Severity};

const UCUM: &str = "http://unitsofmeasure.org";

/// Why a value and a bound have no order.
enum Unordered {
    /// The bound is for another type of the choice.
    Inapplicable,
    Invalid(&'static str),
    Unknown(&'static str),
}

impl<'t> Walker<'t> {
    pub fn restrictions(&mut self, place: &Place<'_, 't>) {
        let (node, rule) = (place.node, &place.rule);
        let text = place.focus.value.and_then(Node::scalar);
        let length = || text.map(|text| text.chars().count());
        let is_primitive = matches!(
            place.focus.structure.map(|it| it.kind),
            Some(Kind::Primitive(_))
        );
        let lacks_value = is_primitive && text.is_none();
        for restriction in rule.element.restrictions {
            match *restriction {
                Restriction::MinLength(least) => {
                    if let Some(length) = length().filter(|&it| it < least as usize) {
                        let message =
                            format_args!("found {length} characters, expected at least {least}");
                        self.error(IssueCode::Length, node, rule, message);
                    }
                }
                Restriction::MaxLength(most) => {
                    if let Some(length) = length().filter(|&it| it > most as usize) {
                        let message =
                            format_args!("found {length} characters, expected at most {most}");
                        self.error(IssueCode::Length, node, rule, message);
                    }
                }
                Restriction::MinValue(bound) => self.bound(place, &bound, Ordering::Less),
                Restriction::MaxValue(bound) => self.bound(place, &bound, Ordering::Greater),
                Restriction::Regex(regex) => self.regex(place, regex),
                Restriction::MustHaveValue if lacks_value => {
                    let message = format_args!("found only extensions, expected a value");
                    self.error(IssueCode::Restriction, node, rule, message);
                }
                Restriction::ValueAlternatives(urls) if lacks_value => {
                    let mut found = items_of(node, "extension").filter_map(|it| text_of(it, "url"));
                    if !found.any(|url| urls.iter().any(|it| it.split('|').next() == Some(url))) {
                        let expected = one_of(urls.iter().copied());
                        let message =
                            format_args!("without a value, it must have the extension {expected}");
                        self.error(IssueCode::Restriction, node, rule, message);
                    }
                }
                Restriction::MustHaveValue | Restriction::ValueAlternatives(_) => {}
                Restriction::Unchecked(why) => {
                    self.not_checked(IssueCode::Restriction, node, rule, format_args!("{why}"));
                }
            }
        }
    }

    fn regex(&mut self, place: &Place<'_, 't>, regex: &str) {
        let Some(text) = place.focus.value.and_then(Node::scalar) else {
            return;
        };
        match matches_whole(regex, text) {
            Ok(true) => {}
            Ok(false) => {
                let message =
                    format_args!("the value does not match the regular expression `{regex}`");
                self.error(IssueCode::Restriction, place.node, &place.rule, message);
            }
            Err(why) => {
                let message =
                    format_args!("the regular expression `{regex}` is not supported: {why}");
                self.not_checked(IssueCode::Restriction, place.node, &place.rule, message);
            }
        }
    }

    /// Checks that the value is not on the `outside` of a bound.
    fn bound(&mut self, place: &Place<'_, 't>, bound: &TypedLiteral, outside: Ordering) {
        let Some(value) = place.focus.value else {
            return;
        };
        let side = if outside == Ordering::Less {
            "at least"
        } else {
            "at most"
        };
        let (severity, why) = match order(place, value, bound, outside) {
            Ok(order) if order == outside => {
                let found = value
                    .get("value")
                    .unwrap_or(value)
                    .scalar()
                    .unwrap_or_default();
                let message = format_args!(
                    "found {}, expected {side} {}",
                    Quoted(found),
                    spelled(&bound.value)
                );
                self.error(IssueCode::Range, value, &place.rule, message);
                return;
            }
            Ok(_) | Err(Unordered::Inapplicable) => return,
            Err(Unordered::Invalid(why)) => (Severity::Error, why),
            Err(Unordered::Unknown(why)) => (Severity::NotChecked, why),
        };
        let message = format_args!(
            "it cannot be told whether the value is {side} {}: {why}",
            spelled(&bound.value)
        );
        self.file(severity, IssueCode::Range, value, &place.rule, message);
    }
}

fn text(literal: &Literal) -> Option<&'static str> {
    match *literal {
        Literal::Number(text) | Literal::String(text) => Some(text),
        _ => None,
    }
}

fn order(
    place: &Place,
    value: Node,
    bound: &TypedLiteral,
    outside: Ordering,
) -> Result<Ordering, Unordered> {
    let is_number = |code| {
        matches!(
            code,
            "decimal" | "integer" | "integer64" | "positiveInt" | "unsignedInt"
        )
    };
    let is_date = |code| matches!(code, "date" | "dateTime" | "instant");
    let (found, limit) = (
        value.scalar().unwrap_or_default(),
        text(&bound.value).unwrap_or_default(),
    );
    let moments = |found: Option<Moment>, limit: Option<Moment>| {
        let order = found
            .zip(limit)
            .and_then(|(found, limit)| found.order(&limit));
        order.ok_or(Unordered::Unknown("they differ in precision"))
    };
    match (place.type_name(), &bound.value) {
        (own, _) if is_number(own) && is_number(bound.code) => numbers(found, limit),
        (own, _) if is_date(own) && is_date(bound.code) => {
            moments(Moment::parse(found), Moment::parse(limit))
        }
        ("time", _) if bound.code == "time" => {
            moments(Moment::parse_time(found), Moment::parse_time(limit))
        }
        (own, Literal::Object(_)) if is_date(own) => {
            let limit = from_now(&bound.value, outside)
                .ok_or(Unordered::Unknown("the bound is not a duration"))?;
            moments(Moment::parse(found), Some(limit))
        }
        (_, Literal::Object(_)) if place.focus.structure.is_some_and(|it| it.is_a("Quantity")) => {
            quantities(value, &bound.value)
        }
        _ if place.rule.element.is_choice => Err(Unordered::Inapplicable),
        _ => Err(Unordered::Unknown("the bound is of another type")),
    }
}

/// A duration that bounds a date counts from the present: back for a minimum, on for a maximum.
fn from_now(duration: &Literal, direction: Ordering) -> Option<Moment> {
    let part = |key| duration.get(key).and_then(text);
    let amount = part("value")?.parse::<f64>().ok()? * f64::from(direction as i8);
    let seconds = match part("code")? {
        "a" => return Moment::now()?.plus_months((amount * 12.0) as i64),
        "mo" => return Moment::now()?.plus_months(amount as i64),
        "wk" => 604_800.0,
        "d" => 86_400.0,
        "h" => 3_600.0,
        "min" => 60.0,
        "s" => 1.0,
        _ => return None,
    };
    Moment::now()?.plus_milliseconds((amount * seconds * 1e3) as i64)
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
