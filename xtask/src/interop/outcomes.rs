//! Has HAPI judge the OperationOutcomes that the command writes.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use super::corpus::{Case, Corpus};
use super::hapi::Hapi;
use crate::process::build_program;

/// Between them, these give each severity and every form that an issue can take.
const RESOURCES: &[&str] = &[
    r#"{"resourceType":"Patient"}"#,
    r#"{"resourceType":"Patient","active":tru}"#,
    r#"{"resourceType":"Nothing"}"#,
    r#"{"resourceType":"Patient","gender":"femal","birthDate":"1","name":[],"a b":1,"active":1}"#,
    r#"{"resourceType":"Patient","name":[{"text":" a"}],"contact":[{"gender":"male"}],"id":"a","id":"a"}"#,
    r#"{"resourceType":"Patient","meta":{"profile":["urn:a"],"tag":[{"system":"urn:b","code":"c"}]}}"#,
    r#"{"resourceType":"Observation","extension":[{"url":"urn:e","valueCode":"a"}],"_status":{"id":1}}"#,
    r#"{"resourceType":"Bundle","type":"collection","entry":[{"resource":{"resourceType":"Flag"}}]}"#,
];

pub fn check(corpus: &Corpus) -> Result<()> {
    let program = build_program(&["-p", "fhir-profilegen-cli"])?;
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("resource.json");
    let mut cases = Vec::new();
    for release in ["stu3", "r4", "r5"] {
        for resource in RESOURCES {
            fs::write(&file, resource)?;
            let mut validate = Command::new(&program);
            validate.args(["validate", "--format", "outcome", "--fhir", release]);
            let outcome = String::from_utf8(validate.arg(&file).output()?.stdout)?;
            cases.push(Case {
                name: format!("{release}: the outcome for {resource}"),
                release,
                profiles: Vec::new(),
                resource: outcome.trim_end().to_owned(),
            });
        }
    }
    for (case, verdict) in cases.iter().zip(Hapi::new(corpus, &[]).verdicts(&cases)?) {
        ensure!(verdict.is_valid(), "{}: {:#?}", case.name, verdict.errors);
    }
    println!("outcomes: HAPI accepts all {}", cases.len());
    Ok(())
}
