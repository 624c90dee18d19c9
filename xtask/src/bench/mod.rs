//! `cargo xtask bench`: measures the toolkit beside its peers, and prints the tables of
//! `docs/performance.md`. The programs that it times are in `tests/bench`.
//!
//! It needs a Unix, Java 17, Maven, npm, valgrind, the corpus in `../shared`, and a quiet machine.

mod build_cost;
mod command;
mod contender;
mod event;
mod excludes;
mod faults;
mod growth;
mod layer;
mod national;
mod race;
mod reload;
mod report;
mod speed;
mod spool;
mod usage;
mod validators;
mod workload;

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;

use crate::interop::corpus::Corpus;
use crate::process::{build_program, cargo, output_of};
use report::Report;

/// The manifest of the timed programs, from the root of the repository.
const MANIFEST: &str = "--manifest-path=tests/bench/Cargo.toml";

#[derive(clap::Args)]
pub struct Bench {
    /// The parts to run [default: all]
    parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Part {
    /// Validating, reading and writing an event, against serde_json
    Json,
    /// Validating an event in XML, against the same event in JSON
    Xml,
    /// The `Validator` on US Core's examples and on a large Bundle, against serde_json
    Validator,
    /// Reading an event, against fhirbolt
    Fhirbolt,
    /// Validating an event, against HAPI
    Hapi,
    /// Validating an event, against other validators
    Peers,
    /// An event with one fault, against a sound one
    Faults,
    /// A value set with 20,000 excludes, against one with 2,000
    Excludes,
    /// The command from start to exit, against HAPI from start to first verdict
    Start,
    /// The command on a million lines, with one core and with two
    Log,
    /// The command's time and memory as an event and a log grow
    Scale,
    /// Events a second that share their syncs, against one sync for each
    Sync,
    /// The memory that a backlog of a million events takes
    Backlog,
    /// The memory of 500 validators of the same definitions, against that of 20
    Reload,
    /// A consumer's clean debug build, against a consumer of fhirbolt
    Build,
    /// What a profile adds to a release binary
    Size,
    /// The size of US Core's generated source
    Source,
    /// Generating and compiling zib2017, against the last release
    National,
    /// The processor time that the audit layer adds to a request
    Layer,
    /// A `build.rs` consumer: its first build, a regeneration, and 20 against 200 profiles
    Growth,
}

impl Bench {
    pub fn run(self) -> Result<()> {
        let parts = if self.parts.is_empty() {
            Part::value_variants()
        } else {
            &self.parts
        };
        let mut report = Report::default();
        let outcome = parts.iter().try_for_each(|part| {
            eprintln!("measuring: {part:?}");
            match part {
                Part::Json => speed::against_serde_json(&Corpus::open()?, &mut report),
                Part::Validator => {
                    speed::validator_against_serde_json(&Corpus::open()?, &mut report)
                }
                Part::Fhirbolt => speed::against_fhirbolt(&Corpus::open()?, &mut report),
                Part::Hapi => validators::against_hapi(&Corpus::open()?, &mut report),
                Part::Xml => speed::xml_against_json(&mut report),
                Part::Peers => validators::against_the_others(&Corpus::open()?, &mut report),
                Part::Faults => faults::measure(&mut report),
                Part::Excludes => excludes::measure(&mut report),
                Part::Start => command::start(&Corpus::open()?, &mut report),
                Part::Log => command::log(&mut report),
                Part::Scale => command::scale(&mut report),
                Part::Sync => spool::sync(&mut report),
                Part::Backlog => spool::backlog(&mut report),
                Part::Reload => reload::measure(&mut report),
                Part::Build => build_cost::clean_builds(&mut report),
                Part::Size => build_cost::binary_size(&mut report),
                Part::Source => national::source_size(&Corpus::open()?, &mut report),
                Part::National => national::against_last_release(&Corpus::open()?, &mut report),
                Part::Layer => layer::overhead(&mut report),
                Part::Growth => growth::measure(&mut report),
            }
        });
        // What was measured before a failure took minutes, and is still true.
        print!("{report}");
        outcome
    }
}

/// A fresh folder on the disk that holds `target`, since `/tmp` may be memory.
fn scratch_folder() -> Result<tempfile::TempDir> {
    let target = crate::repository().join("target");
    std::fs::create_dir_all(&target)?;
    Ok(tempfile::tempdir_in(target)?)
}

/// Builds the driver of a peer. It is linted here, because CI cannot afford to check the peer.
fn peer(package: &str) -> Result<Command> {
    let target = [MANIFEST, "--release", "-p", package];
    let program = build_program(&target)?;
    let lint = ["clippy", "--quiet"];
    output_of(
        cargo()
            .args(lint)
            .args(target)
            .args(["--", "-D", "warnings"]),
    )?;
    Ok(Command::new(program))
}

fn programs_folder() -> PathBuf {
    crate::repository().join("tests/bench")
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
