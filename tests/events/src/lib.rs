//! Events made with the builders alone, and one way to handle the types of all the profiles.

pub mod built;
mod profiles;

pub use profiles::{Event, PROFILES, TypedProfile, profile};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/helpers.md")]
mod samples_in_the_docs {}
