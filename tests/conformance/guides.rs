//! Conformance: guides.
