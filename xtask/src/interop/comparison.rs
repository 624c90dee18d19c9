//! Sets the two validators' verdicts side by side, and reports where they differ.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::Verdict;
use super::corpus::Case;
use super::explanation::{Explanations, Validator};

/// How many unexplained disagreements are printed. The file has them all.
const PRINTED: usize = 10;

/// A case with both verdicts.
#[derive(Serialize)]
pub struct Judged<'a> {
    pub name: &'a str,
    #[serde(flatten)]
    pub case: &'a Case,
    pub hapi: Verdict,
    pub profilegen: Verdict,
}

impl Judged<'_> {
    /// The validator that alone rejects the case, and its errors.
    fn disagreement(&self) -> Option<(Validator, &[String])> {
        match (self.hapi.is_valid(), self.profilegen.is_valid()) {
            (false, true) => Some((Validator::Hapi, &self.hapi.errors)),
            (true, false) => Some((Validator::Profilegen, &self.profilegen.errors)),
            _ => None,
        }
    }
}

/// Prints the figures, and fails on a disagreement that has no explanation.
pub fn compare(part: &str, cases: &[Judged]) -> Result<()> {
    ensure!(!cases.is_empty(), "{part}: there is nothing to judge");
    let explanations = Explanations::load()?;
    let mut explained: BTreeMap<_, usize> = BTreeMap::new();
    let mut unexplained = Vec::new();
    let mut details = String::new();
    let mut same = 0;
    for judged in cases {
        let Some((validator, errors)) = judged.disagreement() else {
            same += 1;
            continue;
        };
        details += &(serde_json::to_string(judged)? + "\n");
        match explanations.of(validator, errors) {
            Some(explanation) => *explained.entry((validator, &explanation.name)).or_default() += 1,
            None => unexplained.push((judged.name, validator, &errors[0])),
        }
    }
    let file = format!("target/interop/{part}-disagreements.ndjson");
    fs::write(crate::repository().join(&file), details)?;

    let percent = |count: usize| 100.0 * count as f64 / cases.len() as f64;
    let valid = cases.iter().filter(|judged| judged.hapi.is_valid()).count();
    println!(
        "{part}: {} resources, {valid} of them valid for HAPI",
        cases.len()
    );
    println!("  the same verdict: {same} ({:.2}%)", percent(same));
    for ((validator, name), count) in explained {
        println!("  explained, only {validator:?} rejects {name}: {count}");
    }
    let understood = cases.len() - unexplained.len();
    println!(
        "  the same or explained: {understood} ({:.2}%)",
        percent(understood)
    );
    for (name, validator, error) in unexplained.iter().take(PRINTED) {
        println!("  {name}\n    only {validator:?}: {}", error.escape_debug());
    }
    ensure!(
        unexplained.is_empty(),
        "{part}: {} disagreements have no explanation; see {file}",
        unexplained.len()
    );
    Ok(())
}
