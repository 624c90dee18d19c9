//! Conformance: lint.
