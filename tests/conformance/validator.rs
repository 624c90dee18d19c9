//! The `Validator`'s verdicts against those of HL7's reference validator, and on the guides' examples.

use std::path::Path;

use fhir_profilegen_validator::{Builder, Error, Release, Report, Validator};
use profilegen_tests::{entries, read_json, shared};

/// The cases whose verdict is not the reference's, each with the reason.
const DISAGREEMENTS: &[(&str, &str)] = &[];

fn validate(builder: &Builder, file: &Path, profiles: &[&str]) -> Result<Report, Error> {
    let builder = profiles
        .iter()
        .copied()
        .fold(builder.clone(), Builder::profile);
    Ok(builder.build()?.validate(std::fs::read(file).unwrap()))
}

#[test]
fn gives_the_reference_validators_verdicts() {
    let cases = entries(&shared("conformance/validator"));
    let (mut agreed, mut surprises) = (0, Vec::new());
    for folder in &cases {
        let name = folder.file_name().unwrap().to_str().unwrap();
        let case = read_json(&folder.join("case.json"));
        let index = ["stu3", "r4", "r5"]
            .iter()
            .position(|it| case["fhir"] == *it)
            .unwrap();
        let mut builder = Validator::builder().release(Release::ALL[index]);
        if folder.join("definitions").exists() {
            builder = builder.definitions(folder.join("definitions"));
        }
        let profiles = Vec::from_iter(case["profile"].as_str());
        let report = validate(&builder, &folder.join("instance.json"), &profiles);

        let agrees = report
            .as_ref()
            .is_ok_and(|it| case["valid"] == it.is_valid());
        agreed += usize::from(agrees);
        let text = report.map_or_else(|error| error.to_string(), |report| report.to_string());
        if std::env::var_os("SHOW_REPORTS").is_some() {
            println!("{name}: {text}");
        }
        if agrees == DISAGREEMENTS.iter().any(|it| it.0 == name) {
            surprises.push(format!(
                "{name}: the reference's errors are {}\n{text}",
                case["errors"]
            ));
        }
    }
    println!(
        "validator: {agreed} of {} cases get the reference's verdict",
        cases.len()
    );
    assert!(
        surprises.is_empty(),
        "cases that changed sides:\n{}",
        surprises.join("\n\n")
    );
    assert!(agreed * 100 >= cases.len() * 97 && agreed > 0);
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
