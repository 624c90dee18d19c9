//! Each kind of rule, broken by a small instance of a small profile.

mod fhirpath;
