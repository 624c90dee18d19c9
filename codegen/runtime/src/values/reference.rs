//! References whose target's type the compiler knows.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::{Primitive, Text};
use crate::engine::{NOT_AN_ID, is_id};

/// What a setter takes for a reference. `Target` is the resource type that it points at.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a reference",
    note = "make one with a function of `Reference`, such as `Reference::patient(id)` or `Reference::from_display(text)`"
)]
pub trait RefersTo {
    /// A type from the release's `target` module, or [`AnyTarget`].
    type Target;
}

/// A marker from a release's `target` module.
pub trait ResourceType {
    /// The type's name: `Patient`.
    const NAME: &'static str;
}

/// The target of a reference whose type only `build()` can check: a URL, an identifier or a display.
#[derive(Clone, Copy, Debug)]
pub enum AnyTarget {}

/// A literal reference to a resource of type `T`, as `Reference::patient(id)` makes it.
///
/// An id is 1 to 64 letters, digits, hyphens and dots. With anything else, such as `Patient/1`,
/// `build()` fails.
#[derive(Clone, Debug)]
pub struct ReferenceTo<T> {
    pub(super) literal: String,
    target: PhantomData<T>,
}

/// A [`ReferenceTo`] with a display.
#[derive(Clone, Debug)]
pub struct NamedReferenceTo<T> {
    pub(super) reference: ReferenceTo<T>,
    pub(super) display: Text,
}

impl<T> ReferenceTo<T> {
    #[doc(hidden)]
    pub fn new(resource_type: &str, id: &str) -> Self {
        let (literal, target) = (literal(resource_type, id), PhantomData);
        ReferenceTo { literal, target }
    }

    /// Makes the reference absolute, on the server with this base URL.
    #[must_use]
    pub fn on_server(mut self, base_url: &str) -> Self {
        self.literal = format!("{}/{}", base_url.trim_end_matches('/'), self.literal);
        self
    }

    /// Adds a text for people.
    pub fn with_display(self, display: impl Into<Text>) -> NamedReferenceTo<T> {
        let (reference, display) = (self, display.into());
        NamedReferenceTo { reference, display }
    }
}

impl<T: ResourceType> ReferenceTo<T> {
    /// The reference that has this relative or absolute URL, if it ends in `T` and an id.
    pub(super) fn from_literal(url: &str) -> Option<Self> {
        let (rest, id) = url.rsplit_once('/')?;
        let reference = ReferenceTo::new(T::NAME, id);
        let reference = match rest.rsplit_once('/') {
            Some((server, _)) => reference.on_server(server),
            None => reference,
        };
        (reference.literal == url).then_some(reference)
    }
}

// Derives would ask the marker `T` for each trait too.
impl<T> PartialEq for ReferenceTo<T> {
    fn eq(&self, other: &Self) -> bool {
        self.literal == other.literal
    }
}

impl<T> Eq for ReferenceTo<T> {}

impl<T> Hash for ReferenceTo<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.literal.hash(state);
    }
}

impl<T> PartialEq for NamedReferenceTo<T> {
    fn eq(&self, other: &Self) -> bool {
        self.reference == other.reference && self.display == other.display
    }
}

impl<T> Eq for NamedReferenceTo<T> {}

impl<T> Hash for NamedReferenceTo<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.reference, &self.display).hash(state);
    }
}

impl<T> NamedReferenceTo<T> {
    #[doc(hidden)]
    pub fn into_parts(self) -> (ReferenceTo<T>, Text) {
        (self.reference, self.display)
    }
}

/// Anything but an id would name another resource, or none. The engine refuses what stands for it.
fn literal(resource_type: &str, id: &str) -> String {
    let is_sound = is_id(id) && !matches!(id, "." | "..");
    [resource_type, "/", if is_sound { id } else { NOT_AN_ID }].concat()
}

impl<T> From<ReferenceTo<T>> for Primitive<Text> {
    fn from(reference: ReferenceTo<T>) -> Self {
        reference.literal.into()
    }
}

impl<T> RefersTo for ReferenceTo<T> {
    type Target = T;
}

impl<T> RefersTo for NamedReferenceTo<T> {
    type Target = T;
}

impl RefersTo for &str {
    type Target = AnyTarget;
}

impl RefersTo for &String {
    type Target = AnyTarget;
}

impl RefersTo for String {
    type Target = AnyTarget;
}

impl RefersTo for Primitive<Text> {
    type Target = AnyTarget;
}
