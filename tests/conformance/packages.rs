//! The `Validator`'s verdicts on the examples of published guides, loaded from their packages.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;

use fhir_profilegen_validator::Validator;
use flate2::read::GzDecoder;
use profilegen_tests::{read_json, shared};

use crate::tally::{Tally, release_of};

/// The files of a package, by their paths in it.
fn files_of(package: &str) -> HashMap<String, Vec<u8>> {
    let tarball = File::open(shared(&format!("packages/{package}"))).unwrap();
    let mut archive = tar::Archive::new(GzDecoder::new(tarball));
    let files = archive.entries().unwrap().map(|entry| {
        let (mut entry, mut bytes) = (entry.unwrap(), Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        (String::from_utf8_lossy(&entry.path_bytes()).into(), bytes)
    });
    files.collect()
}

#[test]
fn gives_the_examples_of_published_guides_their_verdicts() {
    let index = read_json(&shared("packages/index.json"));
    let mut tally = Tally::new("packages", &[]);
    for guide in index["guides"].as_array().unwrap() {
        let package = guide["file"].as_str().unwrap();
        let dependencies = guide["dependencies"].as_array().into_iter().flatten();
        let packages = dependencies.map(|it| it.as_str().unwrap()).chain([package]);
        let builder = Validator::builder()
            .no_package_cache()
            .release(release_of(guide));
        let builder = packages.fold(builder, |builder, name| {
            builder.definitions(shared(&format!("packages/{name}")))
        });
        let (validator, files) = (builder.build().unwrap(), files_of(package));
        for example in guide["examples"].as_array().unwrap() {
            let path = example["path"].as_str().unwrap();
            let validator = validator.with_profiles(example["profile"].as_str());
            let report = validator.map(|it| it.validate(&files[path]));
            tally.add(&format!("{package}/{path}"), example, report);
        }
    }
    tally.finish();
}
