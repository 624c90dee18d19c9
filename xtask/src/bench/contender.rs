//! A running program that times one operation on request. `tests/bench/stopwatch` has the protocol.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::event::Event;
use crate::interop::corpus::Case;
use crate::process::{Dialogue, output_of};

#[derive(Serialize)]
struct Request<'a> {
    operation: &'a str,
    #[serde(flatten)]
    case: &'a Case,
    milliseconds: u64,
}

#[derive(Deserialize)]
struct Answer {
    errors: Vec<String>,
    nanoseconds: f64,
}

pub struct Contender {
    pub name: &'static str,
    operation: &'static str,
    dialogue: Dialogue,
    warm_up_milliseconds: u64,
    round_milliseconds: u64,
}

impl Contender {
    pub fn start(
        name: &'static str,
        operation: &'static str,
        command: &mut Command,
    ) -> Result<Self> {
        let dialogue = Dialogue::start(command)?;
        Ok(Self {
            name,
            operation,
            dialogue,
            warm_up_milliseconds: 100,
            round_milliseconds: 1,
        })
    }

    /// For a program whose runtime compiles as it goes.
    pub fn warmed_for(self, seconds: u64) -> Self {
        Self {
            warm_up_milliseconds: seconds * 1000,
            round_milliseconds: 300,
            ..self
        }
    }

    fn ask(&mut self, case: &Case, milliseconds: u64) -> Result<Answer> {
        self.dialogue.ask(&Request {
            operation: self.operation,
            case,
            milliseconds,
        })
    }

    pub fn has_long_rounds(&self) -> bool {
        self.round_milliseconds > 1
    }

    pub fn warm_up(&mut self, cases: &[Case]) -> Result<()> {
        let each = self.warm_up_milliseconds / cases.len() as u64;
        cases.iter().try_for_each(|it| self.ask(it, each).map(drop))
    }

    /// The time of one call in seconds, over one round.
    pub fn round(&mut self, case: &Case) -> Result<f64> {
        Ok(self.ask(case, self.round_milliseconds)?.nanoseconds / 1e9)
    }

    /// The first thing that the operation holds against a resource.
    pub fn objection(&mut self, case: &Case) -> Result<Option<String>> {
        Ok(self.ask(case, 0)?.errors.into_iter().next())
    }

    /// The time of one call in seconds, over a millisecond or so.
    pub fn glimpse(&mut self, case: &Case) -> Result<f64> {
        Ok(self.ask(case, 1)?.nanoseconds / 1e9)
    }

    /// Why this validator's time says nothing about validating the event, if that is so.
    pub fn fault(&mut self, event: &Event) -> Result<Option<String>> {
        if let Some(error) = self.objection(&event.valid)? {
            let start: String = error.chars().take(200).collect();
            return Ok(Some(format!(
                "rejects the valid event (`{}`)",
                start.replace(['`', '\n', '|'], " ")
            )));
        }
        let misses = self.objection(&event.broken)?.is_none();
        Ok(misses.then(|| "accepts an event without `recorded`".to_owned()))
    }
}

/// The mean instructions of one call, as callgrind counts them. Each counted call follows one that
/// is not, which pays for whatever is done on first use.
pub fn instructions(program: &Command, operation: &str, cases: &[Case]) -> Result<f64> {
    let folder = super::scratch_folder()?;
    let (requests, counts) = (folder.path().join("requests"), folder.path().join("counts"));
    let mut lines = String::new();
    for case in cases {
        lines += &serde_json::to_string(&Request {
            operation,
            case,
            milliseconds: 0,
        })?;
        lines.push('\n');
    }
    fs::write(&requests, lines)?;
    let variables = program.get_envs();
    output_of(
        Command::new("valgrind")
            .args(["--quiet", "--tool=callgrind"])
            .arg("--toggle-collect=stopwatch::repeat")
            .arg(format!("--callgrind-out-file={}", counts.display()))
            .arg(program.get_program())
            .envs(variables.filter_map(|(name, value)| Some((name, value?))))
            .stdin(fs::File::open(requests)?),
    )?;
    let counts = fs::read_to_string(counts)?;
    let total = counts.lines().find_map(|it| it.strip_prefix("totals: "));
    let total = total.and_then(|it| it.trim().parse::<f64>().ok());
    let total = total.filter(|it| *it > 0.0);
    Ok(total.context("callgrind counted nothing")? / cases.len() as f64)
}
