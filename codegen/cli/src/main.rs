//! The `profilegen` command.

mod arguments;
mod convert;
mod fetch;
mod generate;
mod library;
mod lint;
mod show;
mod snapshot;
mod terminal;
mod validate;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::CommandFactory;

use arguments::{Arguments, Command};

/// How the command ends. These numbers are a promise to scripts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// A resource is invalid, or a profile has mistakes.
    Findings = 1,
    CouldNotRun = 2,
    /// The output was closed before there was a verdict. Shells give this status to `SIGPIPE`.
    ClosedPipe = 141,
}

fn main() -> ExitCode {
    let exit = run(Arguments::from_command_line().command).unwrap_or_else(|error| {
        if error.downcast_ref().is_some_and(terminal::is_closed_pipe) {
            return Exit::Success;
        }
        terminal::error(format_args!("{error:#}"));
        Exit::CouldNotRun
    });
    ExitCode::from(exit as u8)
}

fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Validate(arguments) => return validate::run(&arguments),
        Command::Convert(arguments) => return convert::run(&arguments),
        Command::Lint(arguments) => return lint::run(&arguments),
        Command::Fetch(arguments) => return fetch::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments)?,
        Command::Snapshot(arguments) => snapshot::run(&arguments)?,
        Command::Show(arguments) => show::run(&arguments)?,
        Command::Completions { shell } => {
            // Written to memory first, because clap_complete panics when a write fails.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "profilegen", &mut script);
            io::stdout().write_all(&script)?;
        }
    }
    Ok(Exit::Success)
}
