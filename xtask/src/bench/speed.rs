//! The time of one call on one event, warmed up, against serde_json and against the peers.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};

use super::contender::{Contender, race};
use super::event::{self, Event};
use super::report::Quantity::{Bytes, Seconds};
use super::report::{Report, Target};
use crate::interop::corpus::{Corpus, entries};
use crate::interop::hapi::Hapi;
use crate::process::{build_program, output_of};

const VALIDATE: (&str, &str) = ("`validate_json`", "validate_json");
const VALIDATE_XML: (&str, &str) = ("`validate_xml`", "validate_xml");
const VALIDATE_INDENTED: (&str, &str) = ("`validate_xml`, indented", "validate_indented_xml");
const READ: (&str, &str) = ("`from_json`", "from_json");
const WRITE: (&str, &str) = ("builder, `build()` and `to_json()`", "build");
const PARSE_VALUE: (&str, &str) = ("`serde_json::from_slice::<Value>`", "parse_value");
const WRITE_VALUE: (&str, &str) = ("`json!` and `to_vec`", "write_value");

const MISSES_SLICES: &str = "accepts an event that breaks the cardinality of a slice";

/// A validator that is neither ours nor HAPI, and the releases that it knows.
struct Validator {
    contender: Contender,
    releases: &'static [&'static str],
}

pub fn against_serde_json(report: &mut Report) -> Result<()> {
    let events = event::events()?;
    for Event { valid, .. } in &events {
        report.figure(
            &format!("The {} event", valid.name),
            Bytes(valid.resource.len() as f64),
        );
    }
    let pairs = [
        (VALIDATE, PARSE_VALUE, 0.7),
        (READ, PARSE_VALUE, 1.0),
        (WRITE, WRITE_VALUE, 1.0),
    ];
    for (ours, theirs, most) in pairs {
        duel(
            own(ours)?,
            own(theirs)?,
            &events,
            Target::AtMost(most),
            report,
        )?;
    }
    Ok(())
}

pub fn xml_against_json(report: &mut Report) -> Result<()> {
    let events = event::events()?;
    [VALIDATE_XML, VALIDATE_INDENTED]
        .into_iter()
        .try_for_each(|xml| {
            duel(
                own(xml)?,
                own(VALIDATE)?,
                &events,
                Target::AtMost(3.0),
                report,
            )
        })
}

pub fn against_peers(corpus: &Corpus, report: &mut Report) -> Result<()> {
    let events = event::events()?;
    let fhirbolt = Contender::start(
        "fhirbolt's typed parse",
        "parse",
        &mut peer("bench-fhirbolt")?,
    )?;
    duel(
        own(READ)?,
        fhirbolt,
        &events,
        Target::TimesFaster(1.0),
        report,
    )?;

    let mut ours = own(VALIDATE)?;
    let hapi = Contender::start("HAPI", "validate", &mut Hapi::new(corpus, &[]).build()?)?;
    let mut hapi = hapi.warmed_for(20);
    for event in &events {
        for validator in [&mut ours, &mut hapi] {
            if let Some(fault) = validator.fault(event)? {
                bail!("{}: {} {fault}", event.valid.name, validator.name);
            }
            let objection = validator.objection(&event.badly_sliced)?;
            ensure!(
                objection.is_some(),
                "{}: {} {MISSES_SLICES}",
                event.valid.name,
                validator.name
            );
        }
    }
    duel(
        own(VALIDATE)?,
        hapi,
        &events,
        Target::TimesFaster(500.0),
        report,
    )?;

    let home = super::scratch_folder()?;
    let mut others = other_validators(corpus, home.path())?;
    events
        .iter()
        .try_for_each(|event| against_the_fastest(&mut ours, &mut others, event, report))
}

fn duel(
    mut ours: Contender,
    mut theirs: Contender,
    events: &[Event],
    target: Target,
    report: &mut Report,
) -> Result<()> {
    for Event { valid, .. } in events {
        for contender in [&mut ours, &mut theirs] {
            if let Some(error) = contender.objection(valid)? {
                bail!("{}: {} fails: {error}", valid.name, contender.name);
            }
        }
        let times = race(&mut [&mut ours, &mut theirs], valid)?;
        let what = format!("{}, {}", ours.name, valid.name);
        report.compare(
            &what,
            Seconds(times[0]),
            theirs.name,
            Seconds(times[1]),
            target,
        );
    }
    Ok(())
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
        let times = race(&mut [ours, contender], &event.valid)?;
        report.figure(&format!("{}, {name}", contender.name), Seconds(times[1]));
        match fault {
            Some(fault) => report.note(format_args!(
                "{name}: {} {fault}, so it is not compared.",
                contender.name
            )),
            None => rivals.push((contender.name, times[0], times[1])),
        }
    }
    match rivals.into_iter().min_by(|a, b| a.2.total_cmp(&b.2)) {
        Some((rival, our_time, their_time)) => report.compare(
            &format!("{}, {name}", ours.name),
            Seconds(our_time),
            &format!("the fastest other validator: {rival}"),
            Seconds(their_time),
            Target::TimesFaster(20.0),
        ),
        None => report.note(format_args!(
            "{name}: no validator but HAPI is left to compare with."
        )),
    }
    Ok(())
}

fn own((name, operation): (&'static str, &'static str)) -> Result<Contender> {
    Contender::start(name, operation, &mut Command::new(event::program()?))
}

fn peer(package: &str) -> Result<Command> {
    Ok(Command::new(build_program(&[
        super::MANIFEST,
        "--release",
        "-p",
        package,
    ])?))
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
