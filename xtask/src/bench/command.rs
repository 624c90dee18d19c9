//! `profilegen validate` as a whole process: on one event, on a large log, and as input grows.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use serde_json::{Value, json};

use super::event::{Event, events};
use super::report::Quantity::{Bytes, Seconds};
use super::report::{Report, Target};
use super::usage::{self, Usage};
use super::{median, scratch_folder};
use crate::interop::Verdict;
use crate::interop::corpus::Corpus;
use crate::interop::hapi::Hapi;
use crate::process::{Dialogue, build_program};

const ROUNDS: usize = 3;
/// A run over the log is long enough for a shared host to change speed, so it takes more rounds.
const LOG_ROUNDS: usize = 7;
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
    write_log(&file, &events, LINES)?;

    let run = |jobs| {
        let mut validate = Command::new(&program);
        usage::measure(
            validate
                .args(["validate", "--jobs", jobs])
                .arg(&file)
                .stderr(Stdio::null()),
        )
    };
    let (mut one, mut two, mut apart) = (Vec::new(), Vec::new(), Vec::new());
    let mut peak_bytes = 0.0_f64;
    for _ in 0..LOG_ROUNDS {
        one.push(run("1")?.seconds);
        let used = run("2")?;
        two.push(used.seconds);
        peak_bytes = peak_bytes.max(used.peak_bytes);
        apart.push(seconds_side_by_side(|| run("1"))?);
    }
    let one = median(one);
    let what = "1,000,000 NDJSON lines, `--jobs 2`";
    report.compare(
        what,
        Seconds(median(two)),
        "`--jobs 1`",
        Seconds(one),
        Target::TimesFaster(1.7),
    );
    report.compare(
        &format!("{what}, peak memory"),
        Bytes(peak_bytes),
        "the limit",
        Bytes(100e6),
        Target::AtMost(1.0),
    );
    report.figure(
        "What this machine's two cores give: two `--jobs 1` processes at once",
        format!(
            "{:.2} times the throughput of one",
            2.0 * one / median(apart)
        ),
    );
    Ok(())
}

/// The mean time of two runs at once. They share nothing but the machine.
fn seconds_side_by_side(run: impl Fn() -> Result<Usage> + Sync) -> Result<f64> {
    thread::scope(|scope| {
        let other = scope.spawn(&run);
        let own = run()?;
        let other = other.join().map_err(|_| anyhow!("a run panicked"))??;
        Ok(own.seconds.midpoint(other.seconds))
    })
}

/// Ten times the input should cost no more than ten times as much.
pub fn scale(report: &mut Report) -> Result<()> {
    let (program, events) = (profilegen()?, events()?);
    let folder = scratch_folder()?;
    let file = folder.path().join("input.json");
    let mut measure = |what: String| -> Result<()> {
        let mut validate = Command::new(&program);
        validate
            .args(["validate", "--jobs", "1"])
            .arg(&file)
            .stderr(Stdio::null());
        let runs: Vec<_> = (0..ROUNDS)
            .map(|_| usage::measure(&mut validate))
            .collect::<Result<_>>()?;
        let seconds = Seconds(median(runs.iter().map(|run| run.seconds).collect()));
        let bytes = Bytes(median(runs.iter().map(|run| run.peak_bytes).collect()));
        report.figure(
            &format!("`profilegen validate --jobs 1` on {what}"),
            format!("{seconds}, {bytes}"),
        );
        Ok(())
    };
    for entities in [1_000, 10_000, 100_000] {
        write_large_event(&file, &events[0], entities)?;
        measure(format!("one event with {entities} entities"))?;
    }
    for lines in [LINES / 10, LINES] {
        write_log(&file, &events, lines)?;
        measure(format!("{lines} lines"))?;
    }
    Ok(())
}

/// The event with its last entity repeated. It is streamed, since a child's peak memory starts at
/// its parent's.
fn write_large_event(file: &Path, event: &Event, entities: usize) -> Result<()> {
    let mut resource: Value = serde_json::from_str(&event.valid.resource)?;
    let own = resource["entity"].as_array().cloned().unwrap_or_default();
    resource["entity"] = json!(["ENTITIES"]);
    let text = resource.to_string();
    let (before, after) = text.split_once(r#""ENTITIES""#).unwrap_or_default();
    let mut out = BufWriter::new(File::create(file)?);
    out.write_all(before.as_bytes())?;
    for (index, entity) in own
        .iter()
        .chain(own.last().into_iter().cycle())
        .take(entities)
        .enumerate()
    {
        write!(out, "{}{entity}", if index == 0 { "" } else { "," })?;
    }
    out.write_all(after.as_bytes())?;
    Ok(out.flush()?)
}

fn write_log(file: &Path, events: &[Event], lines: usize) -> Result<()> {
    let mut log = BufWriter::new(File::create(file)?);
    for Event { valid, .. } in events.iter().cycle().take(lines) {
        writeln!(log, "{}", valid.resource)?;
    }
    // Otherwise the system writes it out during the first run, on one of the two cores.
    Ok(log.into_inner()?.sync_all()?)
}
