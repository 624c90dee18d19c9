//! The published guides of the corpus, as its index lists them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Deserialize;

use super::cases::{
    Case, entries, instance, is_resource_profile, read_json, release_named, unpack,
};

#[derive(Deserialize)]
pub struct Guide {
    pub file: String,
    fhir: String,
    #[serde(default)]
    dependencies: Vec<String>,
    examples: Vec<Example>,
}

#[derive(Deserialize)]
struct Example {
    path: String,
    valid: bool,
    profile: Option<String>,
}

fn in_corpus(file: &str) -> PathBuf {
    crate::repository().join("../shared/packages").join(file)
}

/// The guides whose file names have `text`.
pub fn guides(text: &str) -> Result<Vec<Guide>> {
    let mut guides = Vec::<Guide>::deserialize(&read_json(&in_corpus("index.json"))?["guides"])?;
    guides.retain(|it| it.file.contains(text));
    ensure!(!guides.is_empty(), "no guide's file name has `{text}`");
    Ok(guides)
}

impl Guide {
    pub fn module(&self) -> String {
        let name = self.file.trim_end_matches(".tgz");
        name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
    }

    /// Its own resource profiles, without those of its dependencies.
    pub fn case(&self, scratch: &Path) -> Result<Case> {
        let mut profiles = Vec::new();
        for file in entries(&unpack(&in_corpus(&self.file), scratch)?)? {
            if file.is_file() && is_resource_profile(&std::fs::read(&file)?) {
                let json = read_json(&file)?;
                // No value of an abstract type can be built.
                if json["type"] != "Resource" && json["type"] != "DomainResource" {
                    profiles.extend(json["url"].as_str().map(String::from));
                }
            }
        }
        let instances = self.examples.iter().map(|example| {
            let mut instance = instance(&scratch.join(&example.path), example.valid)?;
            let profile = example.profile.clone().filter(|_| example.valid);
            instance.conforms_to.extend(profile);
            Ok(instance)
        });
        let packages = self.dependencies.iter().chain([&self.file]);
        Ok(Case {
            name: self.module(),
            definitions: packages.map(|it| in_corpus(it)).collect(),
            profiles,
            release: release_named(&self.fhir)?,
            instances: instances.collect::<Result<_>>()?,
        })
    }
}
