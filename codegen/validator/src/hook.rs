//! How a caller answers what the definitions cannot.
//!
//! These types mirror the runtime's, which are not promised.

use std::num::NonZeroUsize;
use std::sync::Arc;

use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_runtime::Release;
use fhir_profilegen_runtime::tables::{self, Catalog, CodeSystem, Structure, ValueSet};

/// Answers for a code that the validator cannot check, and a reference that it cannot resolve.
///
/// It is called on the thread that validates, and never about what the definitions can tell. A
/// question comes again with the next resource, so cache answers that are slow to get.
///
/// ```
/// use fhir_profilegen_validator::{CodeAnswer, CodeQuestion, Hook, Release, Validator};
///
/// struct Snomed;
///
/// impl Hook for Snomed {
///     fn code(&self, question: &CodeQuestion<'_>) -> CodeAnswer {
///         match (question.system(), question.value_set(), question.code()) {
///             (Some("http://snomed.info/sct"), None, "38341003") => CodeAnswer::Valid,
///             (Some("http://snomed.info/sct"), None, _) => CodeAnswer::Invalid,
///             _ => CodeAnswer::Unknown,
///         }
///     }
/// }
///
/// let validator = Validator::builder().release(Release::R4).hook(Snomed).build()?;
/// let report = validator.validate(
///     r#"{"resourceType": "Basic", "code": {"coding": [{"system": "http://snomed.info/sct", "code": "1"}]}}"#,
/// );
/// assert!(!report.is_valid());
/// # Ok::<(), fhir_profilegen_validator::Error>(())
/// ```
pub trait Hook: Send + Sync + 'static {
    /// Whether a code is in its system or, when the question names a value set, in that.
    fn code(&self, question: &CodeQuestion<'_>) -> CodeAnswer {
        let _ = question;
        CodeAnswer::Unknown
    }

    /// The resource that a reference names, when it is neither contained nor in the same Bundle.
    ///
    /// `reference` is as the resource wrote it, so trust it no more than you trust the resource.
    /// The references inside an answer are not asked about.
    fn reference(&self, reference: &str) -> ReferenceAnswer {
        let _ = reference;
        ReferenceAnswer::Unknown
    }
}

/// Lets the caller keep a handle to its hook.
impl<H: Hook + ?Sized> Hook for Arc<H> {
    fn code(&self, question: &CodeQuestion<'_>) -> CodeAnswer {
        H::code(self, question)
    }

    fn reference(&self, reference: &str) -> ReferenceAnswer {
        H::reference(self, reference)
    }
}

/// A code that the definitions cannot answer for.
#[derive(Clone, Copy, Debug)]
pub struct CodeQuestion<'a>(tables::CodeQuestion<'a>);

impl<'a> CodeQuestion<'a> {
    /// The URL of its code system. A bare `code` has none, and always comes with a value set.
    pub fn system(&self) -> Option<&'a str> {
        self.0.system
    }

    /// The version of the code system, if the Coding gives one.
    pub fn version(&self) -> Option<&'a str> {
        self.0.version
    }

    /// The code.
    pub fn code(&self) -> &'a str {
        self.0.code
    }

    /// The canonical of the value set that it must be in. With none, the question is whether the
    /// system has the code.
    pub fn value_set(&self) -> Option<&'a str> {
        self.0.value_set
    }
}

/// What a [`Hook`] knows of a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodeAnswer {
    /// It is in the value set, or in the system if no value set was named.
    Valid,
    /// It is not.
    Invalid,
    /// The hook cannot tell, so the rule is reported as not checked.
    Unknown,
}

/// What a [`Hook`] knows of a reference.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReferenceAnswer {
    /// The resource, as JSON. It is checked against the types and profiles that the reference allows.
    Found(Vec<u8>),
    /// There is no such resource, which is an error.
    NotFound,
    /// The hook cannot tell, so the reference is treated as it is without a hook.
    Unknown,
}

/// A schema that offers the engine the caller's hook.
pub(crate) struct HookedCatalog<'a> {
    pub schema: &'a Schema,
    pub hook: &'a dyn Hook,
}

impl tables::Hook for HookedCatalog<'_> {
    fn code(&self, question: &tables::CodeQuestion<'_>) -> tables::CodeAnswer {
        match self.hook.code(&CodeQuestion(*question)) {
            CodeAnswer::Valid => tables::CodeAnswer::Valid,
            CodeAnswer::Invalid => tables::CodeAnswer::Invalid,
            CodeAnswer::Unknown => tables::CodeAnswer::Unknown,
        }
    }

    fn reference(&self, reference: &str) -> tables::ReferenceAnswer {
        match self.hook.reference(reference) {
            ReferenceAnswer::Found(json) => tables::ReferenceAnswer::Found(json),
            ReferenceAnswer::NotFound => tables::ReferenceAnswer::NotFound,
            ReferenceAnswer::Unknown => tables::ReferenceAnswer::Unknown,
        }
    }
}

// A method that is added to `Catalog` with a default must be passed on to the schema too.
#[deny(clippy::missing_trait_methods)]
impl Catalog for HookedCatalog<'_> {
    fn release(&self) -> Release {
        self.schema.release()
    }

    fn structure(&self, canonical: &str) -> Option<&'static Structure> {
        self.schema.structure(canonical)
    }

    fn resource(&self, type_name: &str) -> Option<&'static Structure> {
        self.schema.resource(type_name)
    }

    fn is_resource_type(&self, type_name: &str) -> bool {
        self.schema.is_resource_type(type_name)
    }

    fn value_set(&self, canonical: &str) -> Option<&'static ValueSet> {
        self.schema.value_set(canonical)
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSystem> {
        self.schema.code_system(url)
    }

    fn failure(&self, canonical: &str) -> Option<String> {
        self.schema.failure(canonical)
    }

    fn identity(&self) -> Option<NonZeroUsize> {
        // The hook may answer otherwise next time, so nothing is to be remembered.
        None
    }

    fn hook(&self) -> Option<&dyn tables::Hook> {
        Some(self)
    }
}
