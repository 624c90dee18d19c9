//! What a process keeps when it builds its `Validator` again and again.

use std::process::Command;

use anyhow::Result;

use super::report::Quantity::{Bytes, Seconds};
use super::report::{Report, Target};
use super::{MANIFEST, scratch_folder, usage};
use crate::process::build_program;

const FEW: u32 = 20;
const MANY: u32 = 500;
const EDITS: u32 = 50;

pub fn measure(report: &mut Report) -> Result<()> {
    let program = build_program(&["--release", MANIFEST, "-p", "bench-reload"])?;
    let folder = scratch_folder()?;
    let run = |count: u32, mode: &str| {
        let mut command = Command::new(&program);
        usage::measure(command.arg(folder.path()).args([&count.to_string(), mode]))
    };
    let (few, many) = (run(FEW, "same")?, run(MANY, "same")?);
    report.compare(
        &format!("{MANY} `Validator`s of the same definitions, peak memory"),
        Bytes(many.peak_bytes),
        &format!("{FEW} of them"),
        Bytes(few.peak_bytes),
        Target::AtMost(2.0),
    );
    let edited = run(1 + EDITS, "edited")?;
    for (what, used, count) in [("the same", &many, MANY), ("an edited", &edited, 1 + EDITS)] {
        report.figure(
            &format!("Building a `Validator` of {what} profile again, and checking an event"),
            format!(
                "{} of processor time",
                Seconds(used.processor_seconds / f64::from(count))
            ),
        );
    }
    report.figure(
        "Memory that each edit of that profile keeps",
        Bytes((edited.peak_bytes - few.peak_bytes) / f64::from(EDITS)),
    );
    Ok(())
}
