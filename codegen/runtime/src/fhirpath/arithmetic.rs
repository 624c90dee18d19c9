//! Operators and functions on numbers, quantities and dates. A result out of range is empty.

use super::decimal::Rounding;
use super::evaluator::{Evaluator, Outcome, error};
use super::item::{Item, Items};
use super::quantity::{Quantity, calendar_unit};
use super::ucum::Relation;
use super::{Decimal, Moment};
use crate::tables::{Function, Operator};

/// The digits after the point that FHIRPath asks for by default, and the most that it allows.
const DEFAULT_PRECISION: i64 = 8;
const MAX_PRECISION: i64 = 28;
/// Arithmetic on 36 digits takes about as long as this many steps.
const STEPS_PER_CALCULATION: usize = 10;

impl<'t> Evaluator<'_, 't> {
    pub(super) fn calculate(
        &mut self,
        left: &[Item<'t>],
        operator: Operator,
        right: &[Item<'t>],
    ) -> Outcome<Items<'t>> {
        use Operator::{Add, Divide, Multiply, Subtract};
        if left.is_empty() || right.is_empty() {
            return Ok(Items::Empty);
        }
        let (Some(a), Some(b)) = (self.single_value(left)?, self.single_value(right)?) else {
            return Ok(Items::Empty);
        };
        self.spend(STEPS_PER_CALCULATION)?;
        let signed = |value: Decimal| {
            if operator == Subtract {
                value.negated()
            } else {
                value
            }
        };
        let result = match (&a, operator, &b) {
            (Item::String(_), Add, Item::String(_)) => return self.concatenate(left, right),
            (Item::Node(it), ..) | (.., Item::Node(it)) if it.value.is_none() => None,
            (Item::Moment(moment), Add | Subtract, Item::Quantity(it)) => {
                shift(*moment, signed(it.value), &it.unit)?.map(Item::Moment)
            }
            (Item::Quantity(a), Add | Subtract, Item::Quantity(b)) => {
                self.order_quantities(a, b)?;
                let sum = b.addend_for(a).and_then(|it| a.value.plus(signed(it)));
                sum.map(|it| a.with_value(it).into())
            }
            _ => match (
                a.as_decimal().zip(b.as_decimal()),
                as_quantity(&a).zip(as_quantity(&b)),
            ) {
                (Some((x, y)), _) => {
                    let are_integers = matches!((&a, &b), (Item::Integer(_), Item::Integer(_)));
                    let is_integer =
                        operator == Operator::Div || are_integers && operator != Divide;
                    combine(x, operator, y).and_then(|it| number(it, is_integer))
                }
                (_, Some((a, b))) if matches!(operator, Multiply | Divide) => {
                    a.times(&b, operator == Divide).map(Item::from)
                }
                _ => {
                    let (a, b) = (a.type_name(), b.type_name());
                    return Err(error(format_args!(
                        "{operator:?} does not apply to {a} and {b}"
                    )));
                }
            },
        };
        Ok(result.into())
    }

    pub(super) fn apply_to_number(
        &mut self,
        function: Function,
        input: &[Item<'t>],
        arguments: &[Items<'t>],
    ) -> Outcome<Items<'t>> {
        use Function::{Abs, Comparable, HighBoundary, LowBoundary, Negate, Precision, Round};
        let argument = match arguments.first() {
            Some(argument) if argument.is_empty() => return Ok(Items::Empty),
            Some(argument) => self.single_value(argument)?,
            None => None,
        };
        let Some(value) = self.single_value(input)? else {
            return Ok(Items::Empty);
        };
        self.spend(match function {
            Comparable | Function::Power => STEPS_PER_CALCULATION * 20,
            _ => STEPS_PER_CALCULATION,
        })?;
        let operand = argument.as_ref().and_then(Item::as_decimal);
        let result = match (function, &value, &argument) {
            (Comparable, Item::Quantity(a), Some(Item::Quantity(b))) => {
                let converts = matches!(a.units(b), Relation::Converts(_));
                Some(Item::Boolean(a.is_coded && b.is_coded && converts))
            }
            (Comparable, ..) => Some(Item::Boolean(false)),
            (_, Item::Node(_), _) => None,
            (Precision, Item::Moment(moment), _) => Some(Item::Integer(moment.precision() as i64)),
            (LowBoundary | HighBoundary, Item::Moment(moment), _) => {
                let digits = operand.map(|it| it.to_float() as usize);
                moment
                    .boundary(function == HighBoundary, digits)
                    .map(Item::Moment)
            }
            (Abs | Negate | Round | LowBoundary | HighBoundary, Item::Quantity(quantity), _) => {
                let result = transform(function, quantity.value, operand);
                result.map(|it| quantity.with_value(it).into())
            }
            _ => {
                let name = value.type_name();
                let no_number = || error(format_args!("{function:?} does not apply to {name}"));
                let result =
                    transform(function, value.as_decimal().ok_or_else(no_number)?, operand);
                let is_integer = match function {
                    Function::Ceiling | Function::Floor | Function::Truncate | Precision => true,
                    Abs | Negate => matches!(value, Item::Integer(_)),
                    Function::Power => {
                        matches!(
                            (&value, &argument),
                            (Item::Integer(_), Some(Item::Integer(0..)))
                        )
                    }
                    _ => false,
                };
                result.and_then(|it| number(it, is_integer))
            }
        };
        Ok(result.into())
    }
}

fn number<'t>(value: Decimal, is_integer: bool) -> Option<Item<'t>> {
    match is_integer {
        true => value.to_integer(Rounding::TowardZero).map(Item::Integer),
        false => Some(Item::Decimal(value)),
    }
}

fn as_quantity(item: &Item<'_>) -> Option<Quantity> {
    match item {
        Item::Quantity(quantity) => Some(Quantity::clone(quantity)),
        _ => item.as_decimal().map(|value| Quantity::new(value, "1")),
    }
}

fn combine(left: Decimal, operator: Operator, right: Decimal) -> Option<Decimal> {
    match operator {
        Operator::Add => left.plus(right),
        Operator::Subtract => left.plus(right.negated()),
        Operator::Multiply => left.times(right),
        Operator::Mod => {
            let quotient = left.divided_by(right)?.rounded(0, Rounding::TowardZero)?;
            left.plus(quotient.times(right)?.negated())
        }
        _ => left.divided_by(right),
    }
}

fn transform(function: Function, value: Decimal, operand: Option<Decimal>) -> Option<Decimal> {
    let places = |default| {
        let places = operand.map_or(Some(default), |it| it.to_integer(Rounding::TowardZero))?;
        (0..=MAX_PRECISION)
            .contains(&places)
            .then_some(places as i32)
    };
    let float = value.to_float();
    match function {
        Function::Abs if !value.is_negative() => Some(value),
        Function::Abs | Function::Negate => Some(value.negated()),
        Function::Ceiling => value.rounded(0, Rounding::Ceiling),
        Function::Floor => value.rounded(0, Rounding::Floor),
        Function::Truncate => value.rounded(0, Rounding::TowardZero),
        Function::Round => value.rounded(places(0)?, Rounding::HalfUp),
        Function::Precision => Some(i64::from(value.precision()).into()),
        Function::LowBoundary => value.boundary(false, places(DEFAULT_PRECISION)?),
        Function::HighBoundary => value.boundary(true, places(DEFAULT_PRECISION)?),
        Function::Exp => Decimal::from_float(float.exp()),
        Function::Ln => Decimal::from_float(float.ln()),
        Function::Log => Decimal::from_float(float.log(operand?.to_float())),
        Function::Sqrt => Decimal::from_float(float.sqrt()),
        Function::Power => power(value, operand?),
        _ => None,
    }
}

/// Exact for the exponents that keep an integer in range.
fn power(base: Decimal, exponent: Decimal) -> Option<Decimal> {
    match exponent.to_integer(Rounding::TowardZero) {
        Some(count @ 0..64) if exponent == count.into() => {
            (0..count).try_fold(Decimal::ONE, |product, _| product.times(base))
        }
        _ => Decimal::from_float(base.to_float().powf(exponent.to_float())),
    }
}

/// Moves a date or a time. Above the second, a fraction of the unit is ignored.
fn shift(moment: Moment, amount: Decimal, unit: &str) -> Outcome<Option<Moment>> {
    let whole = amount.to_integer(Rounding::TowardZero);
    let times = |factor| whole?.checked_mul(factor);
    let milliseconds = match (calendar_unit(unit).map(|(_, ucum)| ucum), unit) {
        (Some("a"), _) => return Ok(times(12).and_then(|it| moment.plus_months(it))),
        (Some("mo"), _) => return Ok(whole.and_then(|it| moment.plus_months(it))),
        (Some(unit), _) | (None, unit) => match unit {
            "wk" => times(7 * 86_400_000),
            "d" => times(86_400_000),
            "h" => times(3_600_000),
            "min" => times(60_000),
            "s" => amount
                .times(1_000.into())
                .and_then(|it| it.to_integer(Rounding::TowardZero)),
            "ms" => whole,
            _ => {
                return Err(error(format_args!(
                    "{unit:?} cannot be added to a date or a time"
                )));
            }
        },
    };
    Ok(milliseconds.and_then(|it| moment.plus_milliseconds(it)))
}
