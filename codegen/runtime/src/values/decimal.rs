//! Decimals, whose trailing zeros carry their precision.

use std::str::FromStr;

use super::text::{converts, reads_as_str};
use super::{InvalidValue, Scalar, Text};
use crate::json::{Kind, Node};
use crate::tables;
use crate::typed::{Reader, Writer};

/// A FHIR `decimal`, as it is spelled: `1.50` and `1.5` differ.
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
    fn read(node: Node, reader: &Reader) -> Option<Self> {
        node.number()?;
        Some(Decimal(reader.source().share(node.span())))
    }

    fn write(&self, out: &mut Writer) {
        match self.ends_with(|last: char| last.is_ascii_digit()) {
            true => out.json.bare(Kind::Number, self),
            // NaN and the infinities are no JSON. As strings, `build()` reports them in place.
            false => out.json.string(self),
        }
    }
}

/// With an exponent only where the digits would be too many for R5, since STU3 allows none.
fn spelling(number: f64) -> String {
    match format!("{number:?}") {
        short if short.contains('e') && (1e-17..1e18).contains(&number.abs()) => number.to_string(),
        short => short,
    }
}

reads_as_str!(Decimal);

converts! { Decimal:
    i32 => |number| Decimal(number.to_string().into()),
    i64 => |number| Decimal(number.to_string().into()),
    u32 => |number| Decimal(number.to_string().into()),
    f64 => |number| Decimal(spelling(number).into()),
}

#[test]
fn a_float_gets_an_exponent_only_when_it_needs_one() {
    for (float, text) in [
        (5.0, "5.0"),
        (0.00001, "0.00001"),
        (1e17, "100000000000000000"),
        (1e300, "1e300"),
    ] {
        assert_eq!(Decimal::from(float), text);
    }
}
