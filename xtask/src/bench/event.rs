//! The three events that everything is timed on, as the builders make them.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::interop::corpus::Case;
use crate::interop::process::{build_program, output_of};

/// A valid event, and a copy that core accepts and the profile does not.
pub struct Event {
    pub valid: Case,
    pub broken: Case,
}

/// The program that builds the events and times our side.
pub fn program() -> Result<PathBuf> {
    build_program(&[super::MANIFEST, "--release", "-p", "bench-profilegen"])
}

pub fn events() -> Result<Vec<Event>> {
    let lines = output_of(Command::new(program()?).arg("events"))?;
    lines.lines().map(event).collect()
}

fn event(line: &str) -> Result<Event> {
    let [name, release, valid, broken]: [String; 4] = serde_json::from_str(line)?;
    let release = ["r4", "r5"]
        .into_iter()
        .find(|known| *known == release)
        .context("unknown release")?;
    let profiles =
        serde_json::from_value(serde_json::from_str::<Value>(&valid)?["meta"]["profile"].take())?;
    let valid = Case {
        name,
        release,
        profiles,
        resource: valid,
    };
    Ok(Event {
        broken: Case {
            resource: broken,
            ..valid.clone()
        },
        valid,
    })
}
