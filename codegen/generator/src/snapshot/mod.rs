//! The snapshot stage.
