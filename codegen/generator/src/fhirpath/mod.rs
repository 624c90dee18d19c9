//! The fhirpath stage.
