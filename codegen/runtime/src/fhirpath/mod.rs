//! The fhirpath module.
