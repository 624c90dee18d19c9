//! The `Validator`'s verdicts against those of HL7's reference validator, and on the guides' examples.

use std::path::Path;

use fhir_profilegen_validator::{Builder, Error, Release, Report, Validator};
use profilegen_tests::{entries, read_json, shared};

use crate::tally::{Tally, release_of};

fn validate(builder: &Builder, file: &Path, profiles: &[&str]) -> Result<Report, Error> {
    let builder = profiles
        .iter()
        .copied()
        .fold(builder.clone(), Builder::profile);
    Ok(builder.build()?.validate(std::fs::read(file).unwrap()))
}

/// Validates each case in a folder of the corpus. Only those in `disagreements` may, and must, get
/// another verdict than their own.
fn check_cases(suite: &str, disagreements: &[&str]) {
    let mut cases = entries(&shared(suite));
    cases.retain(|it| it.is_dir());
    let mut tally = Tally::new(suite, disagreements);
    for folder in &cases {
        let case = read_json(&folder.join("case.json"));
        let mut builder = Validator::builder()
            .no_package_cache()
            .release(release_of(&case));
        if folder.join("definitions").exists() {
            builder = builder.definitions(folder.join("definitions"));
        }
        let profiles = Vec::from_iter(case["profile"].as_str());
        let report = validate(&builder, &folder.join("instance.json"), &profiles);
        let name = folder.file_name().unwrap().to_str().unwrap();
        tally.add(name, &case, report);
    }
    tally.finish();
}

#[test]
fn gives_the_reference_validators_verdicts() {
    check_cases("conformance/validator", &[]);
}

#[test]
fn gives_the_reference_validators_verdicts_beyond_structure() {
    check_cases("conformance/wider", &[]);
}

#[test]
fn gives_the_small_cases_their_verdicts() {
    check_cases("cases", &[]);
}

#[test]
fn gives_the_publishers_examples_their_listed_verdicts() {
    let examples = read_json(&shared("reference/examples.json"));
    let examples = examples.as_array().unwrap();
    let mut packages: Vec<_> = examples
        .iter()
        .map(|it| it["package"].as_str().unwrap())
        .collect();
    packages.dedup();
    assert_eq!(packages.len(), 4);

    for package in packages {
        let folder = shared(&format!("reference/{package}/package"));
        let manifest = read_json(&folder.join("package.json"));
        let release = Release::from_version(manifest["fhirVersions"][0].as_str().unwrap());
        for builder in [
            Validator::builder().release(release.unwrap()),
            Validator::builder().definitions(folder),
        ] {
            for example in examples.iter().filter(|it| it["package"] == package) {
                let file = shared(&format!("reference/{}", example["file"].as_str().unwrap()));
                let profiles = example["profiles"].as_array().unwrap().iter();
                let profiles: Vec<_> = profiles.map(|it| it.as_str().unwrap()).collect();
                let report = validate(&builder, &file, &profiles).unwrap();
                if std::env::var_os("SHOW_REPORTS").is_some() {
                    println!("{}: {report}", file.display());
                }
                assert_eq!(
                    example["valid"],
                    report.is_valid(),
                    "{}: {report}",
                    file.display()
                );
                assert_eq!(report.checked_against()[..profiles.len()], profiles);
            }
        }
    }
}
