//! A primitive element: a value, extensions, or both.

use std::cmp::Ordering;
use std::fmt;

use super::{Scalar, Source, Text};
use crate::json::{Kind, Node, Recorder};

/// A primitive element.
///
/// FHIR lets any primitive, even a required one, carry extensions beside its value or in place of
/// it. JSON holds them in a `_field` sibling. Setters take the plain value, so you make a
/// `Primitive` only to add extensions.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Primitive<T> {
    pub(crate) value: Option<T>,
    pub(crate) rare: Option<Box<Rare>>,
}

/// What few primitives have, kept out of line so that the others stay small.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Rare {
    /// The JSON of the `_field` object.
    pub sibling: Option<Text>,
    /// The JSON of a valid value that `T` cannot hold, such as a code in another case.
    pub unlisted: Option<Text>,
}

impl<T> Primitive<T> {
    /// The value. `None` when extensions stand in for it, or for a valid code that its enum does
    /// not list, such as an inactive one.
    #[inline]
    pub fn value(&self) -> Option<&T> {
        self.value.as_ref()
    }

    /// A copy of the [value](Self::value).
    #[inline]
    pub fn get(&self) -> Option<T>
    where
        T: Copy,
    {
        self.value
    }

    /// The value's text. FHIR has no empty strings, so an empty one means that there is no value.
    #[inline]
    pub fn as_str(&self) -> &str
    where
        T: AsRef<str>,
    {
        self.value.as_ref().map_or("", T::as_ref)
    }
}

impl<T> From<T> for Primitive<T> {
    #[inline]
    fn from(value: T) -> Self {
        let (value, rare) = (Some(value), None);
        Primitive { value, rare }
    }
}

/// Lets a setter take what a getter gave.
impl<T: Clone> From<&Primitive<T>> for Primitive<T> {
    fn from(primitive: &Primitive<T>) -> Self {
        primitive.clone()
    }
}

impl<T: PartialEq> PartialEq<T> for Primitive<T> {
    fn eq(&self, other: &T) -> bool {
        self.value.as_ref() == Some(other)
    }
}

impl<T: AsRef<str>> PartialEq<str> for Primitive<T> {
    fn eq(&self, other: &str) -> bool {
        self.value.is_some() && self.as_str() == other
    }
}

/// By value, with no value first. Extensions break a tie.
impl<T: Ord> Ord for Primitive<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        fn rest<T>(primitive: &Primitive<T>) -> Option<[Option<&str>; 2]> {
            let rare = primitive.rare.as_ref()?;
            Some([rare.unlisted.as_deref(), rare.sibling.as_deref()])
        }
        (&self.value, rest(self)).cmp(&(&other.value, rest(other)))
    }
}

impl<T: Ord> PartialOrd for Primitive<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The value; nothing when there is none.
impl<T: fmt::Display> fmt::Display for Primitive<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.as_ref().map_or(Ok(()), |value| value.fmt(f))
    }
}

impl<T: fmt::Debug> fmt::Debug for Primitive<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(rare) = &self.rare else {
            return self.value.as_ref().map_or(Ok(()), |value| value.fmt(f));
        };
        (f.debug_struct("Primitive"))
            .field("value", &self.value)
            .field("unlisted", &rare.unlisted)
            .field("sibling", &rare.sibling)
            .finish()
    }
}

impl Scalar for bool {
    #[inline]
    fn read(node: Node, _: Source) -> Option<Self> {
        node.as_bool()
    }

    fn write(&self, out: &mut Recorder) {
        out.bare(Kind::Bool, if *self { "true" } else { "false" });
    }
}

macro_rules! integers {
    ($($integer:ty => $write:ident($($kind:expr)?)),*) => {
        $(impl Scalar for $integer {
            fn read(node: Node, _: Source) -> Option<Self> {
                node.scalar()?.parse().ok()
            }

            fn write(&self, out: &mut Recorder) {
                out.$write($($kind,)? &self.to_string());
            }
        })*
    };
}

// JSON holds an `integer64` as a string.
integers!(i32 => bare(Kind::Number), u32 => bare(Kind::Number), i64 => string());
