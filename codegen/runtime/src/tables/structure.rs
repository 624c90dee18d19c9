//! A StructureDefinition as a table.

use std::fmt::Debug;

use super::{Element, Expression, Link};
use crate::Release;

/// A resource, a datatype, an extension, or a profile of one.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Structure {
    pub url: &'static str,
    /// Empty when neither the definition nor its package has one.
    pub version: &'static str,
    pub release: Release,
    pub kind: Kind,
    /// The type that it defines or constrains: `AuditEvent`, `Extension`, `code`.
    pub type_name: &'static str,
    /// The types that `type_name` specializes, nearest first: `DomainResource`, `Resource`.
    pub ancestors: &'static [&'static str],
    pub is_abstract: bool,
    /// Profiles that an instance must conform to as well.
    pub imposed: &'static [Link<Structure>],
    content: Stored,
}

/// The bulk of a structure.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Content {
    /// The root element. Its name is the structure's `type_name`.
    pub root: &'static Element,
    /// Where an extension may be used.
    pub contexts: &'static [Context],
    /// What must hold of the element that carries an extension.
    pub context_invariants: &'static [&'static Expression],
}

#[derive(Clone, Copy, Debug)]
enum Stored {
    Ready(Content),
    /// At this position among those of a text.
    InText(&'static dyn ContentSource, usize),
}

/// Makes the contents of structures on first use.
pub(super) trait ContentSource: Debug + Sync {
    fn content(&'static self, position: usize) -> Content;
}

/// What a structure describes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// The root's children are `id` and `extension`, which JSON holds in a `_field` sibling.
    Primitive(Primitive),
    Complex,
    Resource,
}

/// FHIR's primitive types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Base64Binary,
    Boolean,
    Canonical,
    Code,
    Date,
    DateTime,
    Decimal,
    Id,
    Instant,
    Integer,
    Integer64,
    Markdown,
    Oid,
    PositiveInt,
    String,
    Time,
    UnsignedInt,
    Uri,
    Url,
    Uuid,
    Xhtml,
}

impl Primitive {
    /// The primitive type with this type code.
    pub fn from_code(code: &str) -> Option<Primitive> {
        Some(match code {
            "base64Binary" => Primitive::Base64Binary,
            "boolean" => Primitive::Boolean,
            "canonical" => Primitive::Canonical,
            "code" => Primitive::Code,
            "date" => Primitive::Date,
            "dateTime" => Primitive::DateTime,
            "decimal" => Primitive::Decimal,
            "id" => Primitive::Id,
            "instant" => Primitive::Instant,
            "integer" => Primitive::Integer,
            "integer64" => Primitive::Integer64,
            "markdown" => Primitive::Markdown,
            "oid" => Primitive::Oid,
            "positiveInt" => Primitive::PositiveInt,
            "string" => Primitive::String,
            "time" => Primitive::Time,
            "unsignedInt" => Primitive::UnsignedInt,
            "uri" => Primitive::Uri,
            "url" => Primitive::Url,
            "uuid" => Primitive::Uuid,
            "xhtml" => Primitive::Xhtml,
            _ => return None,
        })
    }
}

/// A place where an extension may be used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Context {
    /// An element path, an element id or a type: `AuditEvent.agent`, `HumanName`, `Element`.
    Element(&'static str),
    /// Inside the extension with this URL.
    Extension(&'static str),
    /// On whatever this selects from the resource.
    FhirPath(&'static Expression),
}

impl Content {
    pub(super) const fn new(
        root: &'static Element,
        contexts: &'static [Context],
        context_invariants: &'static [&'static Expression],
    ) -> Self {
        Content {
            root,
            contexts,
            context_invariants,
        }
    }
}

impl Structure {
    pub const fn new(
        url: &'static str,
        release: Release,
        kind: Kind,
        type_name: &'static str,
        root: &'static Element,
    ) -> Self {
        let content = Stored::Ready(Content::new(root, &[], &[]));
        Structure::with(url, release, kind, type_name, content)
    }

    pub(super) const fn deferred(
        url: &'static str,
        release: Release,
        kind: Kind,
        type_name: &'static str,
        (source, position): (&'static dyn ContentSource, usize),
    ) -> Self {
        let content = Stored::InText(source, position);
        Structure::with(url, release, kind, type_name, content)
    }

    const fn with(
        url: &'static str,
        release: Release,
        kind: Kind,
        type_name: &'static str,
        content: Stored,
    ) -> Self {
        Structure {
            url,
            version: "",
            release,
            kind,
            type_name,
            ancestors: &[],
            is_abstract: false,
            imposed: &[],
            content,
        }
    }

    /// For a structure that was made with its root.
    pub const fn contexts(mut self, contexts: &'static [Context]) -> Self {
        if let Stored::Ready(content) = &mut self.content {
            content.contexts = contexts;
        }
        self
    }

    /// For a structure that was made with its root.
    pub const fn context_invariants(mut self, invariants: &'static [&'static Expression]) -> Self {
        if let Stored::Ready(content) = &mut self.content {
            content.context_invariants = invariants;
        }
        self
    }

    #[inline]
    pub fn content(&self) -> Content {
        match self.content {
            Stored::Ready(content) => content,
            Stored::InText(source, position) => source.content(position),
        }
    }

    #[inline]
    pub fn root(&self) -> &'static Element {
        self.content().root
    }

    /// Whether its instances are of the type `name`, or of one that specializes it.
    pub fn is_a(&self, name: &str) -> bool {
        self.type_name == name || self.ancestors.contains(&name)
    }
}

setters!(Structure {
    version: &'static str,
    ancestors: &'static [&'static str],
    is_abstract: bool,
    imposed: &'static [Link<Structure>],
});
