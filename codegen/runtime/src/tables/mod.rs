//! The rules of profiles, as the engine reads them.
//!
//! Generated code holds tables as statics, and the command builds the same tables in memory. Both
//! make them through `const fn`s, so that a table can gain a field without breaking code that was
//! generated earlier.
//!
//! An [`Element`] does not store its id. The engine spells the id from the names it walked
//! through, so equal rules in different slices and profiles share one static.

/// Gives a table one chainable `const fn` for each field that has a default.
macro_rules! setters {
    ($table:ty { $($field:ident: $type:ty),* $(,)? }) => {
        impl $table {
            $(pub const fn $field(mut self, $field: $type) -> Self {
                self.$field = $field;
                self
            })*
        }
    };
}

mod catalog;
mod child_index;
mod codes;
mod element;
mod expression;
mod hook;
mod link;
mod literal;
mod memo;
mod near_index;
mod slicing;
mod structure;
mod system_index;
mod terminology;

pub use crate::Release;
pub use catalog::*;
pub use codes::*;
pub use element::*;
pub use expression::*;
pub use hook::*;
pub use link::*;
pub use literal::*;
pub use slicing::*;
pub use structure::*;
pub use terminology::*;
