//! UCUM, the Unified Code for Units of Measure: which codes are units, and how they convert.
//!
//! Codes are the case-sensitive ones, as FHIR asks. `table` has the prefixes and the atoms,
//! `grammar` reads a code into powers of them, and `measure` reduces those to base units.

mod grammar;
mod measure;
mod table;

pub(crate) use grammar::{Fault, check};
pub(super) use measure::{Conversion, Measure, Relation};

/// The URL of the code system.
pub(crate) const SYSTEM: &str = "http://unitsofmeasure.org";
