//! Reduces a unit to UCUM's base units, and works out how two units convert.

use std::cmp::Ordering;

use super::grammar::{self, Power};
use super::table::{Kind, Row};
use crate::fhirpath::decimal::Decimal;

/// Units with more factors or higher powers are not converted, so that the work has a bound.
const MOST_FACTORS: usize = 24;
const HIGHEST_POWER: i32 = 100;

/// How far above absolute zero each scale of temperature starts, in its own degrees. UCUM states
/// these in its text, and not in its table.
const ZEROS: [(&str, &str); 3] = [
    ("Cel", "273.15"),
    ("[degF]", "459.67"),
    ("[degRe]", "218.52"),
];

/// A unit as a fraction of a product of base units. The fraction keeps thirds and twelfths exact.
pub(in crate::fhirpath) struct Measure {
    numerator: Decimal,
    denominator: Decimal,
    /// The exponent of each base unit, by its code, in order and never 0.
    dimensions: Vec<(&'static str, i32)>,
    /// What the unit's 0 is in base units, times the denominator. `None` when the scale is not
    /// linear, as those of `[pH]` and `dB` are not.
    zero: Option<Decimal>,
}

/// How two units relate.
pub(in crate::fhirpath) enum Relation {
    Converts(Conversion),
    Incompatible,
    Unknown,
}

/// Takes a value `x` in one unit to `(x * factor + shift) / divisor` in another.
#[derive(Clone, Copy)]
pub(in crate::fhirpath) struct Conversion {
    factor: Decimal,
    shift: Decimal,
    divisor: Decimal,
}

impl Measure {
    /// `None` when it is no unit, or is too large.
    pub fn of(unit: &str) -> Option<Measure> {
        let mut powers = Vec::new();
        grammar::read(unit, &mut |power| {
            powers.extend((powers.len() <= MOST_FACTORS).then_some(power));
        })
        .ok()?;
        match &powers[..] {
            [only] if only.exponent == 1 => Measure::of_power(only),
            _ if powers.len() > MOST_FACTORS => None,
            _ => (powers.iter()).try_fold(Measure::number("1")?, |product, power| {
                product.times(Measure::of_power(power)?, power.exponent)
            }),
        }
    }

    /// A multiple of a base unit, which need not be one of UCUM's.
    pub fn base(number: &str, name: &'static str) -> Option<Measure> {
        Some(Measure {
            dimensions: vec![(name, 1)],
            ..Measure::number(number)?
        })
    }

    fn number(number: &str) -> Option<Measure> {
        Some(Measure {
            numerator: Decimal::parse(number).filter(|it| *it != Decimal::ZERO)?,
            denominator: Decimal::ONE,
            dimensions: Vec::new(),
            zero: Some(Decimal::ZERO),
        })
    }

    /// The number and the atom, without the exponent.
    fn of_power(power: &Power) -> Option<Measure> {
        match power.atom {
            Some(atom) => Measure::of_atom(atom)?.scaled(power.number),
            None => Measure::number(power.number),
        }
    }

    fn of_atom(atom: &'static Row) -> Option<Measure> {
        if atom.kind == Kind::Base {
            return Measure::base("1", atom.code);
        }
        let mut measure = Measure::of(atom.unit)?.scaled(atom.value)?;
        if atom.kind == Kind::Special {
            let zero = ZEROS.iter().find(|it| it.0 == atom.code);
            measure.zero = zero.and_then(|it| Decimal::parse(it.1)?.times(measure.numerator));
        }
        Some(measure)
    }

    fn scaled(mut self, number: &str) -> Option<Measure> {
        self.numerator = self.numerator.times(Decimal::parse(number)?)?;
        Some(self)
    }

    fn times(mut self, mut other: Measure, exponent: i32) -> Option<Measure> {
        (exponent.abs() <= HIGHEST_POWER).then_some(())?;
        if exponent < 0 {
            std::mem::swap(&mut other.numerator, &mut other.denominator);
        }
        for _ in 0..exponent.abs() {
            self.numerator = self.numerator.times(other.numerator)?;
            self.denominator = self.denominator.times(other.denominator)?;
        }
        for (name, added) in other.dimensions {
            match self.dimensions.binary_search_by_key(&name, |it| it.0) {
                Ok(index) => self.dimensions[index].1 += added * exponent,
                Err(index) => self.dimensions.insert(index, (name, added * exponent)),
            }
        }
        self.dimensions.retain(|it| it.1 != 0);
        // UCUM gives a special unit in a product, such as `Cel/h`, no value.
        self.zero = self.zero.filter(|_| other.zero == Some(Decimal::ZERO));
        Some(self)
    }

