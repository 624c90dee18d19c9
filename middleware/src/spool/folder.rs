//! The folder's format: its files' names, its version, its lock and its permissions.

use std::fs::{self, DirBuilder, File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use fhir_profilegen_types::Release;

use super::error::{At, SpoolError};

const VERSION: &str = "fhir-audit-spool 1\n";
const FORMAT: &str = "format";
const LOCK: &str = "lock";
const CURSOR: &str = "cursor";
const FHIR_VERSION: &str = "fhir-version";
const REFUSED: &str = "refused.ndjson";

/// A place in a segment. Segments are numbered from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub segment: u64,
    pub offset: u64,
}

/// A spool's folder, locked for as long as this lives.
pub(super) struct Folder {
    pub path: PathBuf,
    lock: File,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Self, SpoolError> {
        // The process may change its working directory later.
        let path = std::path::absolute(path).at(path)?;
        create_folder(&path).at(&path)?;
        // Checked first, so that someone else's folder is left as it was.
        let is_new = is_unused(&path)?;
        #[cfg(unix)]
        fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o700))
            .at(&path)?;

        let lock_path = path.join(LOCK);
        let lock = private_file()
            .create(true)
            .open(&lock_path)
            .at(&lock_path)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(SpoolError::Locked { folder: path }),
            Err(TryLockError::Error(error)) => return Err(error).at(&lock_path),
        }
        let folder = Self { path, lock };
        if is_new {
            let format = folder.overwrite(FORMAT, VERSION)?;
            format
                .sync_all()
                .and_then(|()| sync_folder(&folder.path))
                .at(&folder.path)?;
        }
        Ok(folder)
    }

    pub fn segment(&self, number: u64) -> PathBuf {
        self.path.join(segment_name(number))
    }

    pub fn refused(&self) -> PathBuf {
        self.path.join(REFUSED)
    }

    /// The numbers of the segments, in order.
    pub fn segments(&self) -> Result<Vec<u64>, SpoolError> {
        let mut numbers = Vec::new();
        for entry in fs::read_dir(&self.path).at(&self.path)? {
            let name = entry.at(&self.path)?.file_name();
            numbers.extend(name.to_str().and_then(segment_number));
        }
        numbers.sort_unstable();
        Ok(numbers)
    }

    /// Where delivery had come to. A damaged cursor is as good as none: events are sent again.
    pub fn read_cursor(&self) -> Position {
        let text = fs::read_to_string(self.path.join(CURSOR)).unwrap_or_default();
        let position = text.lines().next().and_then(|line| {
            let (segment, offset) = line.split_once(' ')?;
            Some(Position {
                segment: parse_number(segment)?,
                offset: parse_number(offset)?,
            })
        });
        position.unwrap_or_default()
    }

    /// The text has one length and is written in place, so this works on a full disk. It is not
    /// synced, because an old cursor costs only duplicates.
    pub fn write_cursor(&self, Position { segment, offset }: Position) -> Result<(), SpoolError> {
        self.overwrite(CURSOR, &format!("{segment:016} {offset:016}\n"))
            .map(drop)
    }

    /// Every version has the same length, so one replaces another whole.
    pub fn write_release(&self, release: Release) -> Result<(), SpoolError> {
        self.overwrite(FHIR_VERSION, &format!("{}\n", release.version()))
            .map(drop)
    }

    fn overwrite(&self, name: &str, text: &str) -> Result<File, SpoolError> {
        let path = self.path.join(name);
        let mut file = private_file().create(true).open(&path).at(&path)?;
        file.write_all(text.as_bytes()).at(&path)?;
        Ok(file)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is being started shares the file.
        let _ = self.lock.unlock();
    }
}

fn segment_name(number: u64) -> String {
    format!("events-{number:016}.ndjson")
}

fn segment_number(name: &str) -> Option<u64> {
    parse_number(name.strip_prefix("events-")?.strip_suffix(".ndjson")?)
}

fn parse_number(digits: &str) -> Option<u64> {
    let is_well_formed = digits.len() == 16 && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|_| is_well_formed)
}

/// Whether the folder has yet to become a spool. It is an error if it is something else.
fn is_unused(folder: &Path) -> Result<bool, SpoolError> {
    let path = folder.join(FORMAT);
    match fs::read(&path) {
        Ok(version) if version == VERSION.as_bytes() => return Ok(false),
        // The first start was cut short.
        Ok(version) if version.is_empty() => {}
        Ok(_) => return Err(SpoolError::UnknownFormat { path }),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => return Err(error).at(&path),
    }
    for entry in fs::read_dir(folder).at(folder)? {
        let entry = entry.at(folder)?;
        let name = entry.file_name();
        let is_hidden = name.as_encoded_bytes().starts_with(b".");
        if !is_hidden && ![FORMAT, LOCK, "lost+found"].iter().any(|it| name == *it) {
            return Err(SpoolError::UnknownFormat { path: entry.path() });
        }
    }
    Ok(true)
}

fn create_folder(path: &Path) -> io::Result<()> {
    let missing = path.ancestors().take_while(|it| !it.exists()).count();
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)?;
    path.ancestors()
        .skip(1)
        .take(missing)
        .try_for_each(sync_folder)
}

/// Makes the names in a folder survive a power cut. Only Unix has a way to ask for that.
pub(super) fn sync_folder(path: &Path) -> io::Result<()> {
    if cfg!(unix) {
        File::open(path)?.sync_all()
    } else {
        Ok(())
    }
}

/// Options to read and write a file, which only its owner can read if they create it.
pub(super) fn private_file() -> OpenOptions {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.read(true).write(true);
    options
}

/// Cuts off what follows the last line feed, and gives the length that is left.
///
/// Only a write that never finished leaves such a tail, so nobody was told that it was stored.
pub(super) fn cut_torn_line(file: &mut File, path: &Path) -> io::Result<u64> {
    let length = file.metadata()?.len();
    let mut buffer = [0; 4096];
    let mut end = length;
    while end > 0 {
        let start = end.saturating_sub(buffer.len() as u64);
        let chunk = &mut buffer[..(end - start) as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(chunk)?;
        if let Some(index) = memchr::memrchr(b'\n', chunk) {
            end = start + index as u64 + 1;
            break;
        }
        end = start;
    }
    if end < length {
        tracing::warn!(?path, bytes = length - end, "cut off a torn last line");
        file.set_len(end)?;
    }
    Ok(end)
}
