//! Decimal numbers that are exact to 36 digits and remember their precision.

use std::cmp::Ordering;
use std::fmt;

const DIGITS: i32 = 36;
/// Beyond any double, and small enough that spelling a number out stays cheap.
const MAX_SCALE: i32 = 400;

/// `mantissa / 10^scale`. Arithmetic that leaves the range gives `None`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decimal {
    mantissa: i128,
    scale: i32,
}

#[derive(Clone, Copy)]
pub(super) enum Rounding {
    TowardZero,
    HalfUp,
    Floor,
    Ceiling,
}

impl Decimal {
    pub(super) const ZERO: Decimal = Decimal {
        mantissa: 0,
        scale: 0,
    };
    pub(super) const ONE: Decimal = Decimal {
        mantissa: 1,
        scale: 0,
    };

    fn new(mantissa: i128, scale: i32) -> Option<Self> {
        let mut decimal = Decimal { mantissa, scale };
        let excess = decimal.digits() - DIGITS;
        if excess > 0 {
            decimal = decimal.shortened(excess, Rounding::HalfUp);
        }
        (decimal.scale.unsigned_abs() <= MAX_SCALE as u32).then_some(decimal)
    }

    /// Reads a number as JSON or FHIRPath spells it.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        if whole.is_empty() || unsigned.ends_with('.') {
            return None;
        }
        let mut mantissa = 0_i128;
        let mut scale = fraction.len() as i64 - i64::from(exponent.parse::<i32>().ok()?);
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = i128::from(digit.to_digit(10)?);
            if mantissa < power_of_ten(DIGITS) {
                mantissa = mantissa * 10 + digit;
            } else {
                scale -= 1;
            }
        }
        let sign = if number.starts_with('-') { -1 } else { 1 };
        Decimal::new(sign * mantissa, i16::try_from(scale).ok()?.into())
    }

    /// The decimal nearest to a float, without the noise in its last digits.
    pub(super) fn from_float(value: f64) -> Option<Self> {
        Decimal::parse(&format!("{value:.14e}")).map(Decimal::trimmed)
    }

    pub(super) fn to_float(self) -> f64 {
        self.mantissa as f64 / 10_f64.powi(self.scale)
    }

    pub(super) fn to_integer(self, rounding: Rounding) -> Option<i64> {
        self.rounded(0, rounding)?.mantissa.try_into().ok()
    }

    /// The digits after the point.
    pub(super) fn precision(self) -> i32 {
        self.scale.max(0)
    }

    pub(super) fn is_negative(self) -> bool {
        self.mantissa < 0
    }

    pub(super) fn negated(mut self) -> Self {
        self.mantissa = -self.mantissa;
        self
    }

    /// The same number without zeros at the end of its fraction.
    pub(super) fn trimmed(mut self) -> Self {
        while self.scale > 0 && self.mantissa % 10 == 0 {
            self.mantissa /= 10;
            self.scale -= 1;
        }
        self
    }

    /// A hash that equal numbers share.
    pub(super) fn fingerprint(self) -> u64 {
        let padded = self.mantissa * power_of_ten(DIGITS + 1 - self.digits());
        let magnitude = if padded == 0 { 0 } else { self.magnitude() };
        (padded ^ (padded >> 64)) as u64 ^ magnitude as u64
    }

    /// The number with exactly `scale` digits after the point.
    pub(super) fn rounded(self, scale: i32, rounding: Rounding) -> Option<Self> {
        let added = scale - self.scale;
        if added < 0 {
            return Some(self.shortened(-added, rounding));
        }
        (self.digits() + added <= DIGITS + 1).then(|| Decimal {
            mantissa: self.mantissa * power_of_ten(added),
            scale,
        })
    }

    /// The least or the greatest number that could have been rounded to this one.
    pub(super) fn boundary(self, is_high: bool, scale: i32) -> Option<Self> {
        let half = Decimal::new(if is_high { 5 } else { -5 }, self.scale + 1)?;
        // As in HL7's validator, the far side rounds and the side nearer to zero is cut off.
        let rounding = match is_high == self.is_negative() {
            true => Rounding::TowardZero,
            false => Rounding::HalfUp,
        };
        self.plus(half)?.rounded(scale, rounding)
    }

    pub(super) fn plus(self, other: Self) -> Option<Self> {
        // Adding zero must not round the other number, whatever exponent the zero has.
        if self.mantissa == 0 && self.scale <= other.scale {
            return Some(other);
        } else if other.mantissa == 0 && other.scale <= self.scale {
            return Some(self);
        }
        let room = DIGITS - self.magnitude().max(other.magnitude());
        let scale = self.scale.max(other.scale).min(room);
        let aligned = |it: Self| Some(it.rounded(scale, Rounding::HalfUp)?.mantissa);
        Decimal::new(aligned(self)? + aligned(other)?, scale)
    }

    pub(super) fn times(mut self, mut other: Self) -> Option<Self> {
        while self.digits() + other.digits() > DIGITS + 2 {
            let is_longer = self.digits() > other.digits();
            let longer = if is_longer { &mut self } else { &mut other };
            *longer = longer.shortened(1, Rounding::HalfUp);
        }
        Decimal::new(self.mantissa * other.mantissa, self.scale + other.scale)
    }

    pub(super) fn divided_by(self, divisor: Self) -> Option<Self> {
        let size = divisor.mantissa.abs();
        let mut quotient = self.mantissa.abs().checked_div(size)?;
        let mut rest = self.mantissa.abs() % size;
        let mut scale = self.scale - divisor.scale;
        while rest != 0 && quotient < power_of_ten(DIGITS) {
            quotient = quotient * 10 + rest * 10 / size;
            rest = rest * 10 % size;
            scale += 1;
        }
        let sign = self.mantissa.signum() * divisor.mantissa.signum();
        Decimal::new(sign * quotient, scale).map(Decimal::trimmed)
    }

    /// Whether they are equal to the precision of the less precise.
    pub(super) fn is_equivalent(self, other: Self) -> bool {
        let scale = self.trimmed().precision().min(other.trimmed().precision());
        let rounded = |it: Self| it.rounded(scale, Rounding::HalfUp).unwrap_or(it);
        rounded(self) == rounded(other)
    }

    fn digits(self) -> i32 {
        let log = self.mantissa.unsigned_abs().checked_ilog10();
        log.map_or(0, |log| log as i32 + 1)
    }

    fn magnitude(self) -> i32 {
        self.digits() - self.scale
    }

    fn shortened(self, digits: i32, rounding: Rounding) -> Self {
        let unit = power_of_ten(digits.min(DIGITS + 2));
        let rest = self.mantissa % unit;
        let moves_away = match rounding {
            Rounding::TowardZero => false,
            Rounding::HalfUp => rest.abs() >= unit / 2,
            Rounding::Floor => rest < 0,
            Rounding::Ceiling => rest > 0,
        };
        Decimal {
            mantissa: self.mantissa / unit + i128::from(moves_away) * rest.signum(),
            scale: self.scale - digits,
        }
    }
}

