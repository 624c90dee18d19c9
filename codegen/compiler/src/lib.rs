#![doc = include_str!("../README.md")]

mod error;
mod name_cache;
mod pattern;

pub mod fhirpath;
#[cfg(any(test, feature = "fixtures"))]
pub mod fixtures;
pub mod lint;
pub mod load;
pub mod schema;
pub mod snapshot;

pub use error::{Error, Warning, steers_display};
use fhir_profilegen_runtime::Release;
pub use name_cache::NameCache;
