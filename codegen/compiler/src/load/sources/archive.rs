//! Reads a `.tgz` package in memory. Nothing is unpacked to disk.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use fhir_profilegen_runtime::limits;

use super::manifest::{self, Manifest};
use super::{Found, Setting, is_document};
use crate::Error;
use crate::load::gzip;

pub(super) const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

impl Found {
    pub(super) fn archive(
        &mut self,
        name: &Path,
        reader: impl Read,
        is_own: bool,
    ) -> Result<(), Error> {
        let (mut package, files) = open(name, reader)?;
        if let Some(package) = &mut package {
            self.package(package, is_own)?;
        }
        let setting = Setting {
            package: package.as_ref(),
            is_own,
        };
        files
            .into_iter()
            .try_for_each(|(path, bytes)| self.member(&name.join(path), &bytes, setting))
    }
}

impl Manifest {
    /// The manifest of a `.tgz`, which is read to its end so that any damage shows.
    pub fn in_archive(name: &Path, bytes: &[u8]) -> Result<Option<Manifest>, Error> {
        Ok(open(name, bytes)?.0)
    }
}

type Files = Vec<(PathBuf, Vec<u8>)>;

/// An archive's manifest, and the files that may hold its definitions.
fn open(name: &Path, reader: impl Read) -> Result<(Option<Manifest>, Files), Error> {
    let mut files = unpack(reader, limits::PACKAGE_BYTES).map_err(|error| error.in_file(name))?;
    files.sort_by(|(left, _), (right, _)| left.cmp(right));
    let manifests = files
        .iter()
        .filter(|(path, _)| path.ends_with(manifest::FILE_NAME));
    let Some((path, bytes)) = manifests.min_by_key(|(path, _)| path.iter().count()) else {
        return Ok((None, files));
    };
    let package = Manifest::parse(&name.join(path), bytes)?;
    let root = path.parent().unwrap_or(path).to_owned();
    files.retain(|(path, _)| {
        let below = path
            .strip_prefix(&root)
            .ok()
            .and_then(|it| it.iter().next());
        !below.is_some_and(manifest::is_side_folder)
    });
    Ok((package, files))
}

/// The JSON and XML files in an archive that unpacks to at most `limit` bytes.
fn unpack(reader: impl Read, limit: u64) -> Result<Files, Error> {
    let mut archive = tar::Archive::new(gzip::Members::new(reader).take(limit + 1));
    let files = documents(&mut archive, limit);
    let mut rest = archive.into_inner();
    // The checksum comes last, so damage shows only once everything has been read.
    let files = files.and_then(|files| io::copy(&mut rest, &mut io::sink()).map(|_| files));
    let is_too_large = |error: &io::Error| error.kind() == io::ErrorKind::FileTooLarge;
    if rest.limit() == 0 || files.as_ref().is_err_and(is_too_large) {
        let limit = limit >> 20;
        return Err(Error::new(format!(
            "it unpacks to more than the size limit of {limit} MiB for a package"
        )));
    }
    files.map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::new("the archive is truncated; download it again"),
        // The tar reader's own message quotes the bytes that it took for a header.
        io::ErrorKind::Other => {
            Error::new("it is compressed, but is no sound tar archive, as a `.tgz` package is")
        }
        _ => Error::new(format!("the archive is damaged: {error}")),
    })
}

fn documents(archive: &mut tar::Archive<impl Read>, limit: u64) -> io::Result<Files> {
    let mut files = Vec::new();
    let mut total: u64 = 0;
    for entry in archive.entries()? {
        let entry = entry?;
        total = total.saturating_add(entry.size());
        if total > limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let path = entry.path()?;
        let path: PathBuf = path
            .components()
            .filter(|it| matches!(it, Component::Normal(_)))
            .collect();
        let is_hidden = path
            .iter()
            .any(|it| it.as_encoded_bytes().starts_with(b"."));
        if entry.header().entry_type().is_file() && is_document(&path) && !is_hidden {
            let mut bytes = Vec::new();
            entry
                .take(limits::RESOURCE_BYTES as u64 + 1)
                .read_to_end(&mut bytes)?;
            files.push((path, bytes));
        }
    }
    Ok(files)
}