fn power_of_ten(exponent: i32) -> i128 {
    10_i128.pow(exponent as u32)
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Decimal {
            mantissa: value.into(),
            scale: 0,
        }
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |it: &Self| {
            let sign = it.mantissa.signum() as i32;
            let padded = it.mantissa * power_of_ten(DIGITS + 1 - it.digits());
            (sign, sign * it.magnitude(), padded)
        };
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.scale.unsigned_abs() as usize;
        if self.scale <= 0 {
            let zeros = if self.mantissa == 0 { 0 } else { places };
            return write!(f, "{}{:0<zeros$}", self.mantissa, "");
        }
        let digits = format!("{:01$}", self.mantissa.unsigned_abs(), places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if self.is_negative() { "-" } else { "" };
        write!(f, "{sign}{whole}.{fraction}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        Decimal::parse(text).unwrap()
    }

    #[test]
    fn orders_by_value_whatever_the_spelling() {
        let ascending = ["-1e245", "-2", "-1.5", "0", "1E-245", "0.1", "2", "1e245"];
        assert!(ascending.map(number).is_sorted_by(|a, b| a < b));
        for (left, right) in [("1.10", "1.1"), ("1e2", "100.0"), ("-0.0", "0")] {
            assert_eq!(number(left), number(right));
            assert_eq!(number(left).fingerprint(), number(right).fingerprint());
        }
    }

    #[test]
    fn refuses_what_is_no_number() {
        for text in ["", "-", "1.", ".5", "1.a", "1e", "--1", "1e99999", "1.2.3"] {
            assert_eq!(Decimal::parse(text), None, "{text}");
        }
    }

    #[test]
    fn agrees_with_floats_over_the_whole_range() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut any = || {
            let mantissa = random.i128(..) >> random.u32(..128);
            number(&format!("{mantissa}e{}", random.i32(-45..45)))
        };
        for _ in 0..5_000 {
            let (a, b) = (any(), any());
            let (x, y) = (a.to_float(), b.to_float());
            let assert_near = |exact: Option<Decimal>, float: f64, size: f64| {
                let error = (exact.unwrap().to_float() - float).abs();
                assert!(error <= size.abs() * 1e-12, "{a} and {b}");
            };
            assert_near(a.plus(b), x + y, x.abs() + y.abs());
            assert_near(a.times(b), x * y, x * y);
            if y != 0.0 {
                assert_near(a.divided_by(b), x / y, x / y);
            }
        }
    }
}
