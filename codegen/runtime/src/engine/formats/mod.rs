//! The grammars of text values. They take a string, and know nothing of the resource around it.

pub(super) mod language;
pub(super) mod narrative;
pub(super) mod primitive;
pub(super) mod xhtml;
