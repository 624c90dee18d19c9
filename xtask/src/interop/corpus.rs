//! The resources that both validators judge, and the definitions that they are judged by.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use flate2::read::GzDecoder;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::process::{cargo, output_of};

/// A resource to judge. Serialized, it is a request to the judge.
#[derive(Clone, Serialize)]
pub struct Case {
    #[serde(skip)]
    pub name: String,
    pub release: &'static str,
    /// Profiles to apply besides those in `meta.profile`.
    pub profiles: Vec<String>,
    /// JSON or XML. The judges take it on one line.
    pub resource: String,
}

/// One of the publishers' packages in `reference/`.
pub struct Guide {
    pub name: &'static str,
    pub release: &'static str,
    pub folder: PathBuf,
}

/// The corpus beside the repository.
pub struct Corpus {
    root: PathBuf,
}

const GUIDES: [(&str, &str); 4] = [
    ("ihe.iti.balp", "r4"),
    ("tewhatuora.auditevents", "r4"),
    ("hl7.fhir.nl.zorgviewer", "stu3"),
    ("uz.dhp.core", "r5"),
];

impl Corpus {
    pub fn open() -> Result<Self> {
        let root = crate::repository().join("../shared");
        ensure!(root.is_dir(), "the corpus is not at {}", root.display());
        Ok(Self { root })
    }

    /// A file of the published packages, or their index.
    pub fn package(&self, file: &str) -> PathBuf {
        self.root.join("packages").join(file)
    }

    pub fn guides(&self) -> [Guide; 4] {
        GUIDES.map(|(name, release)| Guide {
            name,
            release,
            folder: self.root.join("reference").join(name).join("package"),
        })
    }

    /// The four guides, and the newer version that has a module of its own.
    pub fn built_in_guides(&self) -> impl Iterator<Item = Guide> {
        let name = "hl7.fhir.nl.zorgviewer";
        let zorgviewer = Guide {
            name,
            release: "stu3",
            folder: self.root.join("reference/newer").join(name).join("package"),
        };
        self.guides().into_iter().chain([zorgviewer])
    }

    /// Unpacks BALP 1.1.4 into `folder`, and gives the folder of its definitions.
    pub fn unpack_newer_balp(&self, folder: &Path) -> Result<PathBuf> {
        let file = self.root.join("reference/ihe.iti.balp-1.1.4.tgz");
        let unpack = |tarball| tar::Archive::new(GzDecoder::new(tarball)).unpack(folder);
        let unpacked = fs::File::open(&file).and_then(unpack);
        unpacked.with_context(|| format!("cannot unpack {}", file.display()))?;
        Ok(folder.join("package"))
    }

    /// A guide's published examples, each with the profiles that it is an example of.
    pub fn examples(&self, guide: &Guide) -> Result<Vec<Case>> {
        let examples = self.examples_as_published(guide)?;
        Ok(examples.into_iter().map(on_one_line).collect())
    }

    /// The same with their line breaks.
    pub fn examples_as_published(&self, guide: &Guide) -> Result<Vec<Case>> {
        #[derive(Deserialize)]
        struct Example {
            package: String,
            file: PathBuf,
            profiles: Vec<String>,
        }
        let reference = self.root.join("reference");
        let examples: Vec<Example> =
            serde_json::from_str(&read(&reference.join("examples.json"))?)?;
        examples
            .into_iter()
            .filter(|example| example.package == guide.name)
            .map(|example| {
                case(
                    &reference.join(example.file),
                    guide.release,
                    example.profiles,
                )
            })
            .collect()
    }

    /// Other publishers' definitions, all R4.
    pub fn wild_definitions(&self) -> Result<Vec<PathBuf>> {
        self.wild_folders("definitions")
    }

    pub fn wild_instances(&self) -> Result<Vec<Case>> {
        let mut cases = Vec::new();
        for folder in self.wild_folders("instances")? {
            for file in entries(&folder)? {
                cases.push(on_one_line(case(&file, "r4", Vec::new())?));
            }
        }
        Ok(cases)
    }

    fn wild_folders(&self, name: &str) -> Result<Vec<PathBuf>> {
        let publishers = entries(&self.root.join("wild"))?;
        let folders = publishers.iter().map(|publisher| publisher.join(name));
        Ok(folders.filter(|folder| folder.is_dir()).collect())
    }

    /// The events that the builders make. Every resource profile of the guides must have one.
    pub fn built_events(&self) -> Result<Vec<Case>> {
        let profiles = self.resource_profiles()?;
        let run = [
            "run",
            "--quiet",
            "-p",
            "fhir-audit-events-tests",
            "--bin",
            "built-events",
        ];
        let mut cases = Vec::new();
        for (index, line) in output_of(cargo().args(run))?.lines().enumerate() {
            let event: Value = serde_json::from_str(line)?;
            let claims = event["meta"]["profile"].as_array().into_iter().flatten();
            let claimed: Vec<_> = claims
                .filter_map(|claim| claim.as_str()?.split('|').next())
                .filter_map(|claim| profiles.iter().find(|(url, _)| url == claim))
                .collect();
            let (url, release) = claimed.first().with_context(|| {
                format!("built event {} claims no profile of a guide", index + 1)
            })?;
            cases.push(Case {
                name: format!("built event {} of {url}", index + 1),
                release,
                profiles: claimed.iter().map(|(url, _)| url.clone()).collect(),
                resource: line.to_owned(),
            });
        }
        for (url, _) in &profiles {
            let is_built = cases.iter().any(|case| case.profiles.contains(url));
            ensure!(is_built, "no event is built for {url}");
        }
        Ok(cases)
    }

    /// The URL and release of each AuditEvent profile of the guides.
    fn resource_profiles(&self) -> Result<Vec<(String, &'static str)>> {
        let mut profiles = Vec::new();
        for guide in self.built_in_guides() {
            for file in entries(&guide.folder)?.iter().filter(|file| file.is_file()) {
                let definition: Value = serde_json::from_str(&read(file)?)?;
                if let (Some("AuditEvent"), Some(url)) =
                    (definition["type"].as_str(), definition["url"].as_str())
                {
                    profiles.push((url.to_owned(), guide.release));
                }
            }
        }
        Ok(profiles)
    }
}

fn case(file: &Path, release: &'static str, profiles: Vec<String>) -> Result<Case> {
    Ok(Case {
        name: file.file_stem().unwrap_or_default().display().to_string(),
        release,
        profiles,
        resource: read(file)?,
    })
}

fn on_one_line(case: Case) -> Case {
    // JSON has no raw line break inside a string.
    let resource = case.resource.replace(['\r', '\n'], " ");
    Case { resource, ..case }
}

pub fn read(file: &Path) -> Result<String> {
    let text =
        fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// What a folder holds, in a stable order.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing =
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths = listing
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