    pub fn has_dimensions_of(&self, other: &Measure) -> bool {
        self.dimensions == other.dimensions
    }

    pub fn relation_to(&self, other: &Measure) -> Relation {
        if !self.has_dimensions_of(other) {
            return Relation::Incompatible;
        }
        let conversion = || {
            let own_zero = self.zero?.times(other.denominator)?;
            let other_zero = other.zero?.times(self.denominator)?;
            Some(Conversion {
                factor: self.numerator.times(other.denominator)?,
                shift: own_zero.plus(other_zero.negated())?,
                divisor: self.denominator.times(other.numerator)?,
            })
        };
        conversion().map_or(Relation::Unknown, Relation::Converts)
    }
}

impl Conversion {
    pub const IDENTITY: Conversion = Conversion {
        factor: Decimal::ONE,
        shift: Decimal::ZERO,
        divisor: Decimal::ONE,
    };

    pub fn apply(self, value: Decimal) -> Option<Decimal> {
        match self.factor == self.divisor && !self.shifts() {
            true => Some(value),
            false => self.dividend(value)?.divided_by(self.divisor),
        }
    }

    /// The order of a value in the first unit and one in the second. Nothing is divided, and so
    /// nothing rounded.
    pub fn order(self, first: Decimal, second: Decimal) -> Option<Ordering> {
        Some(self.dividend(first)?.cmp(&second.times(self.divisor)?))
    }

    /// Whether the two units start from different points.
    pub fn shifts(self) -> bool {
        self.shift != Decimal::ZERO
    }

    pub fn is_to_larger_unit(self) -> bool {
        self.factor < self.divisor
    }

    fn dividend(self, value: Decimal) -> Option<Decimal> {
        let scaled = value.times(self.factor)?;
        match self.shifts() {
            true => scaled.plus(self.shift),
            false => Some(scaled),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::table;
    use super::*;

    fn relation(from: &str, to: &str) -> Relation {
        let [from, to] = [from, to].map(|it| Measure::of(it).expect(it));
        from.relation_to(&to)
    }

    #[test]
    fn every_atom_reduces_to_base_units() {
        let atoms = Vec::from_iter(table::rows().filter(|it| it.kind != Kind::Prefix));
        assert!(atoms.len() > 300);
        for atom in atoms {
            assert!(Measure::of(atom.code).is_some(), "{}", atom.code);
        }
    }

    #[test]
    fn converts_exactly() {
        for (value, from, expected, to) in [
            ("1", "[gal_us]", "3.785411784", "L"),
            ("3", "[tsp_us]", "1", "[tbs_us]"),
            ("24", "mg/(kg.d)", "1", "mg/kg/h"),
            ("1", "g/(m/(s/h))", "1", "g.s/m/h"),
            ("1", "10*9/L", "1", "10*3{cells}/uL"),
            ("1", "[IU]/mL", "1", "k[iU]/L"),
            ("37", "Cel", "98.6", "[degF]"),
            ("-40", "[degF]", "233.15", "K"),
            ("80", "[degRe]", "100000", "mCel"),
        ] {
            let Relation::Converts(conversion) = relation(from, to) else {
                panic!("{from} does not convert to {to}");
            };
            let [value, expected] = [value, expected].map(|it| Decimal::parse(it).unwrap());
            assert_eq!(conversion.apply(value), Some(expected), "{from} to {to}");
            assert_eq!(conversion.order(value, expected), Some(Ordering::Equal));
        }
    }

    #[test]
    fn tells_what_cannot_convert_from_what_is_not_known_to() {
        for (from, to) in [("g", "m"), ("[iU]", "[arb'U]"), ("[iU]", "1"), ("dB", "s")] {
            assert!(matches!(relation(from, to), Relation::Incompatible));
        }
        for (from, to) in [("[pH]", "mol/L"), ("Cel/h", "K/h"), ("Np", "B")] {
            assert!(matches!(relation(from, to), Relation::Unknown));
        }
        for unit in ["m101", "0", "Ym99", &["m"; 25].join(".")] {
            assert!(Measure::of(unit).is_none(), "{unit}");
        }
    }
}
