//! The generator's API: what to read, what to generate, and where to put it.

mod broken;
mod cargo;
mod check;
mod pipeline;
mod selection;
mod summary;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use self::summary::{GeneratedProfile, Summary};
use crate::load::{PackageCache, Source};
use crate::model::Options;
use crate::{Error, Release};

/// What to generate. Start with [`new`](Self::new) and end with [`generate`](Self::generate).
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), fhir_profilegen::Error> {
///     fhir_profilegen::Config::new().definitions("fhir").generate()
/// }
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "nothing happens until `generate()`"]
pub struct Config {
    sources: Vec<Source>,
    package_cache: PackageCache,
    profiles: Vec<String>,
    includes: Vec<String>,
    release: Option<Release>,
    out_dir: Option<PathBuf>,
    module: Option<String>,
    crate_name: Option<String>,
    public_path: Option<String>,
    is_flat: bool,
    is_datatypes: bool,
    is_dry_run: bool,
    skips_broken: bool,
    options: Options,
}

impl Config {
    /// A configuration that knows FHIR core and the four built-in guides.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads definitions from a JSON or XML file, a folder, a `.tgz` package, or `name#version`
    /// in the FHIR package cache. Call it once for each. A later definition of a URL wins, and
    /// yours win over the built-in ones.
    pub fn definitions(mut self, path: impl AsRef<Path>) -> Self {
        self.sources.push(path.into());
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

    /// Picks a profile of a resource, a datatype or an extension, by its URL, name or id. When none
    /// is picked, every resource profile in the [definitions](Self::definitions) is generated.
    ///
    /// A profile of an abstract type, such as `DomainResource`, has no values to build. Picking one
    /// is an error, and otherwise it is skipped with a warning.
    pub fn profile(mut self, profile: impl Into<String>) -> Self {
        self.profiles.push(profile.into());
        self
    }

    /// Leaves out each profile that cannot be generated, and those that need it, with a warning for
    /// each. It is for a published package, which you cannot mend. With none left, it is an error.
    pub fn skip_broken(mut self) -> Self {
        self.skips_broken = true;
        self
    }

    /// Lets the validators check against a definition that no picked profile reaches: the type of
    /// a contained resource (`"Patient"`), or the URL of a profile, extension, value set or code
    /// system. Without it, such content is kept whole and reported as not checked.
    pub fn include(mut self, definition: impl Into<String>) -> Self {
        self.includes.push(definition.into());
        self
    }

    /// Sets the release of FHIR, whatever the definitions state.
    pub fn release(mut self, release: Release) -> Self {
        self.release = Some(release);
        self
    }

    /// Writes into this folder in place of Cargo's `OUT_DIR`. The root of the output is its `mod.rs`.
    ///
    /// Generated files that are no longer needed are removed from it. Other files are left alone.
    pub fn out_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.out_dir = Some(folder.as_ref().into());
        self
    }

    /// Writes into a subfolder of this name, to keep the outputs of several configurations apart.
    /// Include it with `include_profiles!("name")`.
    pub fn module(mut self, name: impl Into<String>) -> Self {
        self.module = Some(name.into());
        self
    }

    /// Writes a whole crate of this name, which depends on `fhir-profilegen-types` by version.
    pub fn crate_name(mut self, name: impl Into<String>) -> Self {
        self.crate_name = Some(name.into());
        self
    }

    /// Tells where other crates find the output, such as `my_crate::fhir`. With it, the example on
    /// each profile's rustdoc page runs as a doctest.
    pub fn public_path(mut self, path: impl Into<String>) -> Self {
        self.public_path = Some(path.into());
        self
    }

    /// Puts the parts of the only profile beside it, in place of a module of their own.
    pub fn flatten(mut self) -> Self {
        self.is_flat = true;
        self
    }

    /// Names the type of the profile, extension or value set with this URL. A profile's module is
    /// named after its type.
    pub fn rename_type(mut self, url: impl Into<String>, name: impl Into<String>) -> Self {
        self.options.type_names.insert(url.into(), name.into());
        self
    }

    /// Names a slice in Rust: its variant, its type and its methods. `id` is the slice's element
    /// id, such as `AuditEvent.agent:slf`. Profiles derived from `profile_url` take the name too.
    pub fn rename_slice(
        mut self,
        profile_url: impl Into<String>,
        id: impl Into<String>,
        name: impl Into<String>,
    ) -> Self {
        (self.options.slice_names).insert((profile_url.into(), id.into()), name.into());
        self
    }

    /// Takes the types of the parent profiles whose URLs start with `url_prefix` from the generated
    /// module at `path`, so that one value serves a parent and your profile alike. Your profile
    /// converts to those parents, and to the base type that they convert to.
    ///
    /// That module must have been generated from the same version of those profiles. If it renamed
    /// their slices, rename them here too. A type that it renamed is the same type here, under its
    /// default name. A prefix that matches no profile at hand is an error.
    ///
    /// ```no_run
    /// fhir_profilegen::Config::new()
    ///     .definitions("fhir")
    ///     .extern_path("https://profiles.ihe.net/ITI/BALP/", "::fhir_audit_events::balp")
    ///     .generate()?;
    /// # Ok::<(), fhir_profilegen::Error>(())
    /// ```
    pub fn extern_path(mut self, url_prefix: impl Into<String>, path: impl Into<String>) -> Self {
        self.options
            .extern_paths
            .push((url_prefix.into(), path.into()));
        self
    }

    /// Writes nothing. The [summary](Summary::changed) still lists the files that are out of date.
    pub fn dry_run(mut self) -> Self {
        self.is_dry_run = true;
        self
    }

    /// As [`extern_path`](Self::extern_path) for one resource, except that its parts are generated
    /// here again, and convert to and from those at `path`. It is for a module that was released
    /// with parts of its own: making two types one would break a program that implements a trait
    /// for both.
    #[doc(hidden)]
    pub fn mirror_path(mut self, url: impl Into<String>, path: impl Into<String>) -> Self {
        self.options.mirror_paths.insert(url.into(), path.into());
        self
    }

    /// Generates the release's module of `fhir-profilegen-types`.
    #[doc(hidden)]
    pub fn datatypes(mut self) -> Self {
        self.is_datatypes = true;
        self
    }

    /// Generates the code. In a build script it tells Cargo what it read, and warnings become
    /// Cargo's; elsewhere they go to standard error.
    ///
    /// # Errors
    ///
    /// When a definition or a setting cannot be used. Earlier output is then left as it was.
    pub fn generate(&self) -> Result<(), Error> {
        cargo::report(&self.generate_with_summary()?);
        Ok(())
    }

    /// Generates the code, prints nothing, and tells what it did.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate).
    pub fn generate_with_summary(&self) -> Result<Summary, Error> {
        check::settings(self)?;
        pipeline::run(self)
    }
}
