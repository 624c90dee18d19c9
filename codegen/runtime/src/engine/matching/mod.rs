//! Questions that rules, fast paths and hints all ask of a value. They answer, and leave the
//! reporting to the rule that asked.

pub(super) mod discriminator;
pub(super) mod expression;
mod open_system;
pub(super) mod pattern;
pub(super) mod value_set;
