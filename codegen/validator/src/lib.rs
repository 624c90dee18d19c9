#![doc = include_str!("../README.md")]

mod applied;
mod builder;
mod bundle;
mod check;
mod claims;
mod definitions;
mod error;
mod hook;
mod log;
mod release_fit;
mod validator;
mod verdict;

pub use builder::Builder;
pub use error::{Error, Warning};
pub use fhir_profilegen_runtime::{Issue, IssueCode, Release, Report, Severity, limits};
pub use hook::{CodeAnswer, CodeQuestion, Hook, ReferenceAnswer};
// For the command, which pins this crate's version. It is no part of the API.
#[doc(hidden)]
pub use log::mentions_resource;
pub use log::{Batch, Record, Records};
pub use validator::Validator;
