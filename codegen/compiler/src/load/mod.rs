//! Reads definitions from files, folders and packages, and resolves canonicals among them.
//!
//! It gives plain data that is the same for STU3, R4 and R5: no later stage knows how a release
//! spells a definition.

// The fields of these types are FHIR's own, and documented only where they differ.
#![allow(missing_docs)]

mod cross_version;
mod element;
mod entry;
mod file;
pub mod gzip;
mod json;
mod library;
pub mod lock;
mod package_graph;
mod precedence;
mod read;
mod release;
mod search;
mod sources;
mod spelling;
mod structure;
mod supplements;
mod terminology;
#[cfg(test)]
mod tests;
mod text;
mod version;
pub mod wording;
mod write;

pub use element::*;
pub use json::{Json, Members};
pub use library::Library;
pub use package_graph::{BuiltInPackage, built_in_package};
pub use sources::{Manifest, PackageCache, Source};
pub use structure::*;
pub use terminology::*;
pub use version::best as best_version;
pub(crate) use version::without_version;
