//! A running program that times one operation on request. `tests/bench/stopwatch` has the protocol.

use std::process::Command;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::event::Event;
use crate::interop::corpus::Case;
use crate::process::Dialogue;

/// Rounds in a race. The contenders take turns, so a busy moment slows them alike.
const ROUNDS: usize = 15;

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
            warm_up_milliseconds: 200,
            round_milliseconds: 50,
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

/// Each contender's median time for one call, in seconds.
pub fn race(contenders: &mut [&mut Contender], case: &Case) -> Result<Vec<f64>> {
    let mut samples = vec![Vec::new(); contenders.len()];
    for contender in contenders.iter_mut() {
        contender.ask(case, contender.warm_up_milliseconds)?;
    }
    for _ in 0..ROUNDS {
        for (contender, samples) in contenders.iter_mut().zip(&mut samples) {
            samples.push(
                contender
                    .ask(case, contender.round_milliseconds)?
                    .nanoseconds
                    / 1e9,
            );
        }
    }
    Ok(samples.into_iter().map(super::median).collect())
}
