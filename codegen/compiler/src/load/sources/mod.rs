//! Finds the definitions in files, folders, archives and the FHIR package cache.
//!
//! It gives [`Entry`]s in the order found, of which the later prevail.

mod archive;
mod cache;
mod dependencies;
mod document;
mod folder;
mod manifest;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Home;
use super::entry::Entry;
use super::file::{read_file, read_to_limit, unreadable};
use crate::{Error, Release, Warning};
pub use cache::PackageCache;
pub use manifest::Manifest;

/// Somewhere to read definitions from.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// A JSON or XML file, a Bundle, a folder or a `.tgz`; or `name#version` in the FHIR package cache.
    Path(PathBuf),
    /// The content of such a file, and what messages call it.
    Bytes { name: PathBuf, bytes: Vec<u8> },
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Source::Path(path.as_ref().into())
    }
}

/// What has been found so far.
#[derive(Default)]
pub(super) struct Found {
    pub entries: Vec<Entry>,
    pub paths: Vec<PathBuf>,
    pub warnings: Vec<Warning>,
    /// The dependencies that are not installed, as `name#version`.
    pub missing_packages: Vec<String>,
    packages: Vec<Manifest>,
    /// For each of the `packages`, those that were found for its dependencies.
    dependencies: Vec<Vec<Home>>,
    /// The archives that `profilegen fetch` downloaded only because others need them.
    fetched_dependencies: Vec<PathBuf>,
    /// The release that the user named, which overrides what definitions state.
    release: Option<Release>,
    cache: Option<PathBuf>,
}

/// What a file was found in.
#[derive(Clone, Copy)]
struct Setting<'a> {
    package: Option<&'a Manifest>,
    is_own: bool,
}

impl Found {
    pub fn in_sources(
        sources: &[Source],
        release: Option<Release>,
        cache: Option<PathBuf>,
    ) -> Result<Found, Error> {
        let mut found = Found {
            release,
            cache,
            ..Found::default()
        };
        for source in sources {
            found.source(source)?;
        }
        found.follow_dependencies();
        Ok(found)
    }

    fn source(&mut self, source: &Source) -> Result<(), Error> {
        let start = self.entries.len();
        let name = match source {
            Source::Path(path) => self.path(path).map(|()| path),
            Source::Bytes { name, bytes } => self.stream(name, &bytes[..], None).map(|()| name),
        }?;
        let entries = &mut self.entries[start..];
        if entries.is_empty() {
            let cause = "there is no StructureDefinition, ValueSet or CodeSystem in it";
            self.warnings.push(Warning::new(cause).in_file(name));
        } else if !entries.iter().any(|entry| entry.is_own) {
            // A folder of archives, or a package of Bundles: those are what the user means.
            for entry in entries {
                let mut dependencies = self.fetched_dependencies.iter();
                entry.is_own = !dependencies.any(|it| entry.origin.file.starts_with(it));
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &Path) -> Result<(), Error> {
        if let Some((name, version)) = cache::package_id(path).filter(|_| !path.exists()) {
            return self.named_package(name, version);
        }
        self.paths.push(path.into());
        if path.is_dir() {
            return self.folder(path, true);
        }
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        // A file picked out of a package keeps that package's version and release.
        let beside = Manifest::in_folder(path.parent().unwrap_or(path))
            .ok()
            .flatten();
        let beside = beside.filter(|it| !it.fhir_versions.is_empty());
        self.paths.extend(beside.iter().map(|it| it.file.clone()));
        self.stream(path, file, beside)
    }

    /// Reads a file that the user named, telling an archive by its content.
    fn stream(
        &mut self,
        name: &Path,
        mut reader: impl Read,
        mut package: Option<Manifest>,
    ) -> Result<(), Error> {
        let mut magic = Vec::new();
        let head = reader.by_ref().take(2).read_to_end(&mut magic);
        head.map_err(|error| unreadable(name, &error))?;
        let reader = magic.as_slice().chain(reader);
        if magic == archive::GZIP_MAGIC {
            return self.archive(name, reader, true);
        }
        let bytes = read_to_limit(name, reader)?;
        if let Some(package) = &mut package {
            self.package(package, false)?;
        }
        let setting = Setting {
            package: package.as_ref(),
            is_own: true,
        };
        let start = self.entries.len();
        self.document(name, &bytes, setting)?;
        for entry in &mut self.entries[start..] {
            entry.is_loose = true;
        }
        Ok(())
    }

    /// Gives a package its `home`. Its dependencies are followed once all sources are read.
    fn package(&mut self, package: &mut Manifest, is_own: bool) -> Result<(), Error> {
        if let Err(error) = package.release()
            && is_own
            && self.release.is_none()
        {
            return Err(error);
        }
        let known = self.packages.iter().find(|it| it.is_same_as(package));
        package.home = known.map_or(Home::Supplied(self.packages.len()), |it| it.home);
        if known.is_none() {
            self.packages.push(package.clone());
        }
        Ok(())
    }
}

/// Whether its name says that it is JSON or XML.
fn is_document(path: &Path) -> bool {
    has_extension(path, "json") || has_extension(path, "xml")
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(extension))
}
