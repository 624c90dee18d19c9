//! Reads files of definitions, with errors that name them.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use fhir_profilegen_runtime::limits;

use crate::Error;

/// A file that is opened only when its definition is needed.
pub(super) struct LazyFile {
    path: PathBuf,
    /// The hash of what the first read gave.
    first_read: OnceLock<u64>,
}

impl LazyFile {
    pub fn new(path: PathBuf) -> LazyFile {
        let first_read = OnceLock::new();
        LazyFile { path, first_read }
    }

    pub fn read(&self) -> Result<Vec<u8>, Error> {
        let content = read_file(&self.path);
        self.first_read.get_or_init(|| hash(&content));
        content
    }

    /// Whether it has been read, and would now read differently.
    pub fn has_changed(&self) -> bool {
        (self.first_read.get()).is_some_and(|&first| first != hash(&read_file(&self.path)))
    }
}

fn hash(content: &Result<Vec<u8>, Error>) -> u64 {
    let mut hasher = DefaultHasher::new();
    content.as_ref().ok().hash(&mut hasher);
    hasher.finish()
}

pub(super) fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    read_to_limit(
        path,
        File::open(path).map_err(|error| unreadable(path, &error))?,
    )
}

/// Stops one byte past the limit for a resource, which the parser then names.
pub(super) fn read_to_limit(name: &Path, reader: impl Read) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = reader
        .take(limits::RESOURCE_BYTES as u64 + 1)
        .read_to_end(&mut bytes);
    read.map_err(|error| unreadable(name, &error))?;
    Ok(bytes)
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::new("there is no such file or folder"),
        _ => Error::new(format!("it cannot be read: {error}")),
    }
    .in_file(path)
}
