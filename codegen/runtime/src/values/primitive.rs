//! A primitive element: a value, extensions, or both.

use std::fmt;

use super::Text;
use crate::json::{self, Kind, Node};
use crate::typed::{self, AnyExtension, Item, Read, Reader, Tree, Write, Writer};

/// A primitive element.
///
/// FHIR lets any primitive, even a required one, carry extensions beside its value or in place of
/// it. JSON holds them in a `_field` sibling. Setters take the plain value, so you make a
/// `Primitive` only to add extensions.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Primitive<T> {
    value: Option<T>,
    rare: Option<Box<Rare>>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Rare {
    /// The JSON of the `_field` object.
    sibling: Option<Text>,
    /// The JSON of a valid value that `T` cannot hold, such as a code in another case.
    unlisted: Option<Text>,
}

/// The value of a primitive.
pub trait Scalar: Sized {
    /// `None` when the node is no such value.
    fn read(node: Node, reader: &Reader) -> Option<Self>;
    /// Appends its JSON.
    fn write(&self, out: &mut Writer);
}

impl<T> Primitive<T> {
    /// A primitive that has `extension` in place of a value.
    pub fn absent(extension: impl AnyExtension) -> Self {
        let (value, rare) = (None, None);
        Primitive { value, rare }.with_extension(extension)
    }

    /// Adds an extension.
    #[must_use]
    pub fn with_extension(mut self, extension: impl AnyExtension) -> Self {
        let rare = self.rare.get_or_insert_default();
        let mut sibling = Tree::parse(rare.sibling.as_deref().unwrap_or("{}"));
        sibling.append("extension", Tree::Verbatim(typed::to_json(&extension)));
        rare.sibling = Some(sibling.to_string().into());
        self
    }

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

    /// Its extensions, as the `Extension` of the resource's release.
    pub fn extensions<E: AnyExtension>(&self) -> Vec<E> {
        let sibling = self.rare.as_ref().and_then(|rare| rare.sibling.as_deref());
        typed::read_member(sibling.unwrap_or("{}"), "extension")
    }
}

impl Rare {
    #[cold]
    fn read(item: &Item, is_listed: bool) -> Option<Box<Rare>> {
        let minified = |node: Node| {
            let mut text = String::new();
            json::write_node(&mut text, node);
            Text::from(text)
        };
        Some(Box::new(Rare {
            sibling: item.sibling().map(minified),
            unlisted: item.value().filter(|_| !is_listed).map(minified),
        }))
    }

    #[cold]
    fn write(&self, out: &mut Writer) {
        (out.json.unfollowed()).push_str(self.unlisted.as_deref().unwrap_or(""));
        out.sibling = self.sibling.clone();
    }
}

impl<T: Scalar> Read for Primitive<T> {
    #[inline(always)]
    fn read(item: &Item) -> Option<Self> {
        let value = item.value().and_then(|node| T::read(node, item.reader()));
        let rare = match (&value, item.sibling()) {
            (Some(_), None) => None,
            _ => Rare::read(item, value.is_some()),
        };
        Some(Primitive { value, rare })
    }
}

impl<T: Scalar> Write for Primitive<T> {
    fn write(&self, out: &mut Writer) {
        if let Some(value) = &self.value {
            value.write(out);
        }
        if let Some(rare) = &self.rare {
            rare.write(out);
        }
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
    fn read(node: Node, _: &Reader) -> Option<Self> {
        node.as_bool()
    }

    fn write(&self, out: &mut Writer) {
        (out.json).bare(Kind::Bool, if *self { "true" } else { "false" });
    }
}

macro_rules! integers {
    ($($integer:ty => $write:ident($($kind:expr)?)),*) => {
        $(impl Scalar for $integer {
            fn read(node: Node, _: &Reader) -> Option<Self> {
                node.scalar()?.parse().ok()
            }

            fn write(&self, out: &mut Writer) {
                out.json.$write($($kind,)? &self.to_string());
            }
        })*
    };
}

// JSON holds an `integer64` as a string.
integers!(i32 => bare(Kind::Number), u32 => bare(Kind::Number), i64 => string());
