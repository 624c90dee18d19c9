//! The compiler's errors and warnings, wrapped so that its insides are not promised with them.

use fhir_profilegen_compiler as compiler;

/// Why a [`Validator`](crate::Validator) could not be built.
///
/// `Debug` prints the same as `Display`, so that it reads well when `main` returns it.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(pub(crate) compiler::Error, pub(crate) Vec<Warning>);

/// Something amiss in the definitions that does not stop validation.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Warning(pub(crate) compiler::Warning);

compiler::expose_finding!(Error);
compiler::expose_finding!(Warning);

impl Error {
    /// What was amiss in definitions that did load. It often tells why a profile is not at hand.
    pub fn warnings(&self) -> &[Warning] {
        &self.1
    }
}

impl std::error::Error for Error {}
