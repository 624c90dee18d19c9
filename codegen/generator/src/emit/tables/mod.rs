//! The emit/tables stage.
