//! Runs other programs: once for their output, or as a dialogue of JSON lines.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// The cargo that runs this task, at the root of the repository.
pub fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(crate::repository());
    command
}

/// Runs `cargo build` with these arguments, and gives the program that it built.
pub fn build_program(arguments: &[&str]) -> Result<PathBuf> {
    let build = [
        "build",
        "--quiet",
        "--message-format=json-render-diagnostics",
    ];
    output_of(cargo().args(build).args(arguments))?
        .lines()
        .rev()
        .filter_map(|line| serde_json::from_str::<Value>(line).ok())
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .with_context(|| format!("`cargo build {}` made no program", arguments.join(" ")))
}

/// The standard output of a command that must succeed.
pub fn output_of(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {program}; is it installed?"))?;
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    let last_lines = &text[text.floor_char_boundary(text.len().saturating_sub(2000))..];
    ensure!(
        output.status.success(),
        "{program} failed ({})\n{last_lines}",
        output.status
    );
    Ok(text)
}

/// A running program that answers each line of JSON with one line of JSON.
pub struct Dialogue {
    program: String,
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Dialogue {
    pub fn start(command: &mut Command) -> Result<Self> {
        let program = command.get_program().display().to_string();
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.with_context(|| format!("cannot run {program}; is it installed?"))?;
        let requests = child.stdin.take().context("no pipe for requests")?;
        let answers = BufReader::new(child.stdout.take().context("no pipe for answers")?);
        Ok(Self {
            program,
            child,
            requests,
            answers,
        })
    }

    pub fn ask<Answer: DeserializeOwned>(&mut self, request: &impl Serialize) -> Result<Answer> {
        let stopped = || format!("{} stopped without an answer", self.program);
        let request = serde_json::to_string(request)? + "\n";
        self.requests
            .write_all(request.as_bytes())
            .with_context(stopped)?;
        let mut answer = String::new();
        ensure!(self.answers.read_line(&mut answer)? > 0, stopped());
        serde_json::from_str(&answer).with_context(|| format!("{} answered {answer}", self.program))
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        // Either fails only if the program has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
