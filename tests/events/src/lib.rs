//! Events made with the builders alone, and one way to handle the types of all the profiles.

pub mod built;
mod profiles;

pub use profiles::{Event, PROFILES, TypedProfile, profile};

/// The Rust samples in the docs, as doctests.
#[cfg(doctest)]
mod samples {
    #[doc = include_str!("../../../docs/helpers.md")]
    mod helpers {}

    #[doc = include_str!("../../../docs/mapping.md")]
    mod mapping {}

    #[doc = include_str!("../../../docs/own-profiles.md")]
    mod own_profiles {}

    #[doc = include_str!("../../../docs/reading.md")]
    mod reading {}

    #[doc = include_str!("../../../docs/recording.md")]
    mod recording {}

    #[doc = include_str!("../../../docs/xml.md")]
    mod xml {}

    #[doc = include_str!("../../../README.md")]
    mod readme {}

    #[doc = include_str!("../../../generated/events/README.md")]
    mod crate_readme {}
}
