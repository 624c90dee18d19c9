//! The error of parsing one value.

use std::fmt;

use crate::{Release, engine, tables};

/// A text or a code that its type does not allow.
#[derive(Clone, PartialEq, Eq)]
pub struct InvalidValue {
    expected: &'static str,
    cause: &'static str,
}

impl InvalidValue {
    pub(crate) fn new(expected: &'static str, cause: &'static str) -> Self {
        InvalidValue { expected, cause }
    }

    /// Values belong to no release, so this applies R4's format. `build()` applies the profile's.
    pub(super) fn check(
        expected: &'static str,
        format: tables::Primitive,
        text: &str,
    ) -> Result<(), Self> {
        engine::check_format(format, Release::R4, text).map_err(|cause| Self::new(expected, cause))
    }
}

impl fmt::Display for InvalidValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "not a valid {}: {}", self.expected, self.cause)
    }
}

/// As `Display`, so that it reads well from `main` and from `unwrap`.
impl fmt::Debug for InvalidValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for InvalidValue {}
