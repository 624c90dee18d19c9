//! The three events that everything is timed on, as the builders make them.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::interop::corpus::Case;
use crate::process::{build_program, output_of};

pub struct Event {
    pub valid: Case,
    /// A copy without `recorded`, which any validator must reject.
    pub broken: Case,
    /// A copy that core accepts, with too few or too many items in a slice of the profile.
    pub badly_sliced: Case,
}

/// The program that builds the events and times our side.
pub fn program() -> Result<PathBuf> {
    build_program(&[super::MANIFEST, "--release", "-p", "bench-profilegen"])
}

/// The program that times the `Validator`.
pub fn validator_program() -> Result<PathBuf> {
    build_program(&[super::MANIFEST, "--release", "-p", "bench-validator"])
}

pub fn events() -> Result<Vec<Event>> {
    let lines = output_of(Command::new(program()?).arg("events"))?;
    lines.lines().map(event).collect()
}

fn event(line: &str) -> Result<Event> {
    let [name, release, resource]: [String; 3] = serde_json::from_str(line)?;
    let release = ["r4", "r5"]
        .into_iter()
        .find(|known| *known == release)
        .context("unknown release")?;
    let json: Value = serde_json::from_str(&resource)?;
    let profiles = serde_json::from_value(json["meta"]["profile"].clone())?;
    let valid = Case {
        name,
        release,
        profiles,
        resource,
    };
    let changed = |change: fn(&mut Value) -> Option<()>| -> Result<Case> {
        let mut json = json.clone();
        change(&mut json).with_context(|| format!("cannot break the {} event", valid.name))?;
        Ok(Case {
            resource: json.to_string(),
            ..valid.clone()
        })
    };
    Ok(Event {
        broken: changed(|json| json.as_object_mut()?.remove("recorded").map(drop))?,
        badly_sliced: changed(break_a_slice)?,
        valid,
    })
}

/// UZ Core allows one DICOM category. The other two require a slice that their first entity fills.
fn break_a_slice(json: &mut Value) -> Option<()> {
    match json.pointer_mut("/category/0/coding") {
        Some(Value::Array(codings)) => codings.push(codings.first()?.clone()),
        _ => drop(json["entity"].as_array_mut()?.remove(0)),
    }
    Some(())
}
