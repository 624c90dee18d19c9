//! A package's `package.json`.

use std::path::{Path, PathBuf};

use fhir_profilegen_runtime::json::{self, Node, Tape};

use crate::load::text::syntax_error;
use crate::load::{Home, release};
use crate::{Error, Release};

pub(super) const FILE_NAME: &str = "package.json";

#[derive(Clone)]
pub struct Manifest {
    /// Set once the package is in a library.
    pub(super) home: Home,
    pub file: PathBuf,
    pub name: Option<String>,
    pub version: Option<String>,
    pub fhir_versions: Vec<String>,
    /// The name and version of each, but for core, which is built in.
    pub dependencies: Vec<(String, String)>,
}

impl Manifest {
    pub fn in_folder(folder: &Path) -> Result<Option<Manifest>, Error> {
        let file = folder.join(FILE_NAME);
        match file.is_file() {
            true => Manifest::parse(&file, &super::read_file(&file)?),
            false => Ok(None),
        }
    }

    /// `None` when it is the manifest of a JavaScript project.
    pub fn parse(file: &Path, bytes: &[u8]) -> Result<Option<Manifest>, Error> {
        let refuse = |error| syntax_error(&error).in_file(file);
        let source = json::decode(bytes).map_err(refuse)?;
        let tape = Tape::parse(&source).map_err(refuse)?;
        let root = tape.root();
        let text = |node: Node| node.as_str().map(String::from);
        let lists = ["fhirVersions", "fhir-version-list", "fhirVersion"]
            .into_iter()
            .filter_map(|key| root.get(key));
        let mut manifest = Manifest {
            home: Home::None,
            file: file.into(),
            name: root.get("name").and_then(text),
            version: root.get("version").and_then(text),
            fhir_versions: lists
                .flat_map(|it| it.items().chain([it]))
                .filter_map(text)
                .collect(),
            dependencies: Vec::new(),
        };
        for (name, version) in root.get("dependencies").into_iter().flat_map(Node::members) {
            // A second version of one package is listed as `alias@npm:name`.
            let name = name.rsplit("@npm:").next().unwrap_or(name);
            let version = text(version).unwrap_or_default();
            if !is_core(name) {
                manifest.dependencies.push((name.into(), version));
            } else if manifest.fhir_versions.is_empty() {
                manifest.fhir_versions.push(version);
            }
        }
        let has_tooling = root
            .get("scripts")
            .or(root.get("devDependencies"))
            .is_some();
        Ok((!has_tooling || !manifest.fhir_versions.is_empty()).then_some(manifest))
    }

    pub(super) fn is_same_as(&self, other: &Manifest) -> bool {
        (&self.file, &self.name, &self.version) == (&other.file, &other.name, &other.version)
    }

    /// The first supported release that it names. Naming only others is an error.
    pub fn release(&self) -> Result<Option<Release>, Error> {
        let supported = self
            .fhir_versions
            .iter()
            .find_map(|it| Release::from_version(it));
        match (supported, self.fhir_versions.first()) {
            (None, Some(version)) => Err(release::unsupported(version).in_file(&self.file)),
            _ => Ok(supported),
        }
    }
}

pub(super) fn is_core(package: &str) -> bool {
    let release = package
        .strip_prefix("hl7.fhir.r")
        .and_then(|it| it.strip_suffix(".core"));
    package == "hl7.fhir.core" || release.is_some_and(|it| it.len() <= 2)
}

/// Whether a folder right below a manifest is one where packages keep what is no definition of theirs.
pub(super) fn is_side_folder(name: &std::ffi::OsStr) -> bool {
    ["example", "examples", "other", "openapi", "xml", "tests"]
        .iter()
        .any(|side| name == *side)
}
