//! A StructureDefinition, the same in every release.

use std::path::PathBuf;

use fhir_profilegen_definitions::Package;

use super::ElementDefinition;
use crate::Release;

/// Where a definition came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origin {
    /// What messages call it: a file, a file below its archive's path, or a built-in package.
    pub file: PathBuf,
    /// The name of its package.
    pub package: Option<String>,
    pub is_built_in: bool,
    pub home: Home,
}

/// The package that holds a definition, within one library.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Home {
    #[default]
    None,
    /// Packages are numbered in the order in which they were read.
    Supplied(usize),
    BuiltIn {
        name: &'static str,
        version: &'static str,
    },
}

impl Home {
    pub(super) fn of_built_in(package: &Package) -> Home {
        let (name, version) = (package.name(), package.version());
        Home::BuiltIn { name, version }
    }
}

/// A resource, a datatype, an extension, or a profile of one. Absent text is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct StructureDefinition {
    pub origin: Origin,
    pub release: Release,
    pub url: String,
    /// Its own version, or else its package's.
    pub version: Option<String>,
    pub id: String,
    pub name: String,
    pub title: Option<String>,
    pub description: Option<String>,
    pub kind: StructureKind,
    pub is_abstract: bool,
    /// The type that it defines or constrains.
    pub type_name: String,
    pub base_definition: Option<String>,
    /// Whether it is a profile of `type_name`, and not that type's definition.
    pub is_constraint: bool,
    pub contexts: Vec<Context>,
    pub context_invariants: Vec<String>,
    /// Profiles that an instance must conform to as well.
    pub imposed_profiles: Vec<String>,
    /// Profiles whose must-support flags it takes on.
    pub inherited_obligations: Vec<String>,
    /// Whether it states another release than it is read as, so that its snapshot rests on another core.
    pub is_converted: bool,
    /// As written: ids may be empty, and the root absent.
    pub differential: Vec<ElementDefinition>,
    /// As written, and empty when it has none. `Snapshots` has one for every definition.
    pub snapshot: Vec<ElementDefinition>,
}

/// What a StructureDefinition describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StructureKind {
    PrimitiveType,
    ComplexType,
    Resource,
    Logical,
}

/// A place where an extension may be used.
#[derive(Clone, Debug, PartialEq)]
pub enum Context {
    /// An element path, an element id or a type. STU3's `*` is `Element`.
    Element(String),
    /// Inside the extension with this URL.
    Extension(String),
    FhirPath(String),
}

impl StructureDefinition {
    /// `url|version`, or the URL alone when there is no version.
    pub fn canonical(&self) -> String {
        match &self.version {
            Some(version) => format!("{}|{version}", self.url),
            None => self.url.clone(),
        }
    }
}
