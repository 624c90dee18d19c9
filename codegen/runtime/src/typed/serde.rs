//! Serde for profiles and datatypes, by way of JSON text, so that no generated type needs a derive.

use std::fmt;
use std::sync::Arc;

use serde_core::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_core::{Deserializer, Serializer};

use super::read::read_unsliced;
use super::{Item, Profile, Read, Tree, Write, Writer, to_json};
use crate::json::{self, Kind, Tape};
use crate::serialize::{ARBITRARY_PRECISION_KEY, serialize_json};
use crate::values::{Scalar, Source};
use crate::{Decimal, Escaped, Release, limits};

/// `Serialize` for a profile.
pub fn serialize<S: Serializer>(resource: &impl Profile, out: S) -> Result<S::Ok, S::Error> {
    serialize_json(&resource.document().json, out)
}

/// `Deserialize` for a profile.
pub fn deserialize<'de, P: Profile, D: Deserializer<'de>>(input: D) -> Result<P, D::Error> {
    let json = transcribe(input, Some(P::rules().structure.release))?;
    P::from_json(json.as_bytes()).map_err(de::Error::custom)
}

/// `Serialize` for a datatype.
pub fn serialize_datatype<S: Serializer>(value: &dyn Write, out: S) -> Result<S::Ok, S::Error> {
    serialize_json(&to_json(value, None), out)
}

/// `Deserialize` for the datatype that is called `name`. It checks the members and their types. As
/// for a built value, other rules are checked with the resource that holds it.
pub fn deserialize_datatype<'de, T: Read + Write, D: Deserializer<'de>>(
    name: &str,
    input: D,
) -> Result<T, D::Error> {
    let json = Arc::new(transcribe(input, None)?);
    let read = |item: &Item| Some((T::read(item), item.path_of_lost()));
    let cause = match read_unsliced(Source::Shared(&json), read) {
        Some((Some(value), None)) => match misfit(&value, &json) {
            Some(cause) => cause.into(),
            None => return Ok(value),
        },
        Some((_, Some(path))) => format!("it has no place for `{}`", Escaped(&path)),
        _ => "it is not an object with all of the required members".into(),
    };
    Err(de::Error::custom(format_args!(
        "not a valid {name}: {cause}"
    )))
}

/// Reading takes whatever a validated resource can hold, so writing back tells what was wrong.
fn misfit(value: &dyn Write, json: &str) -> Option<&'static str> {
    let Some(written) = Writer::checked(value) else {
        return Some("a primitive has the wrong JSON type, the wrong format or an unknown code");
    };
    let is_same = Tree::parse(&written).sorted() == Tree::parse(json).sorted();
    (!is_same).then_some("a member is null, empty, or wrongly in or out of an array")
}

/// The JSON text of whatever `input` holds, with floats spelled for `release`.
pub fn transcribe<'de, D: Deserializer<'de>>(
    input: D,
    release: Option<Release>,
) -> Result<String, D::Error> {
    let (mut json, depth) = (String::new(), 0);
    let out = &mut json;
    Transcribe {
        out,
        depth,
        release,
    }
    .deserialize(input)?;
    Ok(json)
}

/// Appends one value as JSON.
struct Transcribe<'a> {
    out: &'a mut String,
    depth: usize,
    release: Option<Release>,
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
        let release = self.release;
        Ok(Transcribe {
            out,
            depth,
            release,
        })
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
        f.write_str("FHIR's JSON")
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
        let decimal = Decimal::from(value);
        let respelled = self.release.and_then(|release| decimal.respelled(release));
        self.scalar(format_args!("{}", respelled.unwrap_or(decimal)))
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
        if key.as_deref() == Some(ARBITRARY_PRECISION_KEY) {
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
