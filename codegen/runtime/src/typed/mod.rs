//! The typed module.
