//! The handle that callers keep, and share between threads.

use std::fmt;
use std::sync::Arc;

use fhir_profilegen_runtime::Report;

use crate::check::Checker;
use crate::verdict::FILE_START;
use crate::{Error, Warning};

/// Validates resources against FHIR core and profiles. It is `Send + Sync`, and cheap to clone.
///
/// ```
/// use fhir_profilegen_validator::{Release, Validator};
///
/// let validator = Validator::builder().release(Release::R4).build()?;
/// let report = validator.validate(r#"{"resourceType": "Patient", "gender": "femal"}"#);
/// let error = report.errors().next().unwrap();
/// assert_eq!(error.path(), "Patient.gender");
/// assert_eq!(error.hint(), Some("did you mean `female`?"));
/// # Ok::<(), fhir_profilegen_validator::Error>(())
/// ```
#[derive(Clone)]
pub struct Validator {
    checker: Arc<Checker>,
    warnings: Arc<[Warning]>,
}

impl Validator {
    pub(crate) fn new(checker: Checker, warnings: Arc<[Warning]>) -> Validator {
        let checker = Arc::new(checker);
        Validator { checker, warnings }
    }

    /// Checks one resource in JSON or XML against core, this validator's profiles, and those in its
    /// `meta.profile`. The content tells the form. Input that is no resource gives a report with an
    /// error.
    ///
    /// The release of FHIR is the first of these that tells it, and with none the report is an error:
    ///
    /// 1. this validator's profiles
    /// 2. a profile that the resource claims, or for a Bundle an entry, and that only one release has
    /// 3. [`Builder::release`](crate::Builder::release)
    /// 4. the definitions
    pub fn validate(&self, resource: impl AsRef<[u8]>) -> Report {
        let mut verdict = self.checker.check(resource.as_ref());
        verdict.move_to(FILE_START);
        verdict.report
    }

    /// A validator that also applies these profiles, as [`Builder::profile`](crate::Builder::profile)
    /// does. It loads nothing, so it suits a request that names its own profile.
    ///
    /// ```
    /// # use fhir_profilegen_validator::{Release, Validator};
    /// let core = Validator::builder().release(Release::R4).build()?;
    /// let blood_pressure = core.with_profiles(["bp"])?;
    ///
    /// let note = r#"{"resourceType": "Observation", "status": "final", "code": {"text": "calm"}}"#;
    /// assert!(core.validate(note).is_valid());
    /// assert!(!blood_pressure.validate(note).is_valid());
    /// # Ok::<(), fhir_profilegen_validator::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// When a profile is not at hand, is broken, is of no resource, or is of another release than
    /// the others.
    pub fn with_profiles(
        &self,
        profiles: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Validator, Error> {
        let mut checker = Checker::clone(&self.checker);
        for profile in profiles {
            let added = checker.add_profile(profile.as_ref());
            added.map_err(|error| Error(error, self.warnings.to_vec()))?;
        }
        Ok(Validator::new(checker, self.warnings.clone()))
    }

    /// What was passed over while the definitions were read, and why.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn checker(&self) -> &Checker {
        &self.checker
    }
}

impl fmt::Debug for Validator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Validator")
            .field("profiles", &Vec::from_iter(self.checker.profile_urls()))
            .finish_non_exhaustive()
    }
}
