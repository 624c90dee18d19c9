//! Visits a tape beside the tables, and calls the rules.
//!
//! The main walk follows a resource beside its first profile, whose snapshot includes the rules of
//! core. Any further profile is an *overlay*, and whether a value conforms to one is found by a
//! *trial*.

mod callbacks;
mod conformances;
mod datatype;
mod invariants;
mod object;
mod overlay;
mod planned;
mod resource;
mod trial;
mod value;
mod walker;

pub(super) use walker::Walker;
