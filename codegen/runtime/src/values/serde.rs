//! Serde for values. Each is what FHIR's JSON has for it, and is checked as it is when parsed.

use std::collections::BTreeMap;
use std::fmt;

use serde_core::de::{Error, Visitor};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::{
    Base64Binary, CodeEnum, Coded, Codings, Date, DateTime, Decimal, Instant, NamedReferenceTo,
    Primitive, ReferenceTo, ResourceType, Text, Time, Uri, parse_code,
};
use crate::serialize::{ARBITRARY_PRECISION_KEY, serialize_number};

macro_rules! strings {
    ($($name:ident => $parse:expr,)*) => {$(
        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                out.serialize_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                let parse: fn(&str) -> Result<Self, super::InvalidValue> = $parse;
                parse(&String::deserialize(input)?).map_err(D::Error::custom)
            }
        }
    )*};
}

strings! {
    Base64Binary => str::parse,
    Date => str::parse,
    DateTime => str::parse,
    Instant => str::parse,
    Text => |text| Ok(text.into()),
    Time => str::parse,
    Uri => |text| Ok(text.into()),
}

/// A number. Serde's data model turns `1.50` into `1.5`.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        serialize_number(self, out)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let text = input.deserialize_any(Number)?;
        text.parse().map_err(D::Error::custom)
    }
}

struct Number;

impl<'de> Visitor<'de> for Number {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_i64<E>(self, number: i64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_u64<E>(self, number: u64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_f64<E>(self, number: f64) -> Result<String, E> {
        Ok(Decimal::from(number).to_string())
    }

    fn visit_map<A: serde_core::de::MapAccess<'de>>(self, mut map: A) -> Result<String, A::Error> {
        match map.next_entry::<String, String>()? {
            Some((key, number)) if key == ARBITRARY_PRECISION_KEY => Ok(number),
            _ => Err(A::Error::custom("expected a number, found an object")),
        }
    }
}

/// The value, or `null`. Its extensions are left out: FHIR has them beside it, in its parent.
impl<T: Serialize> Serialize for Primitive<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(out)
    }
}

impl<E, C: Serialize> Serialize for Coded<E, C> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        C::serialize(self, out)
    }
}

impl<'de, E: CodeEnum, C: Codings + Deserialize<'de>> Deserialize<'de> for Coded<E, C> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Coded::new(C::deserialize(input)?).map_err(D::Error::custom)
    }
}

/// `Serialize` for an enum of codes: the code, or `system|code` where the code alone would read back
/// as another system's.
pub fn serialize_code<E: CodeEnum, S: Serializer>(value: E, out: S) -> Result<S::Ok, S::Error> {
    let &(_, system, code, _) = value.concept();
    match parse_code::<E>("code", code) {
        Ok(first) if first.concept().1 == system => out.serialize_str(code),
        _ => out.collect_str(&format_args!("{system}|{code}")),
    }
}

/// `Deserialize` for the enum of codes that is called `name`.
pub fn deserialize_code<'de, E: CodeEnum, D: Deserializer<'de>>(
    name: &'static str,
    input: D,
) -> Result<E, D::Error> {
    let text = String::deserialize(input)?;
    parse_code(name, &text).or_else(|error| {
        let in_system = text.split_once('|');
        let found = in_system.and_then(|(system, code)| E::from_coding(system, code));
        found.ok_or_else(|| D::Error::custom(error))
    })
}

/// As the `Reference` that it converts to.
impl<T> Serialize for ReferenceTo<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map([("reference", literal::<T, S>(self)?)])
    }
}

/// As the `Reference` that it converts to.
impl<T> Serialize for NamedReferenceTo<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let literal = literal::<T, S>(&self.reference)?;
        out.collect_map([("reference", literal), ("display", &*self.display)])
    }
}

fn literal<T, S: Serializer>(reference: &ReferenceTo<T>) -> Result<&str, S::Error> {
    match reference.literal.ends_with(crate::engine::NOT_AN_ID) {
        true => Err(ser::Error::custom("the reference's id is not a FHIR id")),
        false => Ok(&reference.literal),
    }
}

impl<'de, T: ResourceType> Deserialize<'de> for ReferenceTo<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let [url] = members(input, &["reference"])?;
        reference_to::<T, D>(&url)
    }
}

impl<'de, T: ResourceType> Deserialize<'de> for NamedReferenceTo<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let [url, display] = members(input, &["reference", "display"])?;
        Ok(reference_to::<T, D>(&url)?.with_display(display))
    }
}

fn reference_to<'de, T: ResourceType, D: Deserializer<'de>>(
    url: &str,
) -> Result<ReferenceTo<T>, D::Error> {
    let expected = || D::Error::custom(format_args!("expected `{}/` and an id", T::NAME));
    ReferenceTo::from_literal(url).ok_or_else(expected)
}

/// The strings of an object that has these keys and no others.
fn members<'de, D: Deserializer<'de>, const N: usize>(
    input: D,
    keys: &'static [&'static str; N],
) -> Result<[String; N], D::Error> {
    let mut object = BTreeMap::<String, String>::deserialize(input)?;
    if let Some(missing) = keys.iter().find(|&&key| !object.contains_key(key)) {
        return Err(D::Error::missing_field(missing));
    }
    let values = keys.map(|key| object.remove(key).unwrap_or_default());
    match object.keys().next() {
        Some(unknown) => Err(D::Error::unknown_field(unknown, keys)),
        None => Ok(values),
    }
}
