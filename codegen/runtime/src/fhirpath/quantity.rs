//! Quantities, and conversion among calendar units and the common units of UCUM.

use std::cmp::Ordering;
use std::fmt;

use super::Decimal;

pub(super) const UCUM: &str = "http://unitsofmeasure.org";

/// Longer units are not converted, so that the work on one has a bound.
const LONGEST_UNIT: usize = 64;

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

/// A calendar month has no fixed length, so it is a dimension of its own.
const DIMENSIONS: [&str; 7] = ["m", "g", "s", "mol", "K", "[iU]", "month"];

/// The units that take a prefix: each is a factor and another unit.
const METRIC: [(&str, &str, &str); 13] = [
    ("L", "0.001", "m3"),
    ("l", "1", "L"),
    ("eq", "1", "mol"),
    ("U", "1", "umol/min"),
    ("[IU]", "1", "[iU]"),
    ("Hz", "1", "/s"),
    ("N", "1", "kg.m/s2"),
    ("Pa", "1", "N/m2"),
    ("bar", "1e5", "Pa"),
    ("m[Hg]", "133.322", "kPa"),
    ("J", "1", "N.m"),
    ("cal", "4.184", "J"),
    ("W", "1", "J/s"),
];

const CUSTOMARY: [(&str, &str, &str); 17] = [
    ("min", "60", "s"),
    ("h", "60", "min"),
    ("d", "24", "h"),
    ("wk", "7", "d"),
    ("mo", "30.4375", "d"),
    ("a", "365.25", "d"),
    ("year", "12", "month"),
    ("%", "0.01", ""),
    ("10*", "10", ""),
    ("10^", "10", ""),
    ("[in_i]", "2.54", "cm"),
    ("[ft_i]", "12", "[in_i]"),
    ("[yd_i]", "3", "[ft_i]"),
    ("[mi_i]", "5280", "[ft_i]"),
    ("[lb_av]", "453.59237", "g"),
    ("[oz_av]", "0.0625", "[lb_av]"),
    ("[stone_av]", "14", "[lb_av]"),
];

