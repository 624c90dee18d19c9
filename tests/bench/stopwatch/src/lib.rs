//! Answers the requests of `cargo xtask bench`, one JSON object a line.
//!
//! A request is `{"operation", "release", "profiles", "resource", "milliseconds"}`, with the resource
//! as text. The answer is `{"errors", "nanoseconds"}`: what the operation held against the resource,
//! and the mean time of a call over that many milliseconds. The Java and JavaScript peers speak the
//! same lines, so one driver can interleave them all.

use std::hint::black_box;
use std::io::stdin;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde_json::{Value, json};

/// What to time, and on which resource.
pub struct Request<'a> {
    pub operation: &'a str,
    pub release: &'a str,
    /// Empty when the resource's own claims decide.
    pub profile: &'a str,
    pub resource: &'a str,
    duration: Duration,
}

/// The errors that an operation found, and the time that it took.
pub struct Answer {
    errors: Vec<String>,
    nanoseconds: f64,
}

impl Request<'_> {
    /// Times `operation` on the resource's bytes, dropping its result included. `errors` reads one
    /// result, outside the timing.
    pub fn time<T>(
        &self,
        mut operation: impl FnMut(&[u8]) -> T,
        errors: impl FnOnce(T) -> Vec<String>,
    ) -> Answer {
        let bytes = self.resource.as_bytes();
        let errors = errors(operation(bytes));
        let mut call = || drop(black_box(operation(black_box(bytes))));
        // The next call pays for the allocator tidying up what `errors` freed, so it is not counted.
        call();
        let nanoseconds = repeat(&mut call, self.duration);
        Answer {
            errors,
            nanoseconds,
        }
    }
}

/// The mean time of a call. With no duration it calls once, and callgrind finds it by its name.
#[inline(never)]
fn repeat(call: &mut dyn FnMut(), duration: Duration) -> f64 {
    let start = Instant::now();
    let mut calls = 0_u32;
    loop {
        // Batches grow, so that reading the clock costs nothing beside a fast operation.
        let batch = calls / 8 + 1;
        (0..batch).for_each(|_| call());
        calls += batch;
        let elapsed = start.elapsed();
        if elapsed >= duration {
            return elapsed.as_secs_f64() * 1e9 / f64::from(calls);
        }
    }
}

/// The error of a result, as a list of none or one.
pub fn error_of<T, E: ToString>(result: Result<T, E>) -> Vec<String> {
    result.err().iter().map(E::to_string).collect()
}

/// Answers requests from standard input until it closes.
pub fn serve(mut answer: impl FnMut(&Request) -> Result<Answer>) -> Result<()> {
    for line in stdin().lines() {
        let line: Value = serde_json::from_str(&line?)?;
        let text = |pointer| {
            let text = line.pointer(pointer).and_then(Value::as_str);
            text.with_context(|| format!("the request lacks {pointer}"))
        };
        let Answer {
            errors,
            nanoseconds,
        } = answer(&Request {
            operation: text("/operation")?,
            release: text("/release")?,
            profile: text("/profiles/0").unwrap_or_default(),
            resource: text("/resource")?,
            duration: Duration::from_millis(line["milliseconds"].as_u64().unwrap_or(0)),
        })?;
        println!("{}", json!({"errors": errors, "nanoseconds": nanoseconds}));
    }
    Ok(())
}

/// The JSON files in the folders that the arguments name, for a peer to load its definitions from.
pub fn definitions() -> Result<Vec<Value>> {
    let mut definitions = Vec::new();
    for folder in std::env::args_os().skip(1) {
        for entry in std::fs::read_dir(folder)? {
            let file = entry?.path();
            if file
                .extension()
                .is_some_and(|extension| extension == "json")
            {
                definitions.push(serde_json::from_slice(&std::fs::read(file)?)?);
            }
        }
    }
    Ok(definitions)
}
