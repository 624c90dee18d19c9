//! JSON as people save it, read once into a flat tape that borrows the text.
//!
//! [`decode`] turns bytes into text, [`Tape::parse`] reads the text and [`Node`] walks the result.
//! The tape keeps repeated keys, the spelling of numbers and the place of every value.

mod encoding;
mod node;
mod parser;
mod position;
mod recorder;
mod scan;
mod strings;
mod syntax_error;
mod tape;
mod write;

#[cfg(feature = "xml")]
pub(crate) use encoding::unicode;
pub use encoding::{decode, is_xml};
pub(crate) use node::same;
pub use node::{Items, Members, Node};
pub use position::{Position, Positions};
pub(crate) use recorder::Recorder;
pub use syntax_error::{Cause, SyntaxError};
pub use tape::{Kind, Tape};
pub use write::{write_node, write_string};
