//! What sharing a sync gains, and the memory that a backlog takes.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use super::report::Quantity::{Bytes, Seconds};
use super::report::{Report, Target};
use super::{MANIFEST, median, scratch_folder, usage};
use crate::process::{build_program, output_of};

const ROUNDS: usize = 7;
/// The program's modes, each with enough events for about a second.
const MODES: [(&str, u32); 3] = [("sync-each", 3200), ("append", 64_000), ("serve", 32_000)];

fn program() -> Result<PathBuf> {
    build_program(&["--release", MANIFEST, "-p", "bench-spool"])
}

pub fn sync(report: &mut Report) -> Result<()> {
    let program = program()?;
    let mut samples = MODES.map(|_| Vec::new());
    for _ in 0..ROUNDS {
        for ((mode, count), samples) in MODES.iter().zip(&mut samples) {
            let (mut command, folder) = (Command::new(&program), scratch_folder()?);
            command.arg(mode).arg(folder.path()).arg(count.to_string());
            samples.push(output_of(&mut command)?.trim().parse()?);
        }
    }
    let [sync_each, append, serve] = samples.map(|it| Seconds(median(it)));
    for (what, ours) in [
        ("A synced event, from 64 tasks that append", append),
        (
            "A synced event, from 64 connections through the layer",
            serve,
        ),
    ] {
        report.compare(
            what,
            ours,
            "one sync for each",
            sync_each,
            Target::TimesFaster(20.0),
        );
    }
    Ok(())
}

pub fn backlog(report: &mut Report) -> Result<()> {
    let (mut command, folder) = (Command::new(program()?), scratch_folder()?);
    let used = usage::measure(command.arg("backlog").arg(folder.path()).arg("1000000"))?;
    report.compare(
        "1,000,000 events spooled in an outage, reopened and delivered, peak memory",
        Bytes(used.peak_bytes),
        "the limit",
        Bytes(50e6),
        Target::AtMost(1.0),
    );
    report.figure(
        "Spooling and delivering those events, with a mock repository in the same process",
        format!("{} of processor time", Seconds(used.processor_seconds)),
    );
    Ok(())
}
