//! The chores of this repository. Run `cargo xtask --help` for the list.

mod bench;
mod codegen;
mod compartment_table;
mod corpus;
mod demo;
mod digest;
mod interop;
mod npm;
mod process;
mod release_check;

use std::path::{Path, PathBuf};

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Generate the crate, then build, validate and print an event for each guide
    Demo,
    /// Generate the datatypes and the four guides into generated/
    Codegen(codegen::Codegen),
    /// Generate code for other people's profiles, lint it, and round-trip their instances
    Corpus(corpus::Corpus),
    /// Rebuild the digest of FHIR core from HL7's npm packages
    Digest(digest::Digest),
    /// Compare verdicts with HAPI FHIR's instance validator
    Interop(interop::Interop),
    /// Measure speed, memory and build cost beside the peers
    Bench(bench::Bench),
    /// Build the packages, a git dependency, and the code that the last release generated
    ReleaseCheck,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Demo => demo::run(),
        Task::Codegen(task) => task.run(),
        Task::Corpus(task) => task.run(),
        Task::Digest(task) => task.run(),
        Task::Interop(task) => task.run(),
        Task::Bench(task) => task.run(),
        Task::ReleaseCheck => release_check::run(),
    }
}

fn repository() -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask).to_owned()
}
