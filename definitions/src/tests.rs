//! What the committed digest and guides must hold.

use std::path::Path;

use serde_json::Value;

use crate::{Kind, Package, packages};

const DICOM: &str = "http://dicom.nema.org/resources/ontology/DCM";
const ACT_REASON: &str = "http://terminology.hl7.org/CodeSystem/v3-ActReason";

fn core(version: &str) -> &'static Package {
    let mut all = packages().iter();
    all.find(|it| it.is_core() && it.version() == version)
        .unwrap()
}

fn json(package: &Package, kind: Kind, canonical: &str) -> Value {
    serde_json::from_str(&package.find(kind, canonical).unwrap().json()).unwrap()
}

#[test]
fn every_entry_is_found_by_its_canonical_and_describes_its_json() {
    for package in packages() {
        for entry in package.entries() {
            let json = json(
                package,
                entry.kind,
                &format!("{}|{}", entry.url, entry.version),
            );
            let text = |key: &str| json[key].as_str().unwrap_or_default();
            assert_eq!(
                Kind::from_resource_type(text("resourceType")),
                Some(entry.kind)
            );
            assert_eq!([text("url"), text("version")], [entry.url, entry.version]);
            assert!(
                text("content") != "complete" || json["concept"].is_array(),
                "{entry:?}"
            );
        }
    }
}

#[test]
fn what_is_not_there_is_not_found() {
    let patient = "http://hl7.org/fhir/StructureDefinition/Patient";
    let r4 = core("4.0.1");
    assert!(r4.find(Kind::ValueSet, patient).is_none());
    let (short, versioned) = (&patient[..patient.len() - 1], format!("{patient}|5.0.0"));
    for canonical in ["", "!", "~", "é\t\n", short, &versioned] {
        assert!(
            r4.find(Kind::StructureDefinition, canonical).is_none(),
            "{canonical}"
        );
    }
}

#[test]
fn r4_prefers_hl7_terminology_and_keeps_its_own_version() {
    let versions = core("4.0.1").versions(Kind::CodeSystem, ACT_REASON);
    let versions: Vec<&str> = versions.map(|entry| entry.version).collect();
    assert_eq!(versions, ["3.1.0", "2018-08-12"]);
}

#[test]
fn r5_has_the_extension_pack_and_a_fragment_of_dicom() {
    let url = "http://hl7.org/fhir/StructureDefinition/data-absent-reason";
    assert_eq!(
        json(core("5.0.0"), Kind::StructureDefinition, url)["fhirVersion"],
        "5.0.0"
    );
    assert_eq!(
        json(core("5.0.0"), Kind::CodeSystem, DICOM)["content"],
        "fragment"
    );
    assert_eq!(
        json(core("4.0.1"), Kind::CodeSystem, DICOM)["content"],
        "complete"
    );
}

#[test]
fn every_file_of_the_guides_is_compiled_in() {
    let mut on_disk = Vec::new();
    for guide in Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("guides")
        .read_dir()
        .unwrap()
    {
        let files = guide.unwrap().path().read_dir().unwrap();
        let paths = files.map(|file| file.unwrap().path());
        let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "json"));
        on_disk.extend(paths.map(|path| std::fs::read_to_string(path).unwrap()));
    }
    let guides = packages().iter().filter(|package| !package.is_core());
    let entries = guides.flat_map(Package::entries);
    let mut compiled: Vec<String> = entries.map(|entry| entry.json().into_owned()).collect();
    on_disk.sort();
    compiled.sort();
    assert!(on_disk == compiled, "list each file in src/guides.rs");
}

#[test]
fn what_is_only_for_validation_has_a_url_of_its_own() {
    for package in packages().iter().filter(|it| it.is_core()) {
        assert!(package.is_only_for_validation("urn:iso:std:iso:3166"));
        let entries = package.entries();
        for entry in entries.filter(|it| package.is_only_for_validation(it.url)) {
            assert_eq!(
                package.versions(entry.kind, entry.url).count(),
                1,
                "{entry:?}"
            );
        }
    }
}
