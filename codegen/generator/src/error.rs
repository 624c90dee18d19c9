//! The compiler's errors and warnings, wrapped so that its insides are not promised with them.

use std::fmt;
use std::path::Path;

use fhir_profilegen_compiler as compiler;
pub(crate) use fhir_profilegen_compiler::steers_display;

/// Why definitions could not be read, or code could not be generated from them.
///
/// `Debug` prints the same as `Display`, so that it reads well when `main` returns it.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(compiler::Error);

/// Something amiss in a definition that does not stop the work.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Warning(compiler::Warning);

compiler::expose_finding!(Error);
compiler::expose_finding!(Warning);

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Error(compiler::Error::new(cause))
    }

    pub(crate) fn in_file(self, file: impl AsRef<Path>) -> Self {
        Error(self.0.in_file(file))
    }

    pub(crate) fn into_inner(self) -> compiler::Error {
        self.0
    }

    pub(crate) fn at(self, element_id: impl Into<String>) -> Self {
        Error(self.0.at(element_id))
    }
}

#[doc(hidden)]
impl From<compiler::Error> for Error {
    fn from(error: compiler::Error) -> Self {
        Error(error)
    }
}

#[doc(hidden)]
impl From<compiler::Warning> for Warning {
    fn from(warning: compiler::Warning) -> Self {
        Warning(warning)
    }
}

impl std::error::Error for Error {}

impl From<Error> for Warning {
    fn from(error: Error) -> Self {
        Warning(error.0.into())
    }
}
