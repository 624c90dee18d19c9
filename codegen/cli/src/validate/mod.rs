//! `profilegen validate`: input is cut into records, each is checked on some thread, and the
//! verdicts are printed in input order and then summed up.

mod bundle;
mod check;
mod claims;
mod diagnostic;
mod excerpt;
mod printer;
mod progress;
mod summary;
mod verdict;

use std::num::NonZero;
use std::thread::available_parallelism;

use anyhow::{Context, Result};

use crate::input::{Batches, Listing};
use crate::{Exit, arguments, pipeline, terminal};
use check::Checker;
use printer::Printer;
use progress::Progress;

pub fn run(arguments: &arguments::Validate) -> Result<Exit> {
    let checker = Checker::new(arguments)?;
    let listing = Listing::of(&arguments.files)?;
    let jobs = match arguments.jobs {
        Some(jobs) => usize::from(jobs),
        None => available_parallelism().map_or(1, NonZero::get),
    };
    let progress = Progress::new(listing.size(), arguments.format);
    let batches = Batches::new(listing.sources, progress.bar());
    let mut printer = Printer::new(arguments, progress);

    let check = |batch| checker.check(batch);
    let printed = pipeline::run(jobs, batches, check, |checked| printer.print(&checked));
    let (exit, is_complete) = (printer.exit(), printed.is_ok());
    match printed.and_then(|()| printer.finish(&listing.skipped)) {
        Ok(()) => Ok(exit),
        Err(error) if !terminal::is_closed_pipe(&error) => Err(error).context("cannot write"),
        // The rest was never checked, so this is no success.
        Err(_) if exit == Exit::Success && !is_complete => Ok(Exit::ClosedPipe),
        Err(_) => Ok(exit),
    }
}
