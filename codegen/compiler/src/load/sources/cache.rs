//! The FHIR package cache that SUSHI, the IG Publisher and the validator share. It is only read.

use std::path::{Path, PathBuf};

use fhir_profilegen_definitions::{Package, packages};
use fhir_profilegen_runtime::json::{self, Node, Tape};

use super::{Found, Setting, document, folder, manifest, read_file};
use crate::Error;
use crate::load::entry::{Body, Entry};
use crate::load::file::LazyFile;
use crate::load::version;

/// The name and the version, if `path` reads as `name#version`.
pub(super) fn package_id(path: &Path) -> Option<(&str, &str)> {
    let text = path.to_str().filter(|it| !it.contains(['/', '\\']))?;
    text.split_once('#')
        .filter(|(name, version)| !name.is_empty() && !version.is_empty())
}

impl Found {
    pub(super) fn named_package(&mut self, name: &str, wanted: &str) -> Result<(), Error> {
        if let Some(folder) = self.installed(name, wanted) {
            self.paths.push(folder.clone());
            return self.folder(&folder, true);
        }
        if let Some(package) = built_in(name, wanted) {
            self.entries
                .extend(package.entries().map(|it| Entry::built_in(package, it)));
            return Ok(());
        }
        let cache = self
            .cache
            .as_deref()
            .unwrap_or(Path::new("~/.fhir/packages"))
            .display();
        let cause = format!(
            "there is no such file, and no such package in the FHIR package cache at {cache}; \
             nothing is downloaded, so install it there or give the path of its `.tgz`"
        );
        Err(Error::new(cause).in_file(format!("{name}#{wanted}")))
    }

    /// Reads what the packages found so far depend on, and what that depends on in turn.
    pub(super) fn dependencies(&mut self) {
        let mut next = 0;
        let mut tried = Vec::new();
        while let Some(package) = self.packages.get(next) {
            next += 1;
            for dependency in package.dependencies.clone() {
                if !tried.contains(&dependency) {
                    self.dependency(&dependency.0, &dependency.1);
                    tried.push(dependency);
                }
            }
        }
    }

    fn dependency(&mut self, name: &str, wanted: &str) {
        let is_loaded = |it: &manifest::Manifest| {
            it.name.as_deref() == Some(name)
                && it.version.as_deref().is_some_and(|it| suits(wanted, it))
        };
        if self.packages.iter().any(is_loaded) {
            return;
        }
        match self.installed(name, wanted) {
            Some(folder) if self.paths.contains(&folder) => {}
            Some(folder) => {
                let outcome = self.folder(&folder, false);
                self.warnings.extend(outcome.err().map(Into::into));
                self.paths.push(folder);
            }
            None if built_in(name, wanted).is_some() => {}
            None => {
                self.missing_packages.push(format!("{name}#{wanted}"));
                // Installing the package changes the cache, and with it the library.
                let cache = self.cache.clone();
                let cache = cache.filter(|it| it.is_dir() && !self.paths.contains(it));
                self.paths.extend(cache);
            }
        }
    }

    /// The folder of that very version, or else of the latest that suits.
    fn installed(&self, name: &str, wanted: &str) -> Option<PathBuf> {
        let folders = folder::listing(self.cache.as_deref()?).ok()?;
        let versions = folders.iter().filter_map(|folder| {
            let (found, version) = package_id(folder.file_name()?.as_ref())?;
            (found == name && suits(wanted, version)).then_some((version, folder))
        });
        let best = versions.max_by(|(a, _), (b, _)| {
            (*a == wanted)
                .cmp(&(*b == wanted))
                .then(version::compare(a, b))
        });
        best.map(|(_, folder)| folder.clone())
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

fn suits(wanted: &str, version: &str) -> bool {
    wanted == "latest" || version::matches(wanted, version)
}

fn built_in(name: &str, wanted: &str) -> Option<&'static Package> {
    packages()
        .iter()
        .find(|it| it.name() == name && suits(wanted, it.version()))
}
