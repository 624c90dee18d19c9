//! `profilegen validate` as a whole process: on one event, and on a large log.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};

use super::event::{Event, events};
use super::report::Quantity::{Bytes, Seconds};
use super::report::{Report, Target};
use super::{median, scratch_folder, usage};
use crate::interop::Verdict;
use crate::interop::corpus::Corpus;
use crate::interop::hapi::Hapi;
use crate::process::{Dialogue, build_program};

const ROUNDS: usize = 3;
const STARTS_A_ROUND: usize = 7;
const LINES: usize = 1_000_000;

fn profilegen() -> Result<PathBuf> {
    build_program(&["--release", "-p", "fhir-profilegen-cli"])
}

pub fn start(corpus: &Corpus, report: &mut Report) -> Result<()> {
    let folder = scratch_folder()?;
    let file = folder.path().join("event.json");
    let mut validate = Command::new(profilegen()?);
    validate.arg("validate").arg(&file).stderr(Stdio::null());
    let mut java = Hapi::new(corpus, &[]).build()?;

    for Event { valid, .. } in events()? {
        fs::write(&file, &valid.resource)?;
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            for _ in 0..STARTS_A_ROUND {
                ours.push(usage::measure(&mut validate)?.seconds);
            }
            let start = Instant::now();
            let mut judge = Dialogue::start(&mut java)?;
            let verdict: Verdict = judge.ask(&valid)?;
            theirs.push(start.elapsed().as_secs_f64());
            ensure!(verdict.is_valid(), "HAPI rejects the {} event", valid.name);
        }
        report.compare(
            &format!("`profilegen validate`, start to exit, {}", valid.name),
            Seconds(median(ours)),
            "HAPI, start to first verdict",
            Seconds(median(theirs)),
            Target::TimesFaster(100.0),
        );
    }
    Ok(())
}

pub fn log(report: &mut Report) -> Result<()> {
    let (program, events) = (profilegen()?, events()?);
    let folder = scratch_folder()?;
    let file = folder.path().join("events.ndjson");
    let mut log = BufWriter::new(File::create(&file)?);
    for Event { valid, .. } in events.iter().cycle().take(LINES) {
        writeln!(log, "{}", valid.resource)?;
    }
    // Otherwise the system writes it out during the first run, on one of the two cores.
    log.into_inner()?.sync_all()?;

    let run = |jobs| {
        let mut validate = Command::new(&program);
        usage::measure(
            validate
                .args(["validate", "--jobs", jobs])
                .arg(&file)
                .stderr(Stdio::null()),
        )
    };
    let (mut one, mut two, mut peak_bytes) = (Vec::new(), Vec::new(), 0.0_f64);
    for _ in 0..ROUNDS {
        one.push(run("1")?.seconds);
        let used = run("2")?;
        two.push(used.seconds);
        peak_bytes = peak_bytes.max(used.peak_bytes);
    }
    let what = "1,000,000 NDJSON lines, `--jobs 2`";
    report.compare(
        what,
        Seconds(median(two)),
        "`--jobs 1`",
        Seconds(median(one)),
        Target::TimesFaster(1.7),
    );
    report.compare(
        &format!("{what}, peak memory"),
        Bytes(peak_bytes),
        "the limit",
        Bytes(100e6),
        Target::AtMost(1.0),
    );
    Ok(())
}
