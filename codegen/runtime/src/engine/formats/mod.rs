//! The grammars of text values. They take a string, and know nothing of the resource around it.

pub(super) mod code_grammar;
mod html_vocabulary;
pub(super) mod language;
mod media_type;
pub(super) mod narrative;
pub(super) mod primitive;
pub(super) mod xhtml;
