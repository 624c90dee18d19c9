//! Lint finds the guides' known faults in the publishers' own files, and nothing in sound profiles.

use std::path::PathBuf;
use std::sync::Arc;

use fhir_profilegen::load::{Library, Source};
use fhir_profilegen::schema::Schema;
use fhir_profilegen::{Release, lint};
use fhir_profilegen_definitions::{Kind, packages};
use profilegen_tests::{entries, shared};

/// A line for each finding: the definition's id, the element and the kind.
fn findings(schema: &'static Schema, canonical: &str) -> Vec<String> {
    let structure = schema.compile(canonical).unwrap();
    let id = &schema.definition(structure).id;
    let line = |it: &lint::Finding| {
        format!(
            "{id} {} {}",
            it.warning.element().unwrap(),
            it.kind.as_str()
        )
    };
    lint::check(schema, structure).iter().map(line).collect()
}

fn findings_in(path: PathBuf) -> Vec<String> {
    let library = Arc::new(Library::load(&[Source::from(path)], None).unwrap());
    let definitions = library.own_structures();
    let schema = Schema::new(library, definitions[0].release);
    definitions
        .iter()
        .flat_map(|it| findings(schema, &it.canonical()))
        .collect()
}

#[test]
fn hira_has_misspelled_systems_an_unknown_code_and_overlapping_entities() {
    assert_eq!(
        findings_in(shared("reference/tewhatuora.auditevents/package")),
        [
            "hira-audit-event AuditEvent.agent:slf.role near-miss-system",
            "hira-audit-event AuditEvent.agent:slf.role unknown-code",
            "hira-audit-event AuditEvent.agent:dlg.role near-miss-system",
            "hira-audit-event AuditEvent.agent:delegatee.role near-miss-system",
            "hira-audit-event AuditEvent.agent:healthworkforce.role near-miss-system",
            "hira-audit-event AuditEvent.entity:dataSubject ambiguous-slices",
        ]
    );
}

#[test]
fn balp_has_one_slice_that_no_event_can_hold() {
    for package in ["ihe.iti.balp/package", "ihe.iti.balp-1.1.4.tgz"] {
        assert_eq!(
            findings_in(shared(&format!("reference/{package}"))),
            ["IHE.IUA.71 AuditEvent.entity:token-response unusable-slice"],
        );
    }
}

#[test]
fn zorgviewer_and_uz_core_are_sound() {
    for package in ["hl7.fhir.nl.zorgviewer", "uz.dhp.core"] {
        let findings = findings_in(shared(&format!("reference/{package}/package")));
        assert_eq!(findings, [""; 0]);
    }
}

#[test]
fn other_publishers_profiles_raise_no_false_alarm() {
    let folders = entries(&shared("wild"))
        .into_iter()
        .map(|it| it.join("definitions"));
    let findings: Vec<String> = folders
        .filter(|it| it.is_dir())
        .flat_map(findings_in)
        .collect();
    assert_eq!(findings, [""; 0]);
}

#[test]
fn core_raises_no_false_alarm() {
    let library = Arc::new(Library::built_in());
    let mut found = Vec::new();
    for core in packages().iter().filter(|package| package.is_core()) {
        let release = Release::from_version(core.fhir_version()).unwrap();
        let schema = Schema::new(library.clone(), release);
        for entry in core
            .entries()
            .filter(|it| it.kind == Kind::StructureDefinition)
        {
            if !entry.json().contains(r#""kind":"logical""#) {
                let lines = findings(schema, entry.url).into_iter();
                found.extend(lines.map(|line| format!("{release} {line}")));
            }
        }
    }
    assert_eq!(found, [""; 0]);
}
