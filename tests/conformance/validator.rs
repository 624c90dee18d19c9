//! Conformance: validator.
