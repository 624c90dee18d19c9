//! The npm packages that the project takes data from, at pinned versions.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::Context;
use flate2::read::GzDecoder;
use serde_json::Value;

const RESOURCE_TYPES: [&str; 3] = ["StructureDefinition", "ValueSet", "CodeSystem"];

pub const STU3: Source = Source::new("hl7.fhir.r3.examples", "3.0.2");
pub const R4: Source = Source::new("hl7.fhir.r4.examples", "4.0.1");
pub const R5: Source = Source::new("hl7.fhir.r5.core", "5.0.0");
pub const EXAMPLES_R5: Source = Source::new("hl7.fhir.r5.examples", "5.0.0");
pub const EXTENSIONS_R4: Source = Source::new("hl7.fhir.uv.extensions.r4", "5.3.0-ballot-tc1");
pub const EXTENSIONS_R5: Source = Source::new("hl7.fhir.uv.extensions.r5", "5.3.0-ballot-tc1");
pub const TERMINOLOGY: Source = Source::new("hl7.terminology.r4", "7.0.1");
pub const CLDR: Source = Source::new("cldr-core", "49.0.0");
pub const LANGUAGES: Source = Source::new("language-subtag-registry", "0.4.2");

pub struct Source {
    name: &'static str,
    pub version: &'static str,
}

impl Source {
    const fn new(name: &'static str, version: &'static str) -> Source {
        Source { name, version }
    }

    /// The tarball, which is in `folder` or else is fetched once into `target/npm`.
    pub fn tarball(&self, folder: Option<&Path>) -> anyhow::Result<PathBuf> {
        let downloads = crate::repository().join("target/npm");
        let file = format!("{}-{}.tgz", self.name, self.version);
        let tarball = folder.unwrap_or(&downloads).join(file);
        if folder.is_none() && !tarball.exists() {
            std::fs::create_dir_all(&downloads)?;
            self.fetch(&downloads)?;
        }
        Ok(tarball)
    }

    /// The StructureDefinitions, ValueSets and CodeSystems in the [tarball](Self::tarball).
    pub fn definitions(&self, folder: Option<&Path>) -> anyhow::Result<Vec<Value>> {
        let tarball = self.tarball(folder)?;
        read(&tarball, is_definition).with_context(|| format!("reading {}", tarball.display()))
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

/// The JSON of the files in a tarball whose path `is_wanted`.
pub fn read(tarball: &Path, is_wanted: fn(&str) -> bool) -> anyhow::Result<Vec<Value>> {
    let files = texts(tarball, is_wanted)?.into_iter();
    files
        .map(|(path, text)| serde_json::from_str(&text).context(path))
        .collect()
}

/// The path and the text of each file in a tarball whose path `is_wanted`.
pub fn texts(tarball: &Path, is_wanted: fn(&str) -> bool) -> anyhow::Result<Vec<(String, String)>> {
    let mut archive = tar::Archive::new(GzDecoder::new(File::open(tarball)?));
    let mut files = Vec::new();
    for entry in archive.entries()? {
        let mut entry = entry?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        if is_wanted(&path) {
            let mut text = String::new();
            entry.read_to_string(&mut text).context(path.clone())?;
            files.push((path, text.trim_start_matches('\u{feff}').to_owned()));
        }
    }
    anyhow::ensure!(!files.is_empty(), "it holds none of the expected files");
    Ok(files)
}

/// HL7 names the file of each resource `package/<resource type>-<id>.json`.
pub fn resource_type(path: &str) -> Option<&str> {
    let name = path.strip_prefix("package/")?.strip_suffix(".json")?;
    let (resource_type, _) = name.split_once('-')?;
    (resource_type.starts_with(char::is_uppercase) && !name.contains('/')).then_some(resource_type)
}

fn is_definition(path: &str) -> bool {
    resource_type(path).is_some_and(|it| RESOURCE_TYPES.contains(&it))
}
