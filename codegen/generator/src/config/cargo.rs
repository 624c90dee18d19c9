//! What the generator says to Cargo from a build script.

use std::env;
use std::path::{Path, PathBuf};

use super::Summary;
use crate::Error;

/// The folder in `OUT_DIR` that `include_profiles!()` includes.
const DEFAULT_MODULE: &str = "profiles";

pub(super) fn out_dir(has_module: bool) -> Result<PathBuf, Error> {
    let cause = "`OUT_DIR` is not set: call this from a build script, or give `Config::out_dir`";
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| Error::new(cause))?);
    Ok(if has_module {
        folder
    } else {
        folder.join(DEFAULT_MODULE)
    })
}

pub(super) fn report(summary: &Summary) {
    // `cargo run` sets OUT_DIR too, but only a build script has TARGET.
    if !["OUT_DIR", "TARGET"]
        .iter()
        .all(|name| env::var_os(name).is_some())
    {
        return summary
            .warnings
            .iter()
            .for_each(|warning| eprintln!("warning: {warning}"));
    }
    // The package cache is in the home folder. The line also keeps Cargo from running the script on
    // any change to the package when only built-in definitions were read.
    println!("cargo::rerun-if-env-changed=HOME");
    for path in summary.paths_read.iter().filter_map(|path| printable(path)) {
        println!("cargo::rerun-if-changed={path}");
    }
    for warning in &summary.warnings {
        println!("cargo::warning={warning}");
    }
}

/// The path, or the nearest folder above it whose name cannot add a line for Cargo to obey.
fn printable(path: &Path) -> Option<&str> {
    let mut texts = path.ancestors().filter_map(Path::to_str);
    let text = texts.find(|text| !text.contains(char::is_control))?;
    Some(if text.is_empty() { "." } else { text })
}
