//! The publishers' examples, from the corpus beside the repository.

use std::path::Path;

use serde_json::Value;

use crate::sandbox::{Run, Sandbox};

#[test]
fn every_example_gets_its_listed_verdict() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/reference");
    let listing = std::fs::read(folder.join("examples.json")).unwrap();
    let examples: Vec<Value> = serde_json::from_slice(&listing).unwrap();
    assert!(!examples.is_empty());
    let sandbox = Sandbox::new();
    for example in examples {
        let mut command = sandbox.command("validate");
        let profiles = example["profiles"].as_array().unwrap();
        let profiles = profiles.iter().map(|url| url.as_str().unwrap());
        command.args(profiles.clone().flat_map(|url| ["--profile", url]));
        command.arg(folder.join(example["file"].as_str().unwrap()));
        let run = Run::of(&mut command).exits(i32::from(example["valid"] == false));
        profiles.fold(run, |run, url| run.prints(&format!("1  {url} (FHIR")));
    }
}
