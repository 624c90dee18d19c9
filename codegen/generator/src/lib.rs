#![doc = include_str!("../README.md")]

mod config;
mod emit;
mod error;
mod model;
mod output;

use fhir_profilegen_compiler::{lint, load, schema};

pub use config::{Config, GeneratedProfile, Summary};
pub use error::{Error, Warning};
pub use fhir_profilegen_runtime::Release;
