#![doc = include_str!("../README.md")]

mod event_id;
mod spool;

pub use self::event_id::EVENT_ID_SYSTEM;
pub use self::spool::{Append, Backlog, Spool, SpoolBuilder, SpoolError};
