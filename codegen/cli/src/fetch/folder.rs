//! The folder that packages are downloaded to, and its record of them.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fhir_profilegen_compiler::load::lock::{self, Lock, Locked, PackageId};
use ring::digest::{Algorithm, SHA1_FOR_LEGACY_USE_ONLY, SHA256, digest};

pub struct Folder {
    path: PathBuf,
    lock: Lock,
    /// Keeps a second `fetch` waiting, where the system can lock a folder.
    _exclusive: Option<File>,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Folder> {
        fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))?;
        Ok(Folder {
            _exclusive: File::open(path).ok().filter(|it| it.lock().is_ok()),
            path: path.into(),
            lock: Lock::in_folder(path)?,
        })
    }

    /// The version that an earlier run took for `wanted`.
    pub fn recorded_for(&self, wanted: &PackageId) -> Option<PackageId> {
        let mut named = self
            .lock
            .0
            .iter()
            .filter(|(id, _)| id.name() == wanted.name());
        let found =
            named.find(|(id, it)| *id == wanted || it.chosen_for.contains(wanted.version()));
        found.map(|(id, _)| id.clone())
    }

    /// The package's archive, if it is here and is the one that was recorded.
    pub fn intact(&self, id: &PackageId) -> Option<Vec<u8>> {
        let recorded = self.lock.0.get(id)?;
        let bytes = fs::read(self.path.join(id.file_name())).ok()?;
        (sum(&SHA256, &bytes) == recorded.sha256).then_some(bytes)
    }

    /// Records and stores the archive of `id`, which was taken for `wanted`.
    pub fn keep(
        &mut self,
        id: &PackageId,
        bytes: &[u8],
        wanted: &PackageId,
        is_named: bool,
    ) -> Result<()> {
        let sha256 = sum(&SHA256, bytes);
        let mut lock = self.lock.clone();
        let locked = lock.0.entry(id.clone()).or_insert_with(|| Locked {
            sha1: sha1(bytes),
            sha256: sha256.clone(),
            ..Locked::default()
        });
        ensure!(
            locked.sha256 == sha256,
            "the registry has other bytes than {} records: their SHA-256 sum is {sha256}, and not {}; \
             to take them, delete the package's entry there",
            lock::FILE_NAME,
            locked.sha256,
        );
        locked.is_named |= is_named;
        if wanted != id {
            locked.chosen_for.insert(wanted.version().into());
        }
        // The record comes first, since an archive that it lacks would count as the user's own.
        if lock != self.lock {
            self.write(lock::FILE_NAME, lock.to_string().as_bytes())?;
            self.lock = lock;
        }
        match self.intact(id) {
            Some(_) => Ok(()),
            None => self.write(&id.file_name(), bytes),
        }
    }

    /// Writes all of a file or none of it.
    fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let (path, partial) = (
            self.path.join(name),
            self.path.join(format!(".{name}.part")),
        );
        let written = File::create(&partial)
            .and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_all()))
            .and_then(|()| fs::rename(&partial, &path));
        if written.is_err() {
            let _ = fs::remove_file(&partial);
        }
        written.with_context(|| format!("cannot write {}", path.display()))
    }
}

/// The sum that registries list.
pub fn sha1(bytes: &[u8]) -> String {
    sum(&SHA1_FOR_LEGACY_USE_ONLY, bytes)
}

fn sum(algorithm: &'static Algorithm, bytes: &[u8]) -> String {
    let sum = digest(algorithm, bytes);
    sum.as_ref().iter().map(|it| format!("{it:02x}")).collect()
}
