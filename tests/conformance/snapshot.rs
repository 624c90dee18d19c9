//! Conformance: snapshot.
