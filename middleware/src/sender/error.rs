use std::{fmt, io};

/// Why a sender did not start. It never shows a URL or a secret.
#[derive(Debug)]
#[non_exhaustive]
pub enum SenderError {
    /// An option cannot be used.
    #[non_exhaustive]
    InvalidOption {
        /// Which one, such as "the repository's URL".
        option: &'static str,
        /// What is wrong with it.
        reason: String,
    },
    /// The spool has a sender already.
    SpoolInUse,
    /// The system gave it no thread or no event queue.
    Io(io::Error),
}

impl SenderError {
    pub(super) fn invalid(option: &'static str, reason: impl ToString) -> Self {
        Self::InvalidOption {
            option,
            reason: reason.to_string(),
        }
    }
}

impl fmt::Display for SenderError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidOption { option, reason } => write!(f, "cannot use {option}: {reason}"),
            Self::SpoolInUse => f.write_str("the spool has a sender already"),
            Self::Io(error) => write!(f, "cannot start the sender: {error}"),
        }
    }
}

impl std::error::Error for SenderError {}
