//! The engine's verdicts against those of HL7's reference validator, and on the guides' examples.

use std::path::Path;
use std::sync::Arc;

use fhir_profilegen_compiler::load::{Library, Source};
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_runtime::{Release, Report, engine};
use profilegen_tests::{entries, read_json, shared};

/// The cases whose verdict is not the reference's, each with the reason.
const DISAGREEMENTS: &[(&str, &str)] = &[];

fn validate(schema: &'static Schema, file: &Path, profiles: &[&str]) -> Result<Report, String> {
    let profiles = profiles.iter().map(|url| schema.compile(url));
    let profiles: Vec<_> = profiles
        .collect::<Result<_, _>>()
        .map_err(|it| it.to_string())?;
    Ok(engine::validate_bytes(
        &std::fs::read(file).unwrap(),
        schema,
        &profiles,
    ))
}

#[test]
fn gives_the_reference_validators_verdicts() {
    let built_in = Arc::new(Library::built_in());
    let cores: Vec<_> = (Release::ALL.iter())
        .map(|&it| Schema::new(built_in.clone(), it))
        .collect();
    let cases = entries(&shared("conformance/validator"));
    let (mut agreed, mut surprises) = (0, Vec::new());
    for folder in &cases {
        let name = folder.file_name().unwrap().to_str().unwrap();
        let case = read_json(&folder.join("case.json"));
        let index = ["stu3", "r4", "r5"]
            .iter()
            .position(|it| case["fhir"] == *it)
            .unwrap();
        let release = Release::ALL[index];
        let definitions = folder.join("definitions");
        let schema = match definitions.exists() {
            true => Library::load(&[Source::from(definitions)], Some(release))
                .map(|it| Schema::new(Arc::new(it), release)),
            false => Ok(cores[index]),
        };
        let profiles = Vec::from_iter(case["profile"].as_str());
        let report = (schema.map_err(|it| it.to_string()))
            .and_then(|schema| validate(schema, &folder.join("instance.json"), &profiles));

        let agrees = report
            .as_ref()
            .is_ok_and(|it| case["valid"] == it.is_valid());
        agreed += usize::from(agrees);
        let text = report.map_or_else(|error| error, |report| report.to_string());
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

    let built_in = Arc::new(Library::built_in());
    for package in packages {
        let folder = shared(&format!("reference/{package}/package"));
        let published = Arc::new(Library::load(&[Source::from(folder)], None).unwrap());
        let release = published.release().unwrap();
        for schema in [
            Schema::new(built_in.clone(), release),
            Schema::new(published, release),
        ] {
            for example in examples.iter().filter(|it| it["package"] == package) {
                let file = shared(&format!("reference/{}", example["file"].as_str().unwrap()));
                let profiles = example["profiles"].as_array().unwrap().iter();
                let profiles: Vec<_> = profiles.map(|it| it.as_str().unwrap()).collect();
                let report = validate(schema, &file, &profiles).unwrap();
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
