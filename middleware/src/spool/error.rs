use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

/// Why a spool did not open, or did not take events.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SpoolError {
    /// Another process, or another `Spool` in this one, has the folder open.
    #[non_exhaustive]
    Locked {
        /// The spool's folder.
        folder: PathBuf,
    },
    /// The folder holds something else, or a spool in a format that this release does not know.
    #[non_exhaustive]
    UnknownFormat {
        /// The file that shows it.
        path: PathBuf,
    },
    /// The events would take the backlog past its [limit](crate::SpoolBuilder::max_bytes).
    #[non_exhaustive]
    Full {
        /// The spool's folder.
        folder: PathBuf,
        /// The limit.
        max_bytes: u64,
    },
    /// The disk does not keep up: 64 MiB of events are already waiting in memory.
    #[non_exhaustive]
    Stalled {
        /// The spool's folder.
        folder: PathBuf,
    },
    /// A text given to [`append_json`](crate::Spool::append_json) is not a resource.
    #[non_exhaustive]
    NotAResource {
        /// Its place among the texts, from 0.
        index: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// A file could not be read or written, as on a full disk.
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The system's error, which all appends of one group share.
        error: Arc<io::Error>,
    },
}

impl fmt::Display for SpoolError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Locked { folder } => write!(f, "the spool {folder:?} is already in use"),
            Self::UnknownFormat { path } => write!(
                f,
                "{path:?} is no part of a spool that this release can read; a new spool needs an empty folder"
            ),
            Self::Full { folder, max_bytes } => {
                write!(
                    f,
                    "the spool {folder:?} is full: its limit is {max_bytes} bytes"
                )
            }
            Self::Stalled { folder } => {
                write!(f, "the disk of the spool {folder:?} does not keep up")
            }
            Self::NotAResource { index, reason } => {
                write!(
                    f,
                    "the event at index {index} is not a FHIR resource: {reason}"
                )
            }
            Self::Io { path, error } => write!(f, "cannot use {path:?}: {error}"),
        }
    }
}

impl std::error::Error for SpoolError {}

/// Names the file in an I/O error.
pub(super) trait At<T> {
    fn at(self, path: &Path) -> Result<T, SpoolError>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, SpoolError> {
        self.map_err(|error| SpoolError::Io {
            path: path.to_owned(),
            error: Arc::new(error),
        })
    }
}
