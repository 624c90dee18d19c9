//! Quantities, whose units are UCUM's or FHIRPath's calendar words.

use std::cmp::Ordering;
use std::fmt;

use super::Decimal;
use super::ucum::{Conversion, Measure, Relation};

/// Longer units are not converted, so that the work on one has a bound.
const LONGEST_UNIT: usize = 256;

/// The calendar words, each with the nearest unit of UCUM.
const CALENDAR: [(&str, &str); 8] = [
    ("year", "a"),
    ("month", "mo"),
    ("week", "wk"),
    ("day", "d"),
    ("hour", "h"),
    ("minute", "min"),
    ("second", "s"),
    ("millisecond", "ms"),
];

#[derive(Clone)]
pub(super) struct Quantity {
    pub value: Decimal,
    /// A code, a calendar word, or failing those the text of the unit.
    pub unit: String,
    pub is_coded: bool,
    /// Whether the code is from a system other than UCUM, such as the currencies.
    pub is_foreign: bool,
}

impl Quantity {
    pub fn new(value: Decimal, unit: &str) -> Self {
        Quantity {
            value,
            unit: unit.into(),
            is_coded: true,
            is_foreign: false,
        }
    }

    /// Reads `4.5 'mg'`, `3 days` or a bare number.
    pub fn parse(text: &str) -> Option<Self> {
        let end = text.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c));
        let (number, unit) = text.split_at(end.unwrap_or(text.len()));
        let unit = match unit.trim_start() {
            "" => "1",
            word if calendar_unit(word).is_some() => word,
            quoted => quoted.strip_prefix('\'')?.strip_suffix('\'')?,
        };
        Some(Quantity::new(Decimal::parse(number)?, unit))
    }

    pub fn with_value(&self, value: Decimal) -> Self {
        Quantity {
            value,
            ..self.clone()
        }
    }

    pub fn units(&self, other: &Self) -> Relation {
        if self.unit == other.unit {
            return Relation::Converts(Conversion::IDENTITY);
        } else if self.is_foreign || other.is_foreign {
            return Relation::Incompatible;
        }
        let measures = measure(&self.unit).zip(measure(&other.unit));
        measures.map_or(Relation::Unknown, |(own, other)| own.relation_to(&other))
    }

    fn conversion_to(&self, other: &Self) -> Option<Conversion> {
        match self.units(other) {
            Relation::Converts(conversion) => Some(conversion),
            _ => None,
        }
    }

    pub fn order(&self, other: &Self) -> Option<Ordering> {
        self.conversion_to(other)?.order(self.value, other.value)
    }

    /// Its value in the unit of `other`.
    pub fn value_in(&self, other: &Self) -> Option<Decimal> {
        self.conversion_to(other)?.apply(self.value)
    }

    /// The same, to be added to `other`. Temperatures on different scales have no sum.
    pub fn addend_for(&self, other: &Self) -> Option<Decimal> {
        (self.conversion_to(other).filter(|it| !it.shifts()))?.apply(self.value)
    }

    /// Compares in the larger unit, and takes a calendar year or month for an average one.
    pub fn is_equivalent(&self, other: &Self) -> bool {
        let (left, right) = (self.in_ucum(), other.in_ucum());
        let (larger, smaller) = match left.conversion_to(&right) {
            Some(conversion) if conversion.is_to_larger_unit() => (right, left),
            _ => (left, right),
        };
        let converted = smaller.value_in(&larger);
        converted.is_some_and(|value| value.is_equivalent(larger.value))
    }

    /// The product, or with `is_division` the quotient.
    pub fn times(&self, other: &Self, is_division: bool) -> Option<Self> {
        let (mut product, other) = (self.in_ucum(), other.in_ucum());
        let operator;
        (product.value, operator) = match is_division {
            true => (self.value.divided_by(other.value)?, '/'),
            false => (self.value.times(other.value)?, '.'),
        };
        product.unit += &match other.unit.as_str() {
            "1" => String::new(),
            unit if unit.starts_with('/') => format!("{operator}(1{unit})"),
            unit if is_division && unit.contains(['.', '/']) => format!("/({unit})"),
            unit => format!("{operator}{unit}"),
        };
        (product.unit.len() <= LONGEST_UNIT).then_some(product)
    }

    fn in_ucum(&self) -> Self {
        let mut quantity = self.clone();
        if let Some((_, unit)) = calendar_unit(&self.unit) {
            quantity.unit = unit.into();
        }
        quantity
    }
}

/// The order of two values with UCUM codes; `None` when one unit does not convert to the other.
pub(crate) fn order_quantities(left: (Decimal, &str), right: (Decimal, &str)) -> Option<Ordering> {
    Quantity::new(left.0, left.1).order(&Quantity::new(right.0, right.1))
}

/// Whether two UCUM codes are known to measure different things.
pub(crate) fn are_incompatible(left: &str, right: &str) -> bool {
    have_same_dimensions(left, right) == Some(false)
}

/// Whether two UCUM codes measure the same thing; `None` when one cannot be reduced to base units.
pub(crate) fn have_same_dimensions(left: &str, right: &str) -> Option<bool> {
    Some(measure(left)?.has_dimensions_of(&measure(right)?))
}

/// The singular of a calendar word, and its unit in UCUM.
pub(super) fn calendar_unit(word: &str) -> Option<(&'static str, &'static str)> {
    let singular = word.strip_suffix('s').unwrap_or(word);
    CALENDAR.into_iter().find(|(name, _)| *name == singular)
}

fn measure(unit: &str) -> Option<Measure> {
    match calendar_unit(unit) {
        // A calendar month has no fixed length, so it is a dimension of its own.
        Some(("year", _)) => Measure::base("12", "month"),
        Some(("month", _)) => Measure::base("1", "month"),
        Some((_, definite)) => Measure::of(definite),
        None if unit.len() > LONGEST_UNIT => None,
        None => Measure::of(unit),
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match calendar_unit(&self.unit) {
            Some(_) => write!(f, "{} {}", self.value, self.unit),
            None => write!(f, "{} '{}'", self.value, self.unit),
        }
    }
}
