//! Reads the StructureDefinitions, ValueSets and CodeSystems of a pinned npm package.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::Context;
use flate2::read::GzDecoder;
use serde_json::Value;

const RESOURCE_TYPES: [&str; 3] = ["StructureDefinition", "ValueSet", "CodeSystem"];

pub struct Source {
    name: &'static str,
    pub version: &'static str,
}

impl Source {
    pub const fn new(name: &'static str, version: &'static str) -> Source {
        Source { name, version }
    }

    /// The definitions in the tarball, which is in `folder` or else is fetched.
    pub fn definitions(&self, folder: Option<&Path>) -> anyhow::Result<Vec<Value>> {
        let download = tempfile::tempdir()?;
        if folder.is_none() {
            self.fetch(download.path())?;
        }
        let file = format!("{}-{}.tgz", self.name, self.version);
        let tarball = folder.unwrap_or(download.path()).join(file);
        read(&tarball).with_context(|| format!("reading {}", tarball.display()))
    }

    fn fetch(&self, folder: &Path) -> anyhow::Result<()> {
        let package = format!("{}@{}", self.name, self.version);
        let status = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
            .args(["pack", "--loglevel=error", &package])
            .current_dir(folder)
            .stdout(Stdio::null())
            .status()
            .context("running npm: install it, or name a folder of tarballs with --packages")?;
        anyhow::ensure!(status.success(), "`npm pack {package}` failed");
        Ok(())
    }
}

fn read(tarball: &Path) -> anyhow::Result<Vec<Value>> {
    let mut archive = tar::Archive::new(GzDecoder::new(File::open(tarball)?));
    let mut definitions = Vec::new();
    for entry in archive.entries()? {
        let mut entry = entry?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        if is_definition(&path) {
            let mut text = String::new();
            entry.read_to_string(&mut text).context(path.clone())?;
            let json = text.trim_start_matches('\u{feff}');
            definitions.push(serde_json::from_str(json).context(path)?);
        }
    }
    anyhow::ensure!(!definitions.is_empty(), "it holds no definitions");
    Ok(definitions)
}

/// HL7 names each file `package/<resource type>-<id>.json`.
fn is_definition(path: &str) -> bool {
    let name = path.strip_prefix("package/").unwrap_or_default();
    let (resource_type, id) = name.split_once('-').unwrap_or_default();
    RESOURCE_TYPES.contains(&resource_type) && id.ends_with(".json")
}
