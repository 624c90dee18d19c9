//! The instance as the walk and the rules see it: its values, their definitions, and their paths.

pub(super) mod children;
pub(super) mod member;
pub(super) mod occurrence;
pub(super) mod path;
pub(super) mod resolve;
pub(super) mod rule;