const PREFIXES: [(&str, &str); 13] = [
    ("", "1"),
    ("G", "1e9"),
    ("M", "1e6"),
    ("k", "1e3"),
    ("h", "1e2"),
    ("da", "1e1"),
    ("d", "1e-1"),
    ("c", "1e-2"),
    ("m", "1e-3"),
    ("u", "1e-6"),
    ("n", "1e-9"),
    ("p", "1e-12"),
    ("f", "1e-15"),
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

/// How the units of two quantities relate.
pub(super) enum Units {
    /// The sizes of the left and the right unit, in a common measure.
    Ratio(Decimal, Decimal),
    Incompatible,
    Unknown,
}

/// A unit as a fraction of a product of base units.
#[derive(Clone, Copy)]
struct Measure {
    numerator: Decimal,
    denominator: Decimal,
    dimensions: [i32; DIMENSIONS.len()],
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

    pub fn units(&self, other: &Self) -> Units {
        if self.unit == other.unit {
            return Units::Ratio(Decimal::ONE, Decimal::ONE);
        } else if self.is_foreign || other.is_foreign {
            return Units::Incompatible;
        }
        let ratio = || {
            let (left, right) = (Measure::of(&self.unit)?, Measure::of(&other.unit)?);
            let ratio = left.times(right, -1)?;
            Some(match left.dimensions == right.dimensions {
                true => Units::Ratio(ratio.numerator, ratio.denominator),
                false => Units::Incompatible,
            })
        };
        ratio().unwrap_or(Units::Unknown)
    }

    pub fn order(&self, other: &Self) -> Option<Ordering> {
        let Units::Ratio(left, right) = self.units(other) else {
            return None;
        };
        Some(self.value.times(left)?.cmp(&other.value.times(right)?))
    }

    /// Its value in the unit of `other`.
    pub fn value_in(&self, other: &Self) -> Option<Decimal> {
        match self.units(other) {
            Units::Ratio(left, right) if left == right => Some(self.value),
            Units::Ratio(left, right) => self.value.times(left)?.divided_by(right),
            _ => None,
        }
    }

    /// Compares in the larger unit, and takes a calendar year or month for an average one.
    pub fn is_equivalent(&self, other: &Self) -> bool {
        let (left, right) = (self.in_ucum(), other.in_ucum());
        let (larger, smaller) = match left.units(&right) {
            Units::Ratio(a, b) if a < b => (right, left),
            _ => (left, right),
        };
        let converted = smaller.value_in(&larger);
        converted.is_some_and(|value| value.is_equivalent(larger.value))
    }

    /// The product, or with `is_division` the quotient.
    pub fn times(&self, other: &Self, is_division: bool) -> Option<Self> {
        let (mut product, other) = (self.in_ucum(), other.in_ucum());
        product.value = match is_division {
            true => self.value.divided_by(other.value)?,
            false => self.value.times(other.value)?,
        };
        for (is_divisor, factor) in factors(&other.unit).filter(|(_, it)| *it != "1") {
            let operator = if is_divisor == is_division { '.' } else { '/' };
            product.unit.push(operator);
            product.unit.push_str(factor);
        }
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
    let [left, right] = [left, right].map(|unit| Quantity::new(Decimal::ONE, unit));
    matches!(left.units(&right), Units::Incompatible)
}

/// The singular of a calendar word, and its unit in UCUM.
pub(super) fn calendar_unit(word: &str) -> Option<(&'static str, &'static str)> {
    let singular = word.strip_suffix('s').unwrap_or(word);
    CALENDAR.into_iter().find(|(name, _)| *name == singular)
}

/// The factors of a unit, each with whether it divides.
fn factors(unit: &str) -> impl Iterator<Item = (bool, &str)> {
    let parts = unit.split('.').flat_map(|it| it.split('/').enumerate());
    parts.filter_map(|(index, factor)| (!factor.is_empty()).then_some((index > 0, factor)))
}

impl Measure {
    const ONE: Measure = Measure {
        numerator: Decimal::ONE,
        denominator: Decimal::ONE,
        dimensions: [0; DIMENSIONS.len()],
    };

    fn of(unit: &str) -> Option<Self> {
        let unit = match calendar_unit(unit) {
            Some((word @ ("year" | "month"), _)) => word,
            Some((_, definite)) => definite,
            None if unit.len() > LONGEST_UNIT => return None,
            None => unit,
        };
        let mut measure = Measure::ONE;
        for (is_divisor, factor) in factors(unit) {
            // An annotation, as in `mg{total}`, has no effect on the value.
            let factor = factor.split('{').next()?;
            let atom = factor.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-');
            let (base, exponent) = match (atom, &factor[atom.len()..]) {
                ("", "") => continue,
                ("", number) => (Measure::ONE.scaled(number)?, 1),
                (_, "") => (Measure::of_atom(atom)?, 1),
                (_, exponent) => (
                    Measure::of_atom(atom)?,
                    exponent.parse().ok().filter(|it| (-24..=24).contains(it))?,
                ),
            };
            measure = measure.times(base, if is_divisor { -exponent } else { exponent })?;
        }
        Some(measure)
    }

    fn of_atom(atom: &str) -> Option<Self> {
        let defined_in = |table: &[(&str, &str, &str)], name: &str| {
            let (_, factor, unit) = table.iter().find(|it| it.0 == name)?;
            Measure::of(unit)?.scaled(factor)
        };
        defined_in(&CUSTOMARY, atom).or_else(|| {
            PREFIXES.iter().find_map(|(prefix, factor)| {
                let name = atom.strip_prefix(prefix)?;
                let mut measure = Measure::ONE;
                match DIMENSIONS.iter().position(|it| *it == name) {
                    Some(dimension) => measure.dimensions[dimension] = 1,
                    None => measure = defined_in(&METRIC, name)?,
                }
                measure.scaled(factor)
            })
        })
    }

    fn scaled(mut self, factor: &str) -> Option<Self> {
        self.numerator = self.numerator.times(Decimal::parse(factor)?)?;
        Some(self)
    }

    fn times(mut self, mut other: Self, exponent: i32) -> Option<Self> {
        if exponent < 0 {
            std::mem::swap(&mut other.numerator, &mut other.denominator);
        }
        for _ in 0..exponent.abs() {
            self.numerator = self.numerator.times(other.numerator)?;
            self.denominator = self.denominator.times(other.denominator)?;
        }
        for (own, added) in self.dimensions.iter_mut().zip(other.dimensions) {
            *own += added * exponent;
        }
        Some(self)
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
