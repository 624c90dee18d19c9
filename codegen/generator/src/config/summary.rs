//! What a run of the generator did.

use std::path::PathBuf;

use crate::Warning;

/// What [`Config::generate_with_summary`](crate::Config::generate_with_summary) did.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub(super) profiles: Vec<GeneratedProfile>,
    pub(super) warnings: Vec<Warning>,
    pub(super) changed: Vec<PathBuf>,
    pub(super) paths_read: Vec<PathBuf>,
}

/// A profile and its Rust type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GeneratedProfile {
    pub(super) url: String,
    pub(super) type_path: String,
}

impl Summary {
    /// The profiles that were generated, in the order of their URLs.
    pub fn profiles(&self) -> &[GeneratedProfile] {
        &self.profiles
    }

    /// Likely mistakes in your definitions, and the rules that the validators cannot check.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The files that were written or removed. A file that was up to date is not touched.
    pub fn changed(&self) -> &[PathBuf] {
        &self.changed
    }
}

impl GeneratedProfile {
    /// The profile's canonical URL, with `|version` when the URL alone names another version.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// The path of its type: from the crate's name where that is known, else from the output's root.
    pub fn type_path(&self) -> &str {
        &self.type_path
    }
}
