//! Turns the model and the tables into Rust source. It decides no public name and no type.
//!
//! An output is a folder: a root module, a file for each structure, and for each release the tables.

mod accessors;
mod bounds;
mod builder;
mod codes;
mod conversions;
mod datatypes;
mod docs;
mod enums;
mod example;
mod fields;
mod getters;
mod imports;
mod long_lines;
mod manual;
mod module;
mod package;
mod part;
mod profile;
mod root;
mod scope;
mod setters;
mod short_lines;
mod source;
mod surroundings;
mod tables;
mod typestate;

pub(crate) use self::datatypes::datatypes;
pub(crate) use self::package::manifest;
pub(crate) use self::root::{Unit, profiles};
pub(crate) use self::source::{File, MARK};
use crate::Release;

/// How an output is laid out for its users.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// The path by which other crates reach the output, if it is known. Examples need it to run.
    pub public_path: Option<String>,
    /// Whether the root has the only profile's parts.
    pub is_flat: bool,
    /// Whether the root is that of a crate.
    pub is_crate: bool,
}

/// The release's module in `fhir-profilegen-types`, and its feature.
pub(crate) fn release_module(release: Release) -> String {
    release.to_string().to_lowercase()
}
