//! HAPI FHIR's verdicts, from the judge in `tests/hapi`.
//!
//! They take minutes, so they are kept under `target/interop`, keyed by the judge's source, its
//! definitions and the request.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::Verdict;
use super::corpus::{Case, Corpus, entries, read};
use crate::process::{Dialogue, output_of};

/// The judge, and the folders of definitions that it loads for each release.
pub struct Hapi {
    project: PathBuf,
    definitions: Vec<(&'static str, PathBuf)>,
}

impl Hapi {
    /// A judge that knows the four guides as published, and these further R4 definitions.
    pub fn new(corpus: &Corpus, r4_definitions: &[PathBuf]) -> Self {
        let guides = corpus.built_in_guides().map(|it| (it.release, it.folder));
        let further = r4_definitions.iter().map(|folder| ("r4", folder.clone()));
        Self::knowing_only(guides.chain(further).collect())
    }

    /// A judge that knows core, and these folders of definitions, each with its release.
    pub fn knowing_only(definitions: Vec<(&'static str, PathBuf)>) -> Self {
        Self {
            project: crate::repository().join("tests/hapi"),
            definitions,
        }
    }

    /// Builds the judge, and gives the command that starts it.
    pub fn build(&self) -> Result<Command> {
        let mut java = build_java(&self.project, "judge.Judge")?;
        for (release, folder) in &self.definitions {
            java.arg(format!("{release}={}", folder.display()));
        }
        Ok(java)
    }

    pub fn verdicts(&self, cases: &[Case]) -> Result<Vec<Verdict>> {
        let folder = crate::repository().join("target/interop");
        fs::create_dir_all(&folder)?;
        let cache = folder.join(format!("hapi-{:016x}.ndjson", self.fingerprint()?));
        let mut log = File::options().create(true).append(true).open(&cache)?;
        // A line cut short by an interrupted run is skipped, and its case judged again.
        let mut known: HashMap<u64, Verdict> = read(&cache)?
            .lines()
            .filter_map(|line| serde_json::from_str(line).ok())
            .collect();

        let unknown: Vec<_> = cases
            .iter()
            .filter(|case| !known.contains_key(&key(case)))
            .collect();
        if !unknown.is_empty() {
            let mut judge = Dialogue::start(&mut self.build()?)?;
            for (index, case) in unknown.iter().enumerate() {
                if index % 500 == 0 {
                    eprintln!("HAPI has {} resources left to judge", unknown.len() - index);
                }
                let verdict = judge.ask(case)?;
                let line = serde_json::to_string(&(key(case), &verdict))? + "\n";
                log.write_all(line.as_bytes())?;
                known.insert(key(case), verdict);
            }
        }
        Ok(cases.iter().map(|case| known[&key(case)].clone()).collect())
    }

    fn fingerprint(&self) -> Result<u64> {
        let mut hasher = DefaultHasher::new();
        hash_files(&self.project.join("pom.xml"), &mut hasher)?;
        hash_files(&self.project.join("src"), &mut hasher)?;
        for (release, folder) in &self.definitions {
            release.hash(&mut hasher);
            hash_files(folder, &mut hasher)?;
        }
        Ok(hasher.finish())
    }
}

/// Builds a Maven project, and gives the command that runs this class of it.
pub fn build_java(project: &Path, class: &str) -> Result<Command> {
    output_of(Command::new("mvn").current_dir(project).args([
        "--quiet",
        "--batch-mode",
        "compile",
        "dependency:build-classpath",
        "-Dmdep.outputFile=target/classpath",
    ]))?;
    let target = project.join("target");
    let libraries = read(&target.join("classpath"))?;
    let class_path = std::env::split_paths(&libraries).chain([target.join("classes")]);

    let mut java = Command::new("java");
    java.arg("-cp").arg(std::env::join_paths(class_path)?);
    java.arg(class);
    Ok(java)
}

fn key(case: &Case) -> u64 {
    let mut hasher = DefaultHasher::new();
    (case.release, &case.profiles, &case.resource).hash(&mut hasher);
    hasher.finish()
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> Result<()> {
    if path.is_dir() {
        return entries(path)?
            .iter()
            .try_for_each(|entry| hash_files(entry, hasher));
    }
    fs::read(path)?.hash(hasher);
    Ok(())
}
