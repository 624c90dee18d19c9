//! Walks a folder, and the unpacked packages in it.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::manifest::{self, Manifest};
use super::{Found, Setting, has_extension, is_document, read_file, unreadable};
use crate::load::lock::Lock;
use crate::{Error, Warning};

impl Found {
    pub(super) fn folder(&mut self, root: &Path, is_own: bool) -> Result<(), Error> {
        let mut visited = HashSet::new();
        let mut pending: Vec<(PathBuf, Option<Rc<Manifest>>)> = vec![(root.into(), None)];
        while let Some((folder, enclosing)) = pending.pop() {
            // Links may lead to a folder twice, or in a circle.
            let real = folder
                .canonicalize()
                .map_err(|error| unreadable(&folder, &error))?;
            if !visited.insert(real) {
                continue;
            }
            let mut manifest = Manifest::in_folder(&folder)?;
            let is_package_root = manifest.is_some();
            if let Some(manifest) = &mut manifest {
                self.package(manifest, is_own)?;
            }
            let lock = Lock::in_folder(&folder)?;
            let unnamed = lock.0.iter().filter(|(_, locked)| !locked.is_named);
            let unnamed = unnamed.map(|(id, _)| folder.join(id.file_name()));
            self.fetched_dependencies.extend(unnamed);
            let package = manifest.map(Rc::new).or(enclosing);
            let setting = Setting {
                package: package.as_deref(),
                is_own,
            };
            if !is_own && is_package_root && self.indexed(&folder, setting) {
                continue;
            }
            let (folders, files): (Vec<_>, Vec<_>) =
                listing(&folder)?.into_iter().partition(|it| it.is_dir());
            for file in &files {
                if file.is_file() {
                    self.file(file, setting)?;
                } else if is_document(file) {
                    self.warnings.push(
                        Warning::new("it is a broken link or no ordinary file, and is skipped")
                            .in_file(file),
                    );
                }
            }
            let wanted = folders
                .into_iter()
                .filter(|it| !is_passed_over(it, is_package_root));
            pending.extend(wanted.rev().map(|it| (it, package.clone())));
        }
        Ok(())
    }

    fn file(&mut self, file: &Path, setting: Setting) -> Result<(), Error> {
        if is_document(file) {
            let start = self.entries.len();
            let outcome = self.member(file, &read_file(file)?, setting);
            // Publishers put both forms side by side, and one that can be read is enough.
            if has_extension(file, "json") || !file.with_extension("json").exists() {
                outcome?;
            }
            if self.entries.len() > start && setting.is_own && setting.package.is_none() {
                self.paths.push(file.into());
            }
        } else if has_extension(file, "tgz") {
            let archive = File::open(file).map_err(|error| unreadable(file, &error));
            if let Err(error) = archive.and_then(|it| self.archive(file, it, false)) {
                self.warnings.push(error.into());
            }
        }
        Ok(())
    }
}

/// What a folder holds, sorted, without hidden files.
pub(super) fn listing(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| unreadable(folder, &error))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    Ok(entries.iter().map(fs::DirEntry::path).collect())
}

fn is_passed_over(folder: &Path, is_in_package_root: bool) -> bool {
    let name = folder.file_name().unwrap_or_default();
    let is_build_output = folder.join("CACHEDIR.TAG").exists();
    is_build_output
        || name == "node_modules"
        || is_in_package_root && manifest::is_side_folder(name)
}
