//! The definitions to generate from, and the instances to read with the result.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::Context;
use fhir_profilegen::Release;
use flate2::read::GzDecoder;
use serde_json::Value;

use crate::npm;

/// One run of the generator.
pub struct Case {
    pub name: String,
    pub definitions: Vec<PathBuf>,
    /// Every resource profile in `definitions` when empty.
    pub profiles: Vec<String>,
    pub release: Release,
    pub instances: Vec<Instance>,
}

pub struct Instance {
    pub file: PathBuf,
    pub resource_type: String,
    /// The profiles that it is known to conform to. Any other of its type is tried too.
    pub conforms_to: Vec<String>,
}

pub fn shared(scratch: &Path) -> anyhow::Result<Vec<Case>> {
    let shared = crate::repository().join("../shared");
    let balp = shared.join("reference/ihe.iti.balp-1.1.4.tgz");
    let examples = unpack(&balp, &scratch.join("balp"))?.join("example");
    let mut cases = vec![Case {
        name: "balp".into(),
        instances: instances(&examples, true)?,
        definitions: vec![balp],
        profiles: Vec::new(),
        release: Release::R4,
    }];
    for publisher in entries(&shared.join("wild"))? {
        let definitions = publisher.join("definitions");
        if definitions.exists() {
            cases.push(Case {
                name: format!("wild_{}", name_of(&publisher)),
                instances: instances(&publisher.join("instances"), true)?,
                definitions: vec![definitions],
                profiles: Vec::new(),
                release: Release::R4,
            });
        }
    }
    cases.extend(validator_cases(&shared.join("conformance/validator"))?);
    Ok(cases)
}

/// Test cases with the same definitions share one run.
fn validator_cases(folder: &Path) -> anyhow::Result<Vec<Case>> {
    let mut cases: BTreeMap<(Release, Vec<Vec<u8>>), Case> = BTreeMap::new();
    for test in entries(folder)? {
        let definitions = test.join("definitions");
        let files = entries(&definitions).unwrap_or_default();
        let files: Vec<Vec<u8>> = files.iter().map(fs::read).collect::<Result<_, _>>()?;
        if !files.iter().any(|file| is_resource_profile(file)) {
            continue;
        }
        let facts = read_json(&test.join("case.json"))?;
        let release = release_named(facts["fhir"].as_str().unwrap_or_default())?;
        let mut instance = instance(&test.join("instance.json"), facts["valid"] == true)?;
        if facts["valid"] == true {
            instance
                .conforms_to
                .extend(facts["profile"].as_str().map(String::from));
        }
        let case = cases.entry((release, files)).or_insert_with(|| Case {
            name: format!("hl7_{}", name_of(&test)),
            definitions: vec![definitions],
            profiles: Vec::new(),
            release,
            instances: Vec::new(),
        });
        case.instances.push(instance);
    }
    Ok(cases.into_values().collect())
}

pub fn release_named(name: &str) -> anyhow::Result<Release> {
    let is_it = |release: &Release| release.to_string().eq_ignore_ascii_case(name);
    Release::ALL
        .iter()
        .copied()
        .find(is_it)
        .context("an unknown release")
}

pub fn is_resource_profile(file: &[u8]) -> bool {
    let json: Value = serde_json::from_slice(file).unwrap_or_default();
    json["kind"] == "resource"
        && json["type"] != "Extension"
        && json["derivation"] != "specialization"
}

pub fn core(scratch: &Path, packages: Option<&Path>) -> anyhow::Result<Vec<Case>> {
    let releases = [
        ("r4", Release::R4, npm::R4, npm::R4),
        ("r5", Release::R5, npm::R5, npm::EXAMPLES_R5),
    ];
    let case = |(name, release, definitions, examples): (&str, _, npm::Source, npm::Source)| {
        let examples = unpack(&examples.tarball(packages)?, &scratch.join(name))?;
        Ok(Case {
            name: name.into(),
            definitions: vec![definitions.tarball(packages)?],
            profiles: Vec::new(),
            release,
            instances: instances(&examples, false)?,
        })
    };
    releases.into_iter().map(case).collect()
}

pub fn xml(scratch: &Path) -> anyhow::Result<Vec<Case>> {
    let tarball = crate::repository().join("../shared/xml/nictiz/zib2017-2.2.18-xml.tgz");
    let folder = scratch.join("zibs");
    unpack(&tarball, &folder)?;
    let root = regex_lite::Regex::new(r"<([A-Z]\w+)\s[^>]*xmlns=")?;
    let instance = |file: PathBuf| {
        let text = fs::read_to_string(&file)?;
        Ok(Instance {
            resource_type: root.captures(&text).context("no root element")?[1].into(),
            conforms_to: Vec::new(),
            file,
        })
    };
    let examples = entries(&folder.join("examples"))?.into_iter();
    Ok(vec![Case {
        name: "zibs".into(),
        definitions: vec![folder.join("definitions")],
        profiles: Vec::new(),
        release: Release::Stu3,
        instances: examples.map(instance).collect::<anyhow::Result<_>>()?,
    }])
}

fn instances(folder: &Path, are_valid: bool) -> anyhow::Result<Vec<Instance>> {
    let mut files = entries(folder)?;
    files.retain(|file| file.extension().is_some_and(|it| it == "json"));
    files.iter().map(|file| instance(file, are_valid)).collect()
}

/// A valid instance conforms to the profiles that it claims.
pub fn instance(file: &Path, is_valid: bool) -> anyhow::Result<Instance> {
    let json = read_json(file)?;
    let claims = json["meta"]["profile"].as_array().filter(|_| is_valid);
    let urls = claims
        .into_iter()
        .flatten()
        .filter_map(|it| it.as_str()?.split('|').next());
    Ok(Instance {
        file: file.into(),
        resource_type: json["resourceType"].as_str().unwrap_or_default().into(),
        conforms_to: urls.map(String::from).collect(),
    })
}

pub fn read_json(file: &Path) -> anyhow::Result<Value> {
    let text = fs::read_to_string(file).with_context(|| file.display().to_string())?;
    serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .with_context(|| file.display().to_string())
}

pub fn unpack(tarball: &Path, into: &Path) -> anyhow::Result<PathBuf> {
    let file = File::open(tarball).with_context(|| tarball.display().to_string())?;
    tar::Archive::new(GzDecoder::new(file)).unpack(into)?;
    Ok(into.join("package"))
}

pub fn entries(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths: Vec<PathBuf> = listing.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}

fn name_of(folder: &Path) -> String {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
        .to_lowercase()
}
