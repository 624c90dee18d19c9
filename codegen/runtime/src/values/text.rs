//! Strings that cost no allocation when they are read.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::Range;
use std::sync::Arc;

use super::{Scalar, Source};
use crate::json::{Node, Recorder};

/// A FHIR `string`, `code`, `id`, `markdown` or `xhtml`. `build()` checks its format.
///
/// Longer text that was read shares the JSON that it came from, and keeps that JSON alive.
#[derive(Clone)]
pub struct Text(Storage);

/// Every variant is two whole words, so that a `Text` is made and moved in registers.
#[derive(Clone)]
enum Storage {
    Static(&'static str),
    /// Most codes and ids fit, and need no allocation and no shared count.
    Short(Short),
    Owned(Box<str>),
    Shared(Arc<String>, Span),
}

/// So many bytes as the last one says.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Short([u8; 16]);

impl Short {
    const ROOM: usize = 15;

    #[inline(always)]
    fn new(bytes: [u8; 16], length: usize) -> Self {
        let content = u128::from_le_bytes(bytes) & (u128::MAX >> 8);
        Short((content | (length as u128) << 120).to_le_bytes())
    }

    #[inline]
    fn as_str(&self) -> &str {
        std::str::from_utf8(&self.0[..usize::from(self.0[Short::ROOM])]).unwrap_or_default()
    }
}

/// A range of a resource's JSON. The limit on its size keeps each end within half of the word.
#[derive(Clone, Copy)]
struct Span(u64);

impl Span {
    #[inline(always)]
    fn new(range: Range<usize>) -> Self {
        Span((range.start as u64) << 32 | range.end as u64)
    }

    #[inline]
    fn range(self) -> Range<usize> {
        (self.0 >> 32) as usize..self.0 as u32 as usize
    }
}

impl Source<'_> {
    #[inline(always)]
    pub(crate) fn share(self, range: Range<usize>) -> Text {
        Text(match self {
            Source::Static(json) => Storage::Static(&json[range]),
            Source::Shared(json) => match json.as_bytes()[range.start..].first_chunk() {
                Some(&bytes) if range.len() <= Short::ROOM => {
                    Storage::Short(Short::new(bytes, range.len()))
                }
                _ => Storage::Shared(Arc::clone(json), Span::new(range)),
            },
        })
    }
}

impl Text {
    /// A text that borrows a constant.
    pub const fn from_static(text: &'static str) -> Self {
        Text(Storage::Static(text))
    }

    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Storage::Static(text) => text,
            Storage::Short(short) => short.as_str(),
            Storage::Owned(text) => text,
            Storage::Shared(json, span) => &json[span.range()],
        }
    }
}

impl Scalar for Text {
    #[inline(always)]
    fn read(node: Node, source: Source) -> Option<Self> {
        match node.content_range() {
            Some(range) => Some(source.share(range)),
            None => Some(Text(Storage::Owned(node.as_str()?.into()))),
        }
    }

    #[inline]
    fn write(&self, out: &mut Recorder) {
        out.string(self);
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

/// Makes a type with `as_str` print, compare and dereference as a `str`.
macro_rules! reads_as_str {
    ($name:ident) => {
        impl std::ops::Deref for $name {
            type Target = str;

            #[inline]
            fn deref(&self) -> &str {
                self.as_str()
            }
        }

        impl AsRef<str> for $name {
            #[inline]
            fn as_ref(&self) -> &str {
                self.as_str()
            }
        }

        impl PartialEq<str> for $name {
            fn eq(&self, other: &str) -> bool {
                self.as_str() == other
            }
        }

        impl PartialEq<&str> for $name {
            fn eq(&self, other: &&str) -> bool {
                self.as_str() == *other
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Debug::fmt(self.as_str(), f)
            }
        }
    };
}

/// Declares a value that is a JSON string, kept as it is spelled. With a format, it is parsed.
macro_rules! string_value {
    ($(#[$doc:meta])* $name:ident $(: $code:literal, $format:ident)?) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $name(pub(super) $crate::Text);

        impl $name {
            /// The value as JSON spells it.
            #[inline]
            pub fn as_str(&self) -> &str {
                self.0.as_str()
            }
        }

        impl $crate::values::Scalar for $name {
            #[inline(always)]
            fn read(node: $crate::json::Node, source: $crate::values::Source) -> Option<Self> {
                $crate::Text::read(node, source).map($name)
            }

            #[inline]
            fn write(&self, out: &mut $crate::json::Recorder) {
                self.0.write(out);
            }

            $(fn is_well_formed(&self) -> bool {
                $crate::InvalidValue::check($code, $crate::tables::Primitive::$format, self).is_ok()
            })?
        }

        $(impl std::str::FromStr for $name {
            type Err = $crate::InvalidValue;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::InvalidValue::check($code, $crate::tables::Primitive::$format, text)?;
                Ok($name(text.into()))
            }
        })?

        $crate::values::text::reads_as_str!($name);
    };
}

/// Lets a setter for `$value` take each of the other types.
macro_rules! converts {
    ($value:ident: $($source:ty => |$input:ident| $conversion:expr),* $(,)?) => {
        $(impl From<$source> for $value {
            #[inline]
            fn from($input: $source) -> Self {
                $conversion
            }
        }

        impl From<$source> for $crate::Primitive<$value> {
            #[inline]
            fn from(input: $source) -> Self {
                $value::from(input).into()
            }
        })*
    };
}

pub(super) use {converts, reads_as_str, string_value};

reads_as_str!(Text);

fn copied(text: &str) -> Text {
    if text.len() > Short::ROOM {
        return Text(Storage::Owned(text.into()));
    }
    let bytes = (text.bytes().rev()).fold(0, |all, byte| all << 8 | u128::from(byte));
    Text(Storage::Short(Short::new(bytes.to_le_bytes(), text.len())))
}

fn displayed(value: impl fmt::Display) -> Text {
    value.to_string().into()
}

converts! { Text:
    &str => |text| copied(text),
    String => |text| Text(Storage::Owned(text.into())),
    &String => |text| text.as_str().into(),
    Cow<'_, str> => |text| text.into_owned().into(),
    IpAddr => |address| displayed(address),
    Ipv4Addr => |address| displayed(address),
    Ipv6Addr => |address| displayed(address),
}

string_value! {
    /// A FHIR `uri`, `url`, `canonical`, `oid` or `uuid`. `build()` checks its format.
    Uri
}

converts! { Uri:
    &str => |text| Uri(text.into()),
    String => |text| Uri(text.into()),
    &String => |text| Uri(text.into()),
    Cow<'_, str> => |text| Uri(text.into()),
    Text => |text| Uri(text),
}

#[test]
fn text_of_any_length_is_the_same_however_it_is_stored() {
    for length in 0..20 {
        for text in ["a".repeat(length), "a".repeat(length) + "é"] {
            assert_eq!(Text::from(&text), &*text);
            for after in [0, 20] {
                let json = Arc::new(format!("é{text}{}", "é".repeat(after)));
                assert_eq!(Source::Shared(&json).share(2..2 + text.len()), &*text);
            }
        }
    }
}
