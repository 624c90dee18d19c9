//! The examples that HL7 publishes with STU3 and R4, judged by core alone.

use anyhow::{Result, ensure};

use super::comparison::{Judged, compare};
use super::corpus::Case;
use super::hapi::Hapi;
use super::profilegen;
use crate::npm;

/// HAPI takes minutes for each of the few larger examples.
const MAX_BYTES: usize = 200_000;

/// The share of the examples that must get the same verdict, explained or not.
const TARGET: f64 = 0.985;

/// The conformance and terminology resources, for which HL7's validator has rules of its own.
const DEFINITIONS: &str = "CapabilityStatement CodeSystem CompartmentDefinition ConceptMap \
    DataElement ExpansionProfile GraphDefinition ImplementationGuide MessageDefinition \
    NamingSystem OperationDefinition SearchParameter StructureDefinition StructureMap \
    TerminologyCapabilities ValueSet";

pub fn judge() -> Result<()> {
    let mut cases = examples("stu3", &npm::STU3)?;
    cases.extend(examples("r4", &npm::R4)?);
    let theirs = Hapi::knowing_only(Vec::new()).verdicts(&cases)?;
    let ours = profilegen::verdicts(&cases, &[])?;
    let verdicts = cases.iter().zip(theirs).zip(ours);
    let judged = verdicts.map(|((case, hapi), profilegen)| Judged {
        name: &case.name,
        case,
        hapi,
        profilegen,
    });
    let judged = Vec::from_iter(judged);
    compare("specification", &judged)?;

    let agrees = |it: &&Judged| it.hapi.is_valid() == it.profilegen.is_valid();
    let share = judged.iter().filter(agrees).count() as f64 / judged.len() as f64;
    ensure!(
        share >= TARGET,
        "specification: fewer than {}% get the same verdict",
        100.0 * TARGET
    );
    Ok(())
}

fn examples(release: &'static str, package: &npm::Source) -> Result<Vec<Case>> {
    let mut files = npm::texts(&package.tarball(None)?, is_example)?;
    files.retain(|(_, text)| text.len() < MAX_BYTES);
    files.sort();
    let case = |(path, text): (String, String)| Case {
        name: path.replacen("package", release, 1),
        release,
        profiles: Vec::new(),
        // JSON has no raw line break inside a string.
        resource: text.replace(['\r', '\n'], " "),
    };
    Ok(files.into_iter().map(case).collect())
}

fn is_example(path: &str) -> bool {
    npm::resource_type(path).is_some_and(|name| !DEFINITIONS.split(' ').any(|it| it == name))
}
