//! What a whole national guide costs: US Core as source, and zib2017 to generate and compile.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use fhir_profilegen::Config;

use super::report::Quantity::{Bytes, Seconds};
use super::report::{Report, Target};
use super::usage::{self, Usage};
use super::workload::US_CORE;
use super::{programs_folder, scratch_folder};
use crate::interop::corpus::Corpus;
use crate::process::{cargo, output_of};
use crate::repository;

const ZIB: &str = "nictiz.fhir.nl.stu3.zib2017#2.2.18.tgz";
const LAST_RELEASE: &str = "74156c7";
const ROUNDS: usize = 2;

pub fn source_size(corpus: &Corpus, report: &mut Report) -> Result<()> {
    let folder = scratch_folder()?;
    let config = Config::new()
        .no_package_cache()
        .out_dir(folder.path())
        .module("profiles");
    config
        .definitions(corpus.package(US_CORE))
        .generate_with_summary()?;
    let (mut bytes, mut longest) = (0, 0);
    for file in fs::read_dir(folder.path().join("profiles"))? {
        let source = fs::read_to_string(file?.path())?;
        bytes += source.len();
        longest = source
            .lines()
            .map(|it| it.chars().count())
            .fold(longest, usize::max);
    }
    let (what, limit) = ("US Core 6.1.0 as source", Bytes(2.7e6));
    report.compare(
        what,
        Bytes(bytes as f64),
        "the limit",
        limit,
        Target::AtMost(1.0),
    );
    report.figure(
        "The longest line of US Core's source",
        format_args!("{longest} characters"),
    );
    Ok(())
}

/// The toolkit's own crates are built beforehand. The two releases take turns, and the least counts.
pub fn against_last_release(corpus: &Corpus, report: &mut Report) -> Result<()> {
    let folder = scratch_folder()?;
    let released = unpack_last_release(folder.path())?;
    let consumers = [
        consumer(&folder.path().join("ours"), &repository())?,
        consumer(&folder.path().join("theirs"), &released)?,
    ];
    let mut least = [[f64::INFINITY; 2]; 2];
    for _ in 0..ROUNDS {
        for (consumer, [seconds, bytes]) in consumers.iter().zip(&mut least) {
            let used = rebuild(consumer, &corpus.package(ZIB))?;
            (*seconds, *bytes) = (
                seconds.min(used.processor_seconds),
                bytes.min(used.peak_bytes),
            );
        }
    }
    let what = "zib2017 (139 profiles), generated in a debug `build.rs` and compiled";
    for (index, (measure, quantity)) in [
        ("processor time", Seconds as fn(_) -> _),
        ("peak memory", Bytes),
    ]
    .into_iter()
    .enumerate()
    {
        let [ours, theirs] = least.map(|it| quantity(it[index]));
        report.compare(
            &format!("{what}, {measure}"),
            ours,
            "the last release",
            theirs,
            Target::AtMost(0.5),
        );
    }
    Ok(())
}

fn unpack_last_release(folder: &Path) -> Result<PathBuf> {
    let (archive, released) = (folder.join("release.tar"), folder.join("release"));
    let mut git = Command::new("git");
    output_of(
        git.current_dir(repository())
            .args(["archive", LAST_RELEASE, "--output"])
            .arg(&archive),
    )?;
    tar::Archive::new(fs::File::open(archive)?).unpack(&released)?;
    Ok(released)
}

/// Writes a library that generates its profiles with `toolkit`, and builds its dependencies.
fn consumer(folder: &Path, toolkit: &Path) -> Result<PathBuf> {
    let sources = programs_folder().join("consumers/build-script");
    let (script, library) = (sources.join("build.rs"), sources.join("src/lib.rs"));
    let (types, generator) = (
        toolkit.join("generated/types"),
        toolkit.join("codegen/generator"),
    );
    let manifest = format!(
        "[workspace]\n\
         [package]\nname = \"national\"\nedition = \"2024\"\nbuild = {script:?}\n\
         [lib]\npath = {library:?}\n\
         [dependencies]\n\
         fhir-profilegen-types = {{ path = {types:?}, default-features = false, features = [\"stu3\", \"r4\"] }}\n\
         [build-dependencies]\nfhir-profilegen = {{ path = {generator:?} }}\n"
    );
    fs::create_dir(folder)?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    build(folder, &repository().join("examples/ward-audit/fhir"))?;
    Ok(folder.to_owned())
}

fn rebuild(consumer: &Path, profiles: &Path) -> Result<Usage> {
    output_of(in_folder(consumer).args(["clean", "--quiet", "--package", "national"]))?;
    build(consumer, profiles)
}

fn build(consumer: &Path, profiles: &Path) -> Result<Usage> {
    usage::measure(
        in_folder(consumer)
            .args(["build", "--quiet"])
            .env("PROFILES", profiles),
    )
}

fn in_folder(consumer: &Path) -> Command {
    let mut cargo = cargo();
    cargo
        .current_dir(consumer)
        .env("CARGO_TARGET_DIR", consumer.join("target"));
    cargo
}
