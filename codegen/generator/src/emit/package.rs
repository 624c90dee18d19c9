//! The manifest of a generated crate.

use super::source::{File, MARK};
use super::{Unit, release_module};

/// `name` has been checked to be a crate's name.
pub(crate) fn manifest(name: &str, units: &[Unit]) -> File {
    let feature = |unit: &Unit| format!("\"{}\"", release_module(unit.model.release));
    let features = units.iter().map(feature).collect::<Vec<_>>().join(", ");
    let (version, rust_version) = (env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_RUST_VERSION"));
    let text = format!(
        r#"# {MARK}. Delete this line to edit the file and keep your changes.

[package]
name = "{name}"
description = "Typed builders and validators for FHIR profiles"
version = "0.1.0"
edition = "2024"
rust-version = "{rust_version}"

[features]
xml = ["fhir-profilegen-types/xml"]

[dependencies]
fhir-profilegen-types = {{ version = "{version}", default-features = false, features = [{features}] }}
"#
    );
    let name = "Cargo.toml".into();
    File { name, text }
}
