//! JSON, FHIRPath and the validation engine behind the code that profilegen generates.

mod release;
mod report;
mod typed;

// Public only for generated code and the toolkit's own crates.
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod fhirpath;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod tables;

pub mod limits;

pub use release::Release;
pub use report::*;
