//! Decimals, whose trailing zeros carry their precision.

use std::str::FromStr;

use super::text::{converts, reads_as_str};
use super::{InvalidValue, Scalar, Source, Text};
use crate::json::{Kind, Node, Recorder};
use crate::{Release, tables};

/// A FHIR `decimal`, as it is spelled: `1.50` and `1.5` differ.
///
/// Any finite `f64` converts to a decimal that reads back as the same `f64`, and is valid in
/// every release: it has an exponent where R5 needs one, and is written out in full in STU3.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decimal(Text);

impl Decimal {
    /// The value as JSON spells it.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.parse().unwrap_or(f64::NAN)
    }
}

impl FromStr for Decimal {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        InvalidValue::check("decimal", tables::Primitive::Decimal, text)?;
        Ok(Decimal(text.into()))
    }
}

impl Scalar for Decimal {
    fn read(node: Node, source: Source) -> Option<Self> {
        node.number()?;
        Some(Decimal(source.share(node.span())))
    }

    fn write(&self, out: &mut Recorder) {
        match self.ends_with(|last: char| last.is_ascii_digit()) {
            true => out.bare(Kind::Number, self),
            // NaN and the infinities are no JSON. As strings, `build()` reports them in place.
            false => out.string(self),
        }
    }

    fn respelled(&self, release: Release) -> Option<Self> {
        let float = (release == Release::Stu3 && self.contains('e')).then(|| self.to_f64())?;
        // Only where no digit is lost or gained.
        (spelling(float) == self.as_str()).then(|| Decimal(float.to_string().into()))
    }
}

/// The shortest digits that give `number`, with an exponent only where R5 needs one: it allows 18
/// digits before the point and 17 after it.
fn spelling(number: f64) -> String {
    let plain = match format!("{number:?}") {
        short if short.contains('e') => number.to_string(),
        short => short,
    };
    let digits = plain.trim_start_matches('-');
    match digits.split_once('.').unwrap_or((digits, "")) {
        (whole, fraction) if whole.len() <= 18 && fraction.len() <= 17 => plain,
        _ => format!("{number:e}"),
    }
}

reads_as_str!(Decimal);

converts! { Decimal:
    i32 => |number| Decimal(number.to_string().into()),
    i64 => |number| Decimal(number.to_string().into()),
    u32 => |number| Decimal(number.to_string().into()),
    f64 => |number| Decimal(spelling(number).into()),
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::check_format;

    #[test]
    fn a_float_gets_an_exponent_only_when_it_needs_one() {
        for (float, text) in [
            (5.0, "5.0"),
            (0.00001, "0.00001"),
            (1e17, "100000000000000000"),
            (1e300, "1e300"),
            (1.0 / 3e5, "3.3333333333333333e-6"),
            (-1.0 / 300.0, "-3.3333333333333335e-3"),
        ] {
            assert_eq!(Decimal::from(float), text);
        }
    }

    #[test]
    fn any_finite_float_is_valid_in_each_release_and_reads_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let edges = [
            0.0,
            -0.0,
            f64::MIN,
            f64::MAX,
            f64::MIN_POSITIVE,
            5e-324,
            1e18,
        ];
        let floats = (0..20_000).map(|round| match round % 2 {
            0 => f64::from_bits(random.u64(..)),
            _ => random.f64() * 10_f64.powi(random.i32(-20..22)),
        });
        for float in floats.chain(edges).filter(|it| it.is_finite()) {
            for &release in Release::ALL {
                let decimal = Decimal::from(float);
                let decimal = decimal.respelled(release).unwrap_or(decimal);
                let verdict = check_format(tables::Primitive::Decimal, release, &decimal);
                assert_eq!((verdict, decimal.to_f64()), (Ok(()), float), "{decimal}");
            }
        }
    }
}
