//! FHIR's XML form: reading, writing, validating, and definitions that are written in it.

mod layouts;
