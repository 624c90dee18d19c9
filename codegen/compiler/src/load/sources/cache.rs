//! The FHIR package cache that SUSHI, the IG Publisher and the validator share. It is only read.

use std::fs::File;
use std::path::{Path, PathBuf};

use fhir_profilegen_definitions::{Package, packages};
use fhir_profilegen_runtime::json::{self, Node, Tape};

use super::{Found, Setting, document, folder, read_file, unreadable};
use crate::Error;
use crate::load::entry::{Body, Entry};
use crate::load::file::LazyFile;
use crate::load::version;

/// Where packages are looked for by name and version.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum PackageCache {
    /// `~/.fhir/packages`, if there is one.
    #[default]
    Home,
    Folder(PathBuf),
    Off,
}

impl PackageCache {
    pub(in crate::load) fn folder(&self) -> Result<Option<PathBuf>, Error> {
        Ok(match self {
            PackageCache::Home => std::env::home_dir().map(|it| it.join(".fhir").join("packages")),
            PackageCache::Folder(folder) if folder.is_dir() => Some(folder.clone()),
            PackageCache::Folder(other) => {
                let cause = "it is given as the package cache, and there is no such folder";
                return Err(Error::new(cause).in_file(other));
            }
            PackageCache::Off => None,
        })
    }
}

/// The name and the version, if `path` reads as `name#version`.
pub(super) fn package_id(path: &Path) -> Option<(&str, &str)> {
    let text = path.to_str().filter(|it| !it.contains(['/', '\\']))?;
    text.split_once('#')
        .filter(|(name, version)| !name.is_empty() && !version.is_empty())
}

impl Found {
    pub(super) fn named_package(&mut self, name: &str, wanted: &str) -> Result<(), Error> {
        if let Some(path) = self.installed(name, wanted) {
            return self.read_installed(&path, true);
        }
        if let Some(package) = built_in(name, wanted) {
            self.entries
                .extend(package.entries().map(|it| Entry::built_in(package, it)));
            return Ok(());
        }
        let in_cache = match &self.cache {
            Some(cache) => format!(
                "no such package in the FHIR package cache at {}",
                cache.display()
            ),
            None => "the FHIR package cache is turned off".into(),
        };
        let cause = format!(
            "there is no such file, and {in_cache}; nothing is downloaded, so get it with \
             `profilegen fetch` or give the path of its `.tgz`"
        );
        Err(Error::new(cause).in_file(format!("{name}#{wanted}")))
    }

    /// The best for `wanted` among the folders `name#version` and the archives `name#version.tgz`.
    pub(super) fn installed(&self, name: &str, wanted: &str) -> Option<PathBuf> {
        let paths = folder::listing(self.cache.as_deref()?).ok()?;
        let versions = paths.iter().filter_map(|path| {
            let (found, version) = package_id(path.file_name()?.as_ref())?;
            let version = version
                .strip_suffix(".tgz")
                .or(path.is_dir().then_some(version))?;
            (found == name).then_some((version, path))
        });
        version::best(wanted, versions).cloned()
    }

    pub(super) fn read_installed(&mut self, path: &Path, is_own: bool) -> Result<(), Error> {
        self.paths.push(path.into());
        if path.is_dir() {
            return self.folder(path, is_own);
        }
        let archive = File::open(path).map_err(|error| unreadable(path, &error))?;
        self.archive(path, archive, is_own)
    }

    /// Lists a package from its `.index.json`, so that only the files in use are ever opened.
    pub(super) fn indexed(&mut self, folder: &Path, setting: Setting) -> bool {
        let start = self.entries.len();
        let bytes = read_file(&folder.join(".index.json")).unwrap_or_default();
        let text = json::decode(&bytes).unwrap_or_default();
        let tape = Tape::parse(&text).ok();
        let files = tape.as_ref().and_then(|tape| tape.root().get("files"));
        for line in files.into_iter().flat_map(Node::items) {
            let name = line
                .get("filename")
                .and_then(Node::as_str)
                .and_then(|it| Path::new(it).file_name());
            if let (Some(kind), Some(name)) = (document::kind_of(line), name) {
                let file = folder.join(name);
                let entry = self.entry(
                    kind,
                    line,
                    &file,
                    Body::File(LazyFile::new(file.clone())),
                    setting,
                );
                self.entries.push(entry);
            }
        }
        self.entries.len() > start
    }
}

fn built_in(name: &str, wanted: &str) -> Option<&'static Package> {
    let named = packages().iter().filter(|it| it.name() == name);
    version::best(wanted, named.map(|it| (it.version(), it)))
}
