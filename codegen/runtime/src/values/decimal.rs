//! Decimals, whose trailing zeros carry their precision.

use std::str::FromStr;

use super::text::{converts, reads_as_str};
use super::{InvalidValue, Scalar, Text};
use crate::json::{self, Node};
use crate::tables;
use crate::typed::Reader;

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

    fn write(&self, out: &mut String) {
        match self.ends_with(|last: char| last.is_ascii_digit()) {
            true => out.push_str(self),
            // NaN and the infinities are no JSON. As strings, `build()` reports them in place.
            false => json::write_string(out, self),
        }
    }
}

reads_as_str!(Decimal);

converts! { Decimal:
    i32 => |number| Decimal(number.to_string().into()),
    i64 => |number| Decimal(number.to_string().into()),
    u32 => |number| Decimal(number.to_string().into()),
    f64 => |number| Decimal(format!("{number:?}").into()),
}
