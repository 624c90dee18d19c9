//! References whose target's type the compiler knows.

use std::marker::PhantomData;

use super::{Primitive, Text};

/// What a setter takes for a reference. `Target` is the resource type that it points at.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a reference",
    note = "make one with a function of `Reference`, such as `Reference::patient(id)` or `Reference::from_display(text)`"
)]
pub trait RefersTo {
    /// A type from the release's `target` module, or [`AnyTarget`].
    type Target;
}

/// The target of a reference whose type only `build()` can check: a URL, an identifier or a display.
#[derive(Clone, Copy, Debug)]
pub enum AnyTarget {}

/// A literal reference to a resource of type `T`, as `Reference::patient(id)` makes it.
#[derive(Clone, Debug)]
pub struct ReferenceTo<T> {
    literal: String,
    target: PhantomData<T>,
}

/// A [`ReferenceTo`] with a display.
#[derive(Clone, Debug)]
pub struct NamedReferenceTo<T> {
    reference: ReferenceTo<T>,
    display: Text,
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

impl<T> NamedReferenceTo<T> {
    #[doc(hidden)]
    pub fn into_parts(self) -> (ReferenceTo<T>, Text) {
        (self.reference, self.display)
    }
}

/// What no id may hold is percent-encoded, so that an id stays one segment of the URL.
fn literal(resource_type: &str, id: &str) -> String {
    let mut literal = String::with_capacity(resource_type.len() + 1 + id.len());
    literal.push_str(resource_type);
    literal.push('/');
    for byte in id.bytes() {
        match byte.is_ascii_alphanumeric() || b"-._".contains(&byte) {
            true => literal.push(char::from(byte)),
            false => literal.push_str(&format!("%{byte:02X}")),
        }
    }
    literal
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

impl RefersTo for String {
    type Target = AnyTarget;
}

impl RefersTo for Primitive<Text> {
    type Target = AnyTarget;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_stays_one_segment() {
        assert_eq!(literal("Patient", "a-1.b"), "Patient/a-1.b");
        assert_eq!(
            literal("Patient", "../Device/1?é"),
            "Patient/..%2FDevice%2F1%3F%C3%A9"
        );
    }
}
