//! Hands JSON text to a serde `Serializer`, so that no type here needs a derive.

use serde_core::ser::{Error, SerializeMap, SerializeSeq};
use serde_core::{Serialize, Serializer};

use crate::json::{Kind, Node, Tape};

/// How serde_json hands over a number once any crate in the build turns on `arbitrary_precision`.
pub(crate) const ARBITRARY_PRECISION_KEY: &str = "$serde_json::private::Number";

pub(crate) fn serialize_json<S: Serializer>(json: &str, out: S) -> Result<S::Ok, S::Error> {
    let tape = Tape::parse(json).map_err(Error::custom)?;
    Value(tape.root()).serialize(out)
}

pub(crate) fn serialize_number<S: Serializer>(number: &str, out: S) -> Result<S::Ok, S::Error> {
    match (number.parse(), number.parse::<f64>()) {
        (Ok(integer), _) => out.serialize_i64(integer),
        (_, Ok(float)) if float.is_finite() => out.serialize_f64(float),
        _ => Err(Error::custom(
            "a decimal is too large for serde: use `to_json`",
        )),
    }
}

struct Value<'t>(Node<'t>);

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let node = self.0;
        match node.kind() {
            Kind::Null => out.serialize_unit(),
            Kind::Bool => out.serialize_bool(node.as_bool() == Some(true)),
            Kind::String => out.serialize_str(node.as_str().unwrap_or_default()),
            Kind::Number => serialize_number(node.raw(), out),
            Kind::Array => {
                let mut array = out.serialize_seq(Some(node.len()))?;
                (node.items()).try_for_each(|item| array.serialize_element(&Value(item)))?;
                array.end()
            }
            Kind::Object => {
                let mut object = out.serialize_map(Some(node.len()))?;
                for (key, value) in node.members() {
                    object.serialize_entry(key, &Value(value))?;
                }
                object.end()
            }
        }
    }
}
