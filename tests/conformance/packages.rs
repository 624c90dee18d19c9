//! Published packages: the `Validator`'s verdicts on the guides' examples, and the extension pack.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;

use fhir_profilegen_compiler::load::{Library, Source};
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_validator::{Release, Validator};
use flate2::read::GzDecoder;
use profilegen_tests::{read_json, shared};
use serde_json::{Value, json};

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

/// The extensions on an ElementDefinition that describe it, steer a form or a tool, or bind an
/// application. An instance cannot break them.
const WITHOUT_A_RULE: &str = "cqf-shouldTraceDependency designNote elementdefinition-defaulttype \
    elementdefinition-identifier elementdefinition-namespace elementdefinition-question \
    elementdefinition-translatable entryFormat obligation preferredTerminologyServer \
    questionnaire-baseType questionnaire-choiceOrientation questionnaire-displayCategory \
    questionnaire-hidden questionnaire-itemControl questionnaire-sliderStepValue \
    questionnaire-supportLink questionnaire-unit structuredefinition-display-hint \
    structuredefinition-explicit-type-name structuredefinition-normative-version \
    structuredefinition-standards-status";

#[test]
fn every_extension_that_states_a_rule_on_an_element_reaches_its_table() {
    let mut silent = Vec::new();
    for json in files_of("hl7.fhir.uv.extensions.r4#5.3.0.tgz").values() {
        let definition: Value = serde_json::from_slice(json).unwrap_or_default();
        let mut contexts = definition["context"].as_array().into_iter().flatten();
        if !contexts.any(|it| it["expression"] == "ElementDefinition") {
            continue;
        }
        let extension = json!({"url": definition["url"], "valueString": "1"});
        let profile = json!({
            "resourceType": "StructureDefinition", "url": "urn:p", "kind": "resource",
            "type": "Basic", "derivation": "constraint",
            "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Basic",
            "differential": {"element": [{"path": "Basic.code", "extension": [extension]}]},
        });
        let (name, bytes) = ("p.json".into(), profile.to_string().into());
        let library = Library::load(&[Source::Bytes { name, bytes }], Some(Release::R4)).unwrap();
        let table = Schema::new(library.into(), Release::R4)
            .compile("urn:p")
            .unwrap();
        if table
            .root()
            .children
            .iter()
            .all(|it| it.restrictions.is_empty())
        {
            silent.push(definition["id"].as_str().unwrap().to_owned());
        }
    }
    silent.sort();
    assert_eq!(silent, Vec::from_iter(WITHOUT_A_RULE.split(' ')));
}
