//! Proves a value sound without the walk.
//!
//! The walk asks of each value which of an element's many rules apply. A *plan* has asked that once,
//! and has settled all that does not depend on the instance: whether a fixed code meets its binding,
//! or every code of a value set is one of its system's. What is left is a few tests. The *prover*
//! runs them, and reports nothing: on any doubt it declines, and the walk decides and explains.
//!
//! A builder copies fixed values and the codes of enums from constants, and marks them on the tape.
//! A plan remembers each constant that it has proved and the slice that it selects, so `build()`
//! checks only what its caller supplied, and what spans parts.
//!
//! Debug builds, and so the tests and the fuzzer, validate everything a second time with no plans,
//! and panic if the reports differ.

mod coding;
mod datatype;
mod extension;
mod invariants;
mod keys;
mod known_codes;
mod object;
mod object_planning;
mod prover;
mod remembered;
mod slices;
mod steps;
mod value;
mod value_planning;

pub(super) use prover::{Progress, Prover};
pub(super) use slices::{Place, with_places};
pub(super) use steps::{MemberPlan, ObjectPlan, ValuePlan};
