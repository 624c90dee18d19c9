//! The time to validate an event, against HAPI and the other validators.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::slice;

use anyhow::{Result, bail, ensure};

use super::contender::Contender;
use super::event::{self, Event};
use super::peer;
use super::race::race;
use super::report::Quantity::Seconds;
use super::report::{Report, Target};
use crate::interop::corpus::{Corpus, entries};
use crate::interop::hapi::Hapi;
use crate::process::output_of;

const MISSES_SLICES: &str = "accepts an event that breaks the cardinality of a slice";

/// A validator that is neither ours nor HAPI, and the releases that it knows.
struct Validator {
    contender: Contender,
    releases: &'static [&'static str],
}

pub fn against_hapi(corpus: &Corpus, report: &mut Report) -> Result<()> {
    let mut ours = own()?;
    let hapi = Contender::start("HAPI", "validate", &mut Hapi::new(corpus, &[]).build()?)?;
    let mut hapi = hapi.warmed_for(20);
    for event in &event::events()? {
        let name = &event.valid.name;
        for validator in [&mut ours, &mut hapi] {
            if let Some(fault) = validator.fault(event)? {
                bail!("{name}: {} {fault}", validator.name);
            }
            let objection = validator.objection(&event.badly_sliced)?;
            ensure!(
                objection.is_some(),
                "{name}: {} {MISSES_SLICES}",
                validator.name
            );
        }
        let race = race([&mut ours, &mut hapi], slice::from_ref(&event.valid))?;
        let what = format!("{}, {name}", ours.name);
        report.race(&what, hapi.name, &race, Target::TimesFaster(500.0));
    }
    Ok(())
}

pub fn against_the_others(corpus: &Corpus, report: &mut Report) -> Result<()> {
    let (mut ours, home) = (own()?, super::scratch_folder()?);
    let mut others = other_validators(corpus, home.path())?;
    (event::events()?.iter())
        .try_for_each(|event| against_the_fastest(&mut ours, &mut others, event, report))
}

fn own() -> Result<Contender> {
    let program = &mut Command::new(event::program()?);
    Contender::start("`validate_json`", "validate_json", program)
}

/// Times every validator that knows the release, and compares with the fastest that tells valid from broken.
fn against_the_fastest(
    ours: &mut Contender,
    others: &mut [Validator],
    event: &Event,
    report: &mut Report,
) -> Result<()> {
    let name = &event.valid.name;
    let mut rivals = Vec::new();
    for Validator {
        contender,
        releases,
    } in others
    {
        if !releases.contains(&event.valid.release) {
            let release = event.valid.release.to_uppercase();
            report.note(format_args!(
                "{name}: {} does not support {release}.",
                contender.name
            ));
            continue;
        }
        let fault = contender.fault(event)?;
        if contender.objection(&event.badly_sliced)?.is_none() {
            report.note(format_args!("{name}: {} {MISSES_SLICES}.", contender.name));
        }
        let race = race([ours, contender], slice::from_ref(&event.valid))?;
        report.figure(
            &format!("{}, {name}", contender.name),
            Seconds(race.seconds[1]),
        );
        match fault {
            Some(fault) => report.note(format_args!(
                "{name}: {} {fault}, so it is not compared.",
                contender.name
            )),
            None => rivals.push((contender.name, race)),
        }
    }
    match rivals
        .into_iter()
        .min_by(|a, b| a.1.seconds[1].total_cmp(&b.1.seconds[1]))
    {
        Some((rival, race)) => report.race(
            &format!("{}, {name}", ours.name),
            &format!("the fastest other validator: {rival}"),
            &race,
            Target::TimesFaster(20.0),
        ),
        None => report.note(format_args!(
            "{name}: no validator but HAPI is left to compare with."
        )),
    }
    Ok(())
}

fn other_validators(corpus: &Corpus, home: &Path) -> Result<[Validator; 3]> {
    let programs = super::programs_folder();
    let install = [
        "install",
        "--no-package-lock",
        "--no-audit",
        "--no-fund",
        "--loglevel=error",
    ];
    output_of(Command::new("npm").current_dir(&programs).args(install))?;
    let modules = programs.join("node_modules");
    install_r4_core(&modules.join("hl7.fhir.r4.examples"), home)?;

    let start = |name, releases: &'static [&str], command: &mut Command| -> Result<Validator> {
        let guides = corpus
            .guides()
            .into_iter()
            .filter(|guide| releases.contains(&guide.release));
        let folders: Vec<PathBuf> = guides.map(|guide| guide.folder).collect();
        let contender = Contender::start(name, "validate", command.args(folders))?.warmed_for(2);
        Ok(Validator {
            contender,
            releases,
        })
    };
    let mut node = Command::new(modules.join(".bin/node"));
    Ok([
        start(
            "rh-validator",
            &["r4"],
            peer("bench-rh-validator")?.env("HOME", home),
        )?,
        start(
            "octofhir-fhirschema",
            &["r4", "r5"],
            &mut peer("bench-octofhir")?,
        )?,
        start(
            "@medplum/core",
            &["r4"],
            node.arg(programs.join("peers/medplum/main.js")),
        )?,
    ])
}

/// Fills a FHIR package cache with core's definitions, all of which are in HL7's examples package.
fn install_r4_core(examples: &Path, home: &Path) -> Result<()> {
    let package = home.join(".fhir/packages/hl7.fhir.r4.core#4.0.1/package");
    fs::create_dir_all(&package)?;
    for file in entries(examples)? {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        if ["StructureDefinition-", "ValueSet-", "CodeSystem-"]
            .iter()
            .any(|kind| name.starts_with(kind))
        {
            fs::copy(&file, package.join(&*name))?;
        }
    }
    Ok(())
}
