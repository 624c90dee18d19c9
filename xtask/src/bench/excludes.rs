//! How the time to expand a value set grows with its excludes.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use serde_json::{Value, json};

use super::report::Quantity::Seconds;
use super::report::{Report, Target};
use super::{event, median, scratch_folder, usage};

const FEW: usize = 2_000;
const MANY: usize = 20_000;
const SYSTEM: &str = "https://example.org/codes";
const VALUE_SET: &str = "https://example.org/rest";
const PROFILE: &str = "https://example.org/bound";

pub fn measure(report: &mut Report) -> Result<()> {
    let (program, folder) = (event::validator_program()?, scratch_folder()?);
    let [definitions, resource] =
        ["definitions.json", "resource.json"].map(|it| folder.path().join(it));
    let code = json!({"coding": [{"system": SYSTEM, "code": "1"}]});
    let basic = json!({"resourceType": "Basic", "meta": {"profile": [PROFILE]}, "code": code});
    fs::write(&resource, basic.to_string())?;
    let time = |count| -> Result<f64> {
        write_definitions(&definitions, count)?;
        let run = |_| {
            Ok(
                usage::measure(Command::new(&program).args([&definitions, &resource]))?
                    .processor_seconds,
            )
        };
        Ok(median((0..7).map(run).collect::<Result<_>>()?))
    };
    report.compare(
        &format!("A `Validator` to its first verdict, {MANY} `exclude`s, processor time"),
        Seconds(time(MANY)?),
        &format!("{FEW} of them"),
        Seconds(time(FEW)?),
        // Ten would be linear. The rest allows for caches and noise.
        Target::AtMost(15.0),
    );
    Ok(())
}

/// Every other code of a system is excluded on its own: by name, by filter, or from a system that is
/// not at hand.
fn write_definitions(file: &Path, excludes: usize) -> Result<()> {
    let concept = |number: usize| json!({"code": number.to_string()});
    let exclude = |index: usize| match index % 3 {
        0 => json!({"system": SYSTEM, "concept": [concept(2 * index)]}),
        1 => {
            json!({"system": SYSTEM, "filter": [{"property": "concept", "op": "is-a", "value": (2 * index).to_string()}]})
        }
        _ => json!({"system": "http://loinc.org", "concept": [concept(index)]}),
    };
    let binding = json!({"strength": "required", "valueSet": VALUE_SET});
    let resources = [
        json!({
            "resourceType": "CodeSystem", "url": SYSTEM, "content": "complete",
            "concept": Value::from_iter((0..2 * excludes).map(concept)),
        }),
        json!({"resourceType": "ValueSet", "url": VALUE_SET, "compose": {
            "include": [{"system": SYSTEM}, {"system": "http://loinc.org"}],
            "exclude": Value::from_iter((0..excludes).map(exclude)),
        }}),
        json!({
            "resourceType": "StructureDefinition", "url": PROFILE, "fhirVersion": "4.0.1",
            "kind": "resource", "type": "Basic", "derivation": "constraint",
            "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Basic",
            "differential": {"element": [{"id": "Basic.code", "path": "Basic.code", "binding": binding}]},
        }),
    ];
    let entries = resources.map(|it| json!({"resource": it}));
    let bundle = json!({"resourceType": "Bundle", "type": "collection", "entry": entries});
    Ok(fs::write(file, bundle.to_string())?)
}
