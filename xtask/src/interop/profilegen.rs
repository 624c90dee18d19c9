//! Our verdicts, from `profilegen validate --format outcome`.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use super::Verdict;
use super::corpus::Case;
use crate::process::build_program;

/// Judges the cases by the built-in definitions and those in these folders.
pub fn verdicts(cases: &[Case], definitions: &[PathBuf]) -> Result<Vec<Verdict>> {
    let program = build_program(&["-p", "fhir-profilegen-cli"])?;
    let folder = tempfile::tempdir()?;
    let log = folder.path().join("cases.ndjson");

    let mut runs: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, case) in cases.iter().enumerate() {
        runs.entry((case.release, &case.profiles))
            .or_default()
            .push(index);
    }

    let mut verdicts = vec![Verdict::default(); cases.len()];
    for ((release, profiles), indices) in runs {
        let lines: Vec<_> = indices
            .iter()
            .map(|&index| &*cases[index].resource)
            .collect();
        fs::write(&log, lines.join("\n"))?;

        let mut command = Command::new(&program);
        command.args(["validate", "--format", "outcome", "--fhir", release]);
        for folder in definitions {
            command.arg("--definitions").arg(folder);
        }
        for profile in profiles {
            command.args(["--profile", profile]);
        }
        let output = command.arg(&log).output()?;
        let outcomes = String::from_utf8(output.stdout)?;
        ensure!(
            matches!(output.status.code(), Some(0 | 1)) && outcomes.lines().count() == lines.len(),
            "{command:?} gave {} outcomes for {} resources ({})\n{}",
            outcomes.lines().count(),
            lines.len(),
            output.status,
            String::from_utf8_lossy(&output.stderr),
        );
        for (index, outcome) in indices.into_iter().zip(outcomes.lines()) {
            verdicts[index] = verdict(&serde_json::from_str(outcome)?);
        }
    }
    Ok(verdicts)
}

fn verdict(outcome: &Value) -> Verdict {
    let mut verdict = Verdict::default();
    for issue in outcome["issue"].as_array().into_iter().flatten() {
        let text = |pointer| issue.pointer(pointer).and_then(Value::as_str);
        let message = format!(
            "{} at {}: {}",
            text("/code").unwrap_or_default(),
            text("/expression/0").unwrap_or_default(),
            text("/details/text").unwrap_or_default(),
        );
        match text("/severity") {
            Some("error" | "fatal") => verdict.errors.push(message),
            Some("warning") => verdict.warnings.push(message),
            _ => {}
        }
    }
    verdict
}
