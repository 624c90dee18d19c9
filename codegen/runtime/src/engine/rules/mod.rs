//! One kind of rule a file.
//!
//! A rule is a function of the value, the `Findings` that it reports to and, if it needs
//! definitions, a `Lookup`. One that must go deeper takes the walk as a trait instead. The walk
//! decides when each rule runs.

pub(super) mod allowed_units;
pub(super) mod attachment;
pub(super) mod attachment_limits;
pub(super) mod binding;
pub(super) mod bundle;
pub(super) mod canonical;
pub(super) mod cardinality;
pub(super) mod coding;
pub(super) mod computed_bound;
pub(super) mod contained;
pub(super) mod decimal_places;
mod display;
pub(super) mod document;
pub(super) mod edition;
pub(super) mod element_id;
pub(super) mod extension;
pub(super) mod extension_context;
pub(super) mod fixed;
pub(super) mod hierarchy;
pub(super) mod identifier;
pub(super) mod invariant;
pub(super) mod keys;
pub(super) mod narrative;
pub(super) mod narrative_control;
pub(super) mod primitive;
pub(super) mod profile;
pub(super) mod range;
pub(super) mod reference;
pub(super) mod resource;
pub(super) mod restriction;
pub(super) mod shape;
pub(super) mod slicing;
pub(super) mod unchecked;
pub(super) mod vital_signs;
