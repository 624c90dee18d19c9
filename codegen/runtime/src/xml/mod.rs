//! FHIR's XML form, read into JSON and written from it, so that one engine checks both.
//!
//! ```text
//! bytes -> decode -> Tree::parse -> Tree::read -> JSON -> the engine -> Reading::complete
//! ```
//!
//! Only the rules of the form itself are checked here: namespaces, order, attributes and stray text.
//! `layout` says what repeats, what is a number and what order elements take.

mod convert;
mod encoding;
mod escape;
mod fault;
mod layout;
mod narrative;
mod parser;
mod read;
mod reading;
mod root_element;
mod tree;
mod write;

pub use convert::{json_to_xml, xml_to_json};
pub use encoding::decode;
pub use reading::{Places, Reading};
pub use root_element::Root;
pub use tree::Tree;
pub use write::{Spacing, write};
