//! The language subtags of IANA's registry, as the engine searches them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::npm::{self, LANGUAGES};

/// A subtag a line, in order, each padded with `-` to three letters.
pub fn list(packages: Option<&Path>) -> anyhow::Result<Vec<u8>> {
    let is_list = |path: &str| path == "package/data/json/language.json";
    let files = npm::read(&LANGUAGES.tarball(packages)?, is_list)?;
    let subtags: BTreeMap<String, u32> = serde_json::from_value(files[0].clone())?;
    // The one range, for private use, is the engine's to know.
    let subtags = subtags.keys().filter(|subtag| subtag.len() <= 3);
    let lines: BTreeSet<String> = subtags.map(|subtag| format!("{subtag:-<3}\n")).collect();
    Ok(lines.into_iter().collect::<String>().into())
}
