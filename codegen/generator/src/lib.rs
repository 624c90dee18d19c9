#![doc = include_str!("../README.md")]

mod config;
mod emit;
mod error;
mod model;
mod output;

// The stages are public only for the `profilegen` command and the test suites, which are released
// in step with this crate. They are no part of its API.
#[doc(hidden)]
pub mod fhirpath;
#[doc(hidden)]
pub mod lint;
#[doc(hidden)]
pub mod load;
#[doc(hidden)]
pub mod schema;
#[doc(hidden)]
pub mod snapshot;

pub use config::{Config, GeneratedProfile, Summary};
pub use error::{Error, Warning};
pub use fhir_profilegen_runtime::Release;
