//! One built-in definition: what identifies it, and the way to its JSON.

use std::borrow::Cow;
use std::fmt;

use crate::packed::Packed;

/// The resource type of a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// A resource, a datatype, an extension or a profile.
    StructureDefinition,
    /// A value set.
    ValueSet,
    /// A code system or a supplement.
    CodeSystem,
}

impl Kind {
    pub(crate) fn from_resource_type(name: &str) -> Option<Kind> {
        match name {
            "StructureDefinition" => Some(Kind::StructureDefinition),
            "ValueSet" => Some(Kind::ValueSet),
            "CodeSystem" => Some(Kind::CodeSystem),
            _ => None,
        }
    }
}

/// A definition in a [`Package`](crate::Package).
#[derive(Clone, Copy)]
pub struct Entry {
    /// Its resource type.
    pub kind: Kind,
    /// Its canonical URL, without a version.
    pub url: &'static str,
    /// Its business version, or its package's where the publisher gave none.
    pub version: &'static str,
    /// Its resource id.
    pub id: &'static str,
    /// Its computable name; empty where the publisher gave none.
    pub name: &'static str,
    pub(crate) body: Body,
}

#[derive(Clone, Copy)]
pub(crate) enum Body {
    Text(&'static str),
    Packed(Packed),
}

impl Entry {
    /// The definition as FHIR JSON, in the spelling of its package's release.
    pub fn json(&self) -> Cow<'static, str> {
        match self.body {
            Body::Text(json) => Cow::Borrowed(json),
            Body::Packed(packed) => Cow::Owned(packed.inflate()),
        }
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {}|{}", self.kind, self.url, self.version)
    }
}
