//! Conformance: fhirpath.
