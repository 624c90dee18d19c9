//! `cargo xtask demo`: the project's main job, from definitions to events.

use anyhow::ensure;

use crate::codegen::Codegen;
use crate::process::cargo;

pub fn run() -> anyhow::Result<()> {
    Codegen::default().run()?;
    let example = "run --quiet --package fhir-audit-events --example four_guides";
    ensure!(
        cargo().args(example.split(' ')).status()?.success(),
        "`cargo {example}` failed"
    );
    Ok(())
}
