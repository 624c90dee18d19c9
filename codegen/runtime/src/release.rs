//! The releases of FHIR that the toolkit knows.

use std::fmt;

/// A release of FHIR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Release {
    /// STU3, version 3.0.2.
    Stu3,
    /// R4, version 4.0.1.
    R4,
    /// R5, version 5.0.0.
    R5,
}

impl Release {
    /// Every supported release, oldest first.
    pub const ALL: &[Release] = &[Release::Stu3, Release::R4, Release::R5];

    /// The version of the core specification, such as `4.0.1`.
    pub const fn version(self) -> &'static str {
        match self {
            Release::Stu3 => "3.0.2",
            Release::R4 => "4.0.1",
            Release::R5 => "5.0.0",
        }
    }

    /// The release that a `fhirVersion` such as `4.0.0` belongs to, if it is supported.
    pub fn from_version(version: &str) -> Option<Release> {
        let mut parts = version.split(['.', '-']);
        match (parts.next()?, parts.next()?) {
            ("3", "0") => Some(Release::Stu3),
            ("4", "0") => Some(Release::R4),
            ("5", "0") => Some(Release::R5),
            _ => None,
        }
    }
}

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Release::Stu3 => "STU3",
            Release::R4 => "R4",
            Release::R5 => "R5",
        })
    }
}
