//! The time of one call, warmed up, against serde_json, fhirbolt and our own JSON.

use std::process::Command;

use anyhow::{Result, ensure};

use super::contender::{Contender, instructions};
use super::event;
use super::race::race;
use super::report::Quantity::Bytes;
use super::report::{Report, Target};
use super::workload::{self, Workload};
use crate::interop::corpus::{Case, Corpus};

/// What the tables call an operation, and what its program does.
type Operation = (&'static str, &'static str);

const VALIDATE: Operation = ("`validate_json`", "validate_json");
const VALIDATE_XML: Operation = ("`validate_xml`", "validate_xml");
const VALIDATE_INDENTED: Operation = ("`validate_xml`, indented", "validate_indented_xml");
const VALIDATOR: Operation = ("`Validator`", "validate");
const READ: Operation = ("`from_json`", "from_json");
const WRITE: Operation = ("builder, `build()` and `to_json()`", "build");
const PARSE_VALUE: Operation = ("`serde_json::from_slice::<Value>`", "parse_value");
const WRITE_VALUE: Operation = ("`json!` and `to_vec`", "write_value");
const FHIRBOLT: Operation = ("fhirbolt's typed parse", "parse");

/// An operation, and the program that has it.
struct Side(Operation, Command);

pub fn against_serde_json(corpus: &Corpus, report: &mut Report) -> Result<()> {
    let published = workload::published_events(corpus)?;
    let events = event::events()?;
    let built = Vec::from_iter(events.iter().map(|it| Workload::of(&it.valid)));
    for Workload { name, cases } in published.iter().chain(&built) {
        let bytes: usize = cases.iter().map(|it| it.resource.len()).sum();
        let mean = Bytes(bytes as f64 / cases.len() as f64);
        report.figure(&format!("The mean size of {name}"), mean);
    }
    let faulty = [Workload::of(&Case {
        name: format!("{} without `recorded`", events[1].valid.name),
        ..events[1].broken.clone()
    })];
    for (ours, theirs, workloads, target) in [
        (VALIDATE, PARSE_VALUE, &published[..], Target::AtMost(0.4)),
        (VALIDATE, PARSE_VALUE, &built, Target::None),
        (VALIDATE, PARSE_VALUE, &faulty, Target::None),
        (READ, PARSE_VALUE, &published, Target::AtMost(0.6)),
        (WRITE, WRITE_VALUE, &built, Target::AtMost(0.5)),
    ] {
        duel([own(ours)?, own(theirs)?], workloads, target, report)?;
    }
    Ok(())
}

pub fn validator_against_serde_json(corpus: &Corpus, report: &mut Report) -> Result<()> {
    let (us_core, packages) = workload::us_core(corpus)?;
    let bundle = workload::bundle_of(&workload::published_events(corpus)?[0])?;
    for (workload, packages, target) in [
        (us_core, packages, Target::AtMost(1.0)),
        (bundle, Vec::new(), Target::None),
    ] {
        let mut validator = Command::new(event::validator_program()?);
        if !packages.is_empty() {
            validator.env("PACKAGES", std::env::join_paths(packages)?);
        }
        let sides = [Side(VALIDATOR, validator), own(PARSE_VALUE)?];
        duel(sides, &[workload], target, report)?;
    }
    Ok(())
}

pub fn against_fhirbolt(corpus: &Corpus, report: &mut Report) -> Result<()> {
    let mut published = workload::published_events(corpus)?;
    // It has no model of STU3.
    published.retain(|it| it.cases.iter().all(|case| case.release != "stu3"));
    let sides = [own(READ)?, Side(FHIRBOLT, super::peer("bench-fhirbolt")?)];
    duel(sides, &published, Target::TimesFaster(1.3), report)
}

pub fn xml_against_json(report: &mut Report) -> Result<()> {
    let built = Vec::from_iter(event::events()?.iter().map(|it| Workload::of(&it.valid)));
    for xml in [VALIDATE_XML, VALIDATE_INDENTED] {
        let sides = [own(xml)?, own(VALIDATE)?];
        duel(sides, &built, Target::AtMost(3.0), report)?;
    }
    Ok(())
}

fn duel(
    mut sides: [Side; 2],
    workloads: &[Workload],
    target: Target,
    report: &mut Report,
) -> Result<()> {
    let start =
        |Side((name, operation), program): &mut Side| Contender::start(name, operation, program);
    let (mut ours, mut theirs) = (start(&mut sides[0])?, start(&mut sides[1])?);
    for Workload { name, cases } in workloads {
        let what = format!("{}, {name}", ours.name);
        let mut refused = 0;
        for case in cases {
            let error = theirs.objection(case)?;
            ensure!(
                error.is_none(),
                "{}: {} fails: {error:?}",
                case.name,
                theirs.name
            );
            let error = ours.objection(case)?;
            ensure!(
                sides[0].0 != WRITE || error.is_none(),
                "{what} fails: {error:?}"
            );
            refused += usize::from(error.is_some());
        }
        if refused > 0 {
            report.note(format_args!(
                "{what}: {refused} of {} invalid.",
                cases.len()
            ));
        }
        let mut race = race([&mut ours, &mut theirs], cases)?;
        let count = |Side((_, operation), program): &Side| instructions(program, operation, cases);
        race.instructions = Some([count(&sides[0])?, count(&sides[1])?]);
        report.race(&what, theirs.name, &race, target);
    }
    Ok(())
}

fn own(operation: Operation) -> Result<Side> {
    Ok(Side(operation, Command::new(event::program()?)))
}
