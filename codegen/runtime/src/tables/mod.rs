//! The rules of profiles, as the engine reads them.
//!
//! The `Validator` builds tables in memory. Generated code holds structures and terminology as
//! statics, and its elements as an [`ElementText`]. Tables are made through `const fn`s, so that one
//! can gain a field without breaking code that was generated earlier.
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
mod text;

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
pub use text::ElementText;
