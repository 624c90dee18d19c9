//! Serde for profiles, by way of JSON text, so that no generated type needs a derive.

use std::fmt;

use serde_core::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_core::ser::{self, SerializeMap, SerializeSeq};
use serde_core::{Deserializer, Serialize, Serializer};

use super::Profile;
use crate::json::{self, Kind, Node, Tape};
use crate::{Decimal, limits};

/// `Serialize` for a profile.
pub fn serialize<S: Serializer>(resource: &impl Profile, out: S) -> Result<S::Ok, S::Error> {
    let tape = Tape::parse(&resource.document().json).map_err(ser::Error::custom)?;
    Value(tape.root()).serialize(out)
}

/// `Deserialize` for a profile.
pub fn deserialize<'de, P: Profile, D: Deserializer<'de>>(input: D) -> Result<P, D::Error> {
    let (mut json, depth) = (String::new(), 0);
    let out = &mut json;
    Transcribe { out, depth }.deserialize(input)?;
    P::from_json(json.as_bytes()).map_err(de::Error::custom)
}

struct Value<'t>(Node<'t>);

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let node = self.0;
        match node.kind() {
            Kind::Null => out.serialize_unit(),
            Kind::Bool => out.serialize_bool(node.as_bool() == Some(true)),
            Kind::String => out.serialize_str(node.as_str().unwrap_or_default()),
            Kind::Number => match (node.raw().parse(), node.raw().parse::<f64>()) {
                (Ok(integer), _) => out.serialize_i64(integer),
                (_, Ok(float)) if float.is_finite() => out.serialize_f64(float),
                _ => Err(ser::Error::custom(
                    "a decimal is too large for serde: use `to_json`",
                )),
            },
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

/// How serde_json hands over a number once any crate in the build turns on `arbitrary_precision`.
const NUMBER_KEY: &str = "$serde_json::private::Number";

/// Appends one value as JSON.
struct Transcribe<'a> {
    out: &'a mut String,
    depth: usize,
}

impl Transcribe<'_> {
    fn scalar<E>(self, json: fmt::Arguments) -> Result<(), E> {
        self.out.push_str(&json.to_string());
        Ok(())
    }

    fn child<E: de::Error>(&mut self) -> Result<Transcribe<'_>, E> {
        let (out, depth) = (&mut *self.out, self.depth + 1);
        if depth > limits::NESTING {
            return Err(E::custom(format_args!(
                "nested past the limit of {}",
                limits::NESTING
            )));
        }
        if out.len() > limits::RESOURCE_BYTES {
            let limit = limits::RESOURCE_BYTES;
            return Err(E::custom(format_args!(
                "larger than the limit of {limit} bytes"
            )));
        }
        Ok(Transcribe { out, depth })
    }

    fn close<E>(self, bracket: char) -> Result<(), E> {
        if self.out.ends_with(',') {
            self.out.pop();
        }
        self.out.push(bracket);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Transcribe<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        input.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Transcribe<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a FHIR resource")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.scalar(format_args!("null"))
    }

    fn visit_none<E>(self) -> Result<(), E> {
        self.scalar(format_args!("null"))
    }

    fn visit_bool<E>(self, value: bool) -> Result<(), E> {
        self.scalar(format_args!("{value}"))
    }

    fn visit_i64<E>(self, value: i64) -> Result<(), E> {
        self.scalar(format_args!("{value}"))
    }

    fn visit_u64<E>(self, value: u64) -> Result<(), E> {
        self.scalar(format_args!("{value}"))
    }

    fn visit_f64<E>(self, value: f64) -> Result<(), E> {
        self.scalar(format_args!("{}", Decimal::from(value)))
    }

    fn visit_str<E>(self, value: &str) -> Result<(), E> {
        json::write_string(self.out, value);
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        self.out.push('[');
        while items.next_element_seed(self.child()?)?.is_some() {
            self.out.push(',');
        }
        self.close(']')
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<(), A::Error> {
        let mut key = members.next_key::<String>()?;
        if key.as_deref() == Some(NUMBER_KEY) {
            let number: String = members.next_value()?;
            return match Tape::parse(&number) {
                Ok(tape) if tape.root().kind() == Kind::Number => {
                    self.scalar(format_args!("{number}"))
                }
                _ => Err(de::Error::custom("not a number")),
            };
        }
        self.out.push('{');
        while let Some(name) = key {
            json::write_string(self.out, &name);
            self.out.push(':');
            members.next_value_seed(self.child()?)?;
            self.out.push(',');
            key = members.next_key()?;
        }
        self.close('}')
    }
}
