//! What is generated from a package does not change with what else is installed.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::*;

fn install(sandbox: &Sandbox, id: &str, dependencies: Value, definitions: &[Value]) {
    let (name, version) = id.split_once('#').unwrap();
    let manifest = json!({
        "name": name, "version": version, "fhirVersions": ["4.0.1"], "dependencies": dependencies,
    });
    let folder = format!("home/.fhir/packages/{id}/package");
    sandbox.write(&format!("{folder}/package.json"), manifest.to_string());
    for (index, definition) in definitions.iter().enumerate() {
        sandbox.write(&format!("{folder}/{index}.json"), definition.to_string());
    }
}

/// Generates the package `ward#1.0.0` into `out`, with a home folder in the sandbox.
fn generate(sandbox: &Sandbox, flags: &str) -> Run {
    let words = format!("generate --definitions home/.fhir/packages/ward#1.0.0 --out out {flags}");
    let home = ["HOME", "USERPROFILE"].map(|name| (name, sandbox.path("home")));
    Run::of(sandbox.command(&words).envs(home))
}

fn output(sandbox: &Sandbox) -> String {
    let files = fs::read_dir(sandbox.path("out")).unwrap();
    let mut files = Vec::from_iter(files.map(|it| it.unwrap().path()));
    files.sort();
    (files.iter().map(|it| fs::read_to_string(it).unwrap())).collect()
}

fn stating(element: Value) -> Value {
    let mut profile = profile();
    profile["differential"]["element"] = json!([element]);
    profile
}

#[test]
fn an_installed_placeholder_for_dicom_changes_nothing() {
    let binding = json!({"strength": "required", "valueSet": "http://hl7.org/fhir/ValueSet/audit-event-type"});
    let bound = stating(json!({"path": "AuditEvent.type", "binding": binding}));
    let dicom = json!({
        "resourceType": "CodeSystem", "content": "not-present", "version": "3.0.0",
        "url": "http://dicom.nema.org/resources/ontology/DCM",
    });
    let sandbox = Sandbox::new();
    install(
        &sandbox,
        "ward#1.0.0",
        json!({"hl7.terminology": "5.0.0"}),
        &[bound],
    );
    install(&sandbox, "hl7.terminology#5.0.0", json!({}), &[dicom]);
    (generate(&sandbox, "--no-package-cache").exits(0)).complains("hl7.terminology#5.0.0");
    let without = output(&sandbox);
    assert!(without.contains("ApplicationActivity"));
    assert_eq!(generate(&sandbox, "").exits(0).stderr, "");
    assert!(output(&sandbox) == without);
}

#[test]
fn a_dependency_derives_from_the_version_that_it_pins() {
    let derived = |name: &str, base: &str| {
        let mut profile = stating(json!({"path": "AuditEvent.outcome", "max": "0"}));
        (profile["url"], profile["name"]) = (format!("urn:{name}").into(), name.into());
        profile["baseDefinition"] = base.into();
        profile
    };
    let requiring = |name: &str| stating(json!({"path": format!("AuditEvent.{name}"), "min": 1}));
    let sandbox = Sandbox::new();
    let dependencies = json!({"middle": "1.0.0", "base": "2.0.0"});
    install(
        &sandbox,
        "ward#1.0.0",
        dependencies,
        &[derived("Own", "urn:Middle")],
    );
    install(
        &sandbox,
        "middle#1.0.0",
        json!({"base": "1.0.0"}),
        &[derived("Middle", WARD_READ)],
    );
    install(
        &sandbox,
        "base#1.0.0",
        json!({}),
        &[requiring("source.site")],
    );
    install(&sandbox, "base#2.0.0", json!({}), &[requiring("period")]);
    generate(&sandbox, "").exits(0);
    assert!(output(&sandbox).contains("use super::ward_read_v100::{Source"));
}

#[test]
fn an_error_names_the_dependencies_that_are_missing() {
    let sandbox = Sandbox::new();
    let broken = stating(json!({"path": "AuditEvent.colour", "min": 1}));
    install(
        &sandbox,
        "ward#1.0.0",
        json!({"ihe.iti.balp": "1.9.0"}),
        &[broken],
    );
    (generate(&sandbox, "").exits(2)).complains("not at hand: ihe.iti.balp#1.9.0");
}
