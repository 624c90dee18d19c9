//! The resources that reading and validating are timed on.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use anyhow::{Context, Result};
use flate2::read::GzDecoder;
use serde_json::{Value, json};

use crate::interop::corpus::{Case, Corpus, read};

pub const US_CORE: &str = "hl7.fhir.us.core#6.1.0.tgz";
const BUNDLE_BYTES: usize = 10_000_000;

/// Resources that are timed one by one, and reported as their mean.
pub struct Workload {
    pub name: String,
    pub cases: Vec<Case>,
}

impl Workload {
    pub fn of(case: &Case) -> Self {
        Self {
            name: case.name.clone(),
            cases: vec![case.clone()],
        }
    }

    fn of_examples(guide: &str, cases: Vec<Case>) -> Self {
        let name = match cases.len() {
            1 => format!("{guide}'s example"),
            count => format!("{guide}'s {count} examples"),
        };
        Self { name, cases }
    }
}

/// Each guide's examples, byte for byte.
pub fn published_events(corpus: &Corpus) -> Result<Vec<Workload>> {
    let guides = corpus.guides().into_iter();
    (guides.zip(["BALP", "Hira", "Zorgviewer", "UZ Core"]))
        .map(|(guide, name)| {
            let cases = corpus.examples_as_published(&guide)?;
            Ok(Workload::of_examples(name, cases))
        })
        .collect()
}

/// US Core's examples, and the packages that define them.
pub fn us_core(corpus: &Corpus) -> Result<(Workload, Vec<PathBuf>)> {
    let index: Value = serde_json::from_str(&read(&corpus.package("index.json"))?)?;
    let mut guides = index["guides"].as_array().into_iter().flatten();
    let guide = guides.find(|it| it["file"] == US_CORE);
    let guide = guide.with_context(|| format!("the corpus lacks {US_CORE}"))?;

    let mut files = HashMap::new();
    let tarball = GzDecoder::new(File::open(corpus.package(US_CORE))?);
    for entry in tar::Archive::new(tarball).entries()? {
        let (mut entry, mut bytes) = (entry?, Vec::new());
        entry.read_to_end(&mut bytes)?;
        files.insert(entry.path()?.display().to_string(), bytes);
    }
    let mut cases = Vec::new();
    for example in guide["examples"].as_array().into_iter().flatten() {
        let name = example["path"].as_str().unwrap_or_default().to_owned();
        let bytes = files.remove(&name);
        let bytes = bytes.with_context(|| format!("{US_CORE} lacks {name}"))?;
        let text = String::from_utf8(bytes)?;
        cases.push(Case {
            name,
            release: "r4",
            profiles: Vec::from_iter(example["profile"].as_str().map(String::from)),
            // serde_json refuses a byte-order mark.
            resource: text.trim_start_matches('\u{feff}').to_owned(),
        });
    }
    let dependencies = guide["dependencies"].as_array().into_iter().flatten();
    let packages = dependencies.filter_map(Value::as_str).chain([US_CORE]);
    Ok((
        Workload::of_examples("US Core 6.1.0", cases),
        packages.map(|it| corpus.package(it)).collect(),
    ))
}

/// A collection of 10 MB that repeats `events`, each under an id of its own.
pub fn bundle_of(events: &Workload) -> Result<Workload> {
    let (mut entries, mut bytes) = (Vec::new(), 0);
    for event in events.cases.iter().cycle() {
        let mut resource: Value = serde_json::from_str(&event.resource)?;
        let id = entries.len().to_string();
        resource["id"] = id.as_str().into();
        let url = format!("https://example.org/fhir/AuditEvent/{id}");
        let entry = json!({"fullUrl": url, "resource": resource});
        bytes += entry.to_string().len();
        entries.push(entry);
        if bytes >= BUNDLE_BYTES {
            break;
        }
    }
    Ok(Workload::of(&Case {
        name: format!("a Bundle of 10 MB with {} events", entries.len()),
        release: events.cases.first().context("no events")?.release,
        profiles: Vec::new(),
        resource: json!({"resourceType": "Bundle", "type": "collection", "entry": entries})
            .to_string(),
    }))
}
