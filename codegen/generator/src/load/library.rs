//! The user's definitions, over the built-in ones.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{CodeSystem, StructureDefinition, ValueSet};
use crate::error::Warning;
use crate::{Error, Release};

/// Somewhere to read definitions from.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// A JSON file, a Bundle, a folder or a `.tgz`; or `name#version` in the FHIR package cache.
    Path(PathBuf),
    /// The content of such a file, and what messages call it.
    Bytes { name: PathBuf, bytes: Vec<u8> },
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Source::Path(path.as_ref().into())
    }
}

/// Every definition at hand, for all releases.
#[derive(Default)]
pub struct Library {}

#[allow(unused_variables)]
impl Library {
    /// Core and the guides alone.
    pub fn built_in() -> Library {
        Library {}
    }
    /// Reads `sources`. A `release` overrides what their definitions state.
    pub fn load(sources: &[Source], release: Option<Release>) -> Result<Library, Error> {
        Err(Error::new("the loader is not written yet"))
    }
    /// The release that was given, or else the one that all the user's own definitions share.
    pub fn release(&self) -> Option<Release> {
        None
    }
    pub fn structure(
        &self,
        release: Release,
        canonical: &str,
    ) -> Result<Option<Arc<StructureDefinition>>, Error> {
        Ok(None)
    }
    /// The definition of a type code, such as `Coding` or `Patient`.
    pub fn type_definition(
        &self,
        release: Release,
        code: &str,
    ) -> Result<Option<Arc<StructureDefinition>>, Error> {
        Ok(None)
    }
    pub fn value_set(
        &self,
        release: Release,
        canonical: &str,
    ) -> Result<Option<Arc<ValueSet>>, Error> {
        Ok(None)
    }
    pub fn code_system(
        &self,
        release: Release,
        canonical: &str,
    ) -> Result<Option<Arc<CodeSystem>>, Error> {
        Ok(None)
    }
    /// The releases in which `canonical` names a StructureDefinition. Nothing is parsed.
    pub fn releases_of(&self, canonical: &str) -> Vec<Release> {
        Vec::new()
    }
    /// The one profile with this URL, name or id. None or several is an error that says so.
    pub fn find_profile(
        &self,
        query: &str,
        release: Option<Release>,
    ) -> Result<Arc<StructureDefinition>, Error> {
        Err(Error::new("the loader is not written yet"))
    }
    /// The StructureDefinitions in the sources, not in their dependencies, by URL and version.
    pub fn own_structures(&self) -> Vec<Arc<StructureDefinition>> {
        Vec::new()
    }
    pub fn own_value_sets(&self) -> Vec<Arc<ValueSet>> {
        Vec::new()
    }
    pub fn own_code_systems(&self) -> Vec<Arc<CodeSystem>> {
        Vec::new()
    }
    /// The URLs of every code system at hand, sorted. Nothing is parsed.
    pub fn code_system_urls(&self, release: Release) -> Vec<&str> {
        Vec::new()
    }
    /// How to supply a definition that is not at hand, naming dependencies that are not installed.
    pub fn how_to_supply(&self, release: Release, canonical: &str) -> String {
        String::new()
    }
    /// The files and folders whose change could change the library.
    pub fn paths_read(&self) -> &[PathBuf] {
        &[]
    }
    pub fn warnings(&self) -> &[Warning] {
        &[]
    }
}
