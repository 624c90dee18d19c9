//! The settings of a validator.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fhir_profilegen_compiler::load::{Library, PackageCache, Source};
use fhir_profilegen_runtime::Release;

use crate::check::Checker;
use crate::definitions::Definitions;
use crate::{Error, Hook, Validator, Warning};

/// The settings of a [`Validator`]. With none, it knows FHIR core and the built-in guides.
///
/// Keep it to reload: each [`build`](Self::build) reads the definitions again.
#[derive(Clone, Default)]
#[must_use = "nothing is loaded until `build()`"]
pub struct Builder {
    sources: Vec<Source>,
    package_cache: PackageCache,
    release: Option<Release>,
    profiles: Vec<String>,
    hook: Option<Arc<dyn Hook>>,
}

impl Validator {
    /// Starts the settings of a validator.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

impl Builder {
    /// Adds definitions: a JSON or XML file, a folder, a `.tgz` package, or `name#version` in the
    /// FHIR package cache. Where two define the same URL and version, the later prevails.
    pub fn definitions(mut self, path: impl AsRef<Path>) -> Self {
        self.sources.push(Source::from(path));
        self
    }

    /// Adds the content of a JSON or XML file, or of a `.tgz` package. Messages call it `name`.
    ///
    /// ```
    /// # use fhir_profilegen_validator::Validator;
    /// let profile = r#"{
    ///     "resourceType": "StructureDefinition", "url": "https://example.org/named",
    ///     "name": "Named", "fhirVersion": "4.0.1", "kind": "resource", "type": "Patient",
    ///     "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
    ///     "differential": {"element": [{"id": "Patient.name", "path": "Patient.name", "min": 1}]}
    /// }"#;
    /// let validator = Validator::builder()
    ///     .definitions_from_bytes("named.json", profile)
    ///     .profile("Named")
    ///     .build()?;
    /// assert!(!validator.validate(r#"{"resourceType": "Patient"}"#).is_valid());
    /// # Ok::<(), fhir_profilegen_validator::Error>(())
    /// ```
    pub fn definitions_from_bytes(
        mut self,
        name: impl Into<PathBuf>,
        bytes: impl Into<Vec<u8>>,
    ) -> Self {
        let (name, bytes) = (name.into(), bytes.into());
        self.sources.push(Source::Bytes { name, bytes });
        self
    }

    /// Looks for dependencies and for `name#version` in this folder, in place of `~/.fhir/packages`.
    /// It may be one that `profilegen fetch` filled.
    pub fn package_cache(mut self, folder: impl AsRef<Path>) -> Self {
        self.package_cache = PackageCache::Folder(folder.as_ref().into());
        self
    }

    /// Reads no package cache, so that nothing depends on what a machine has installed.
    pub fn no_package_cache(mut self) -> Self {
        self.package_cache = PackageCache::Off;
        self
    }

    /// Names the release of FHIR in which profiles are found and the definitions are read. It is
    /// also that of each resource whose profiles tell none.
    pub fn release(mut self, release: Release) -> Self {
        self.release = Some(release);
        self
    }

    /// Adds a profile to apply besides those in `meta.profile`, by URL, `url|version`, name or id.
    ///
    /// Each resource, and each entry of a Bundle, gets the profiles of its own type. A resource
    /// that fits none of them is invalid, unless it is a Bundle.
    pub fn profile(mut self, profile: impl Into<String>) -> Self {
        self.profiles.push(profile.into());
        self
    }

    /// Sets who answers for the codes and references that the definitions cannot.
    pub fn hook(mut self, hook: impl Hook) -> Self {
        self.hook = Some(Arc::new(hook));
        self
    }

    /// Reads the definitions, and compiles the profiles that were named.
    ///
    /// What is compiled is never freed, and every validator of the same definitions shares it. So a
    /// process grows when it loads definitions that have changed, and not when it loads them again.
    ///
    /// # Errors
    ///
    /// When a definition cannot be read; when a profile is not at hand, is broken or is of no
    /// resource; and when the profiles are of different releases.
    pub fn build(&self) -> Result<Validator, Error> {
        let library = Library::load_with_cache(&self.sources, self.release, &self.package_cache);
        let library = library.map_err(|error| Error(error, Vec::new()))?;
        let warnings = library.warnings().iter().cloned().map(Warning).collect();
        let checker = Checker::new(
            Definitions::shared(library),
            self.release,
            self.hook.clone(),
        );
        Validator::new(checker, warnings).with_profiles(&self.profiles)
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.sources.iter().map(|source| match source {
            Source::Path(name) | Source::Bytes { name, .. } => name,
        });
        f.debug_struct("Builder")
            .field("definitions", &Vec::from_iter(names))
            .field("package_cache", &self.package_cache)
            .field("release", &self.release)
            .field("profiles", &self.profiles)
            .finish_non_exhaustive()
    }
}
