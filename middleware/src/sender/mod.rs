//! Delivers the spool's events to a repository. `docs/spool.md` says what each answer leads to.

mod backoff;
mod builder;
mod client;
mod delivery;
mod endpoint;
mod error;
mod format;
mod handle;
mod message;
mod oauth;
mod repository;
mod tls;
mod verdict;

pub use self::builder::SenderBuilder;
pub use self::error::SenderError;
pub use self::handle::Sender;
pub use self::oauth::ClientCredentials;
