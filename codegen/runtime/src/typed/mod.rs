//! The logic behind generated types: reading them from a tape, writing them, and `build()`.
//!
//! Generated code only lists fields and variants. Whatever can be done once is done here.

mod access;
mod code_constants;
mod conversion_macros;
mod convert;
mod draft;
mod enum_macros;
mod macros;
mod member_macros;
mod must_support;
mod object;
mod part;
mod preset;
mod profile;
mod read;
mod rules;
mod serde;
mod tree;
mod validated;
mod values;
mod write;
#[cfg(feature = "xml")]
mod xml;

pub use access::{Absent, extend, insert, push, replace, replace_variant, required, set};
pub use code_constants::CodeConstants;
pub use convert::{Convertible, Way, constrain, convert_part, narrow, widen};
pub use draft::Draft;
pub use object::Object;
pub use part::Part;
pub use preset::{Preset, merge_pattern};
pub use profile::{AnyExtension, Maybe, Profile, ProfileSlice, Set, Unset};
pub use read::{Field, Item, Read, Reader};
pub use rules::Rules;
pub use serde::{deserialize, deserialize_datatype, serialize, serialize_datatype, transcribe};
use tree::Tree;
pub use validated::{Document, Validated};
use write::to_json;
pub use write::{Write, Writer, debug, hash_json, same_json};

/// The members of a JSON object, as a generated struct holds them.
pub trait Fields {
    /// Stores one member.
    fn read(&mut self, item: &Item);

    /// Writes every member.
    fn write(&self, out: &mut Writer);

    /// Whether it has all that its getters promise.
    fn is_whole(&self) -> bool {
        true
    }
}
