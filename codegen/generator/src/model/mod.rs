//! Decides every Rust type and name, from the tables of the chosen profiles.
//!
//! The result is plain data. [`modeler`] walks the structures, [`part`], [`field`], [`slices`] and
//! [`choice`] turn their elements into types, and [`naming`] then names what each module holds.
//! Last, [`ancestry`] and [`twins`] find the types that convert into each other.

mod ancestry;
mod choice;
mod codes;
mod core_parts;
mod demands;
mod example;
mod field;
pub(crate) mod ident;
mod item;
mod manual;
mod methods;
mod modeler;
mod naming;
mod part;
mod position;
mod preset;
mod queries;
mod reference;
mod slices;
mod twins;
mod types;

pub(crate) use manual::cardinality;
pub(crate) use modeler::{Modeler, Options};
pub(crate) use naming::Names;
pub(crate) use types::*;
