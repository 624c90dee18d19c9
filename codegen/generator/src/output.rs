//! Puts generated files in a folder: only those that changed, and only once all can be written.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::emit::{File, MARK};

/// The changes that bring folders up to date. Nothing is touched until they are applied.
#[derive(Default)]
pub(crate) struct Changes {
    writes: Vec<(PathBuf, String)>,
    removals: Vec<PathBuf>,
}

impl Changes {
    /// Plans for `folder` to have `files`, and no other generated Rust source.
    pub fn replace_sources(&mut self, folder: &Path, files: Vec<File>) -> Result<(), Error> {
        let listing = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut stale: Vec<PathBuf> = listing.map(|entry| entry.path()).collect();
        stale.retain(|path| {
            let is_kept = files.iter().any(|file| path.ends_with(&file.name));
            !is_kept && path.extension().is_some_and(|it| it == "rs") && is_generated(path)
        });
        self.removals.extend(stale);
        for file in files {
            let path = folder.join(&file.name);
            if fs::metadata(&path).is_ok_and(|it| it.len() > 0 || it.is_dir())
                && !is_generated(&path)
            {
                let cause = "profilegen did not write this file, so it will not replace it: choose another output folder";
                return Err(Error::new(cause).in_file(path));
            }
            self.write(path, file.text);
        }
        Ok(())
    }

    /// Plans for `folder` to have `file`, unless a user has made that file their own.
    pub fn offer(&mut self, folder: &Path, file: File) {
        let path = folder.join(file.name);
        if !path.exists() || is_generated(&path) {
            self.write(path, file.text);
        }
    }

    fn write(&mut self, path: PathBuf, text: String) {
        // Git may have checked the file out with other line endings.
        let present = fs::read_to_string(&path).map(|text| text.replace("\r\n", "\n"));
        if present.ok().as_ref() != Some(&text) {
            self.writes.push((path, text));
        }
    }

    /// The files that would be written or removed.
    pub fn paths(&self) -> Vec<PathBuf> {
        let written = self.writes.iter().map(|write| &write.0);
        written.chain(&self.removals).cloned().collect()
    }

    /// Every file is written beside its place first, so a full disk leaves the earlier output whole.
    pub fn apply(self) -> Result<(), Error> {
        let beside = |path: &Path| path.with_extension(format!("{}.tmp", std::process::id()));
        let staged = self.writes.iter().try_for_each(|(path, text)| {
            let folder = path.parent().unwrap_or(Path::new(""));
            fs::create_dir_all(folder).map_err(failed("create the folder", folder))?;
            fs::write(beside(path), text).map_err(failed("write", path))
        });
        let moved = staged.and_then(|()| {
            let mut paths = self.writes.iter().map(|write| &write.0);
            paths.try_for_each(|path| {
                fs::rename(beside(path), path).map_err(failed("replace", path))
            })
        });
        if moved.is_err() {
            for (path, _) in &self.writes {
                // The error to report is the one above; most of these were never written.
                let _ = fs::remove_file(beside(path));
            }
        }
        moved?;
        (self.removals.iter())
            .try_for_each(|path| fs::remove_file(path).map_err(failed("remove", path)))
    }
}

fn is_generated(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start));
    read.is_ok() && String::from_utf8_lossy(&start).contains(MARK)
}

fn failed<'a>(action: &'a str, path: &'a Path) -> impl Fn(io::Error) -> Error + 'a {
    move |error| Error::new(format!("cannot {action}: {error}")).in_file(path)
}
