//! Lint finds the guides' known faults in the publishers' own files, and nothing in sound profiles.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use fhir_profilegen_compiler::lint;
use fhir_profilegen_compiler::load::{Library, Source};
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_definitions::{Kind, packages};
use fhir_profilegen_runtime::Release;
use profilegen_tests::{entries, shared};

/// A line for each finding in a package: the definition's id, the element and the kind.
fn findings_in(path: PathBuf) -> Vec<String> {
    let library = Arc::new(Library::load(&[Source::from(path)], None).unwrap());
    let definitions = library.own_structures();
    let schema = Schema::new(library, definitions[0].release);
    let mut lines = Vec::new();
    for definition in definitions {
        let structure = schema.compile(&definition.canonical()).unwrap();
        for lint::Finding { kind, warning } in lint::check(schema, structure) {
            let element = warning.element().unwrap();
            lines.push(format!("{} {element} {}", definition.id, kind.as_str()));
        }
    }
    lines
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

/// The definitions that HL7 published with a mistake.
const FAULTS_OF_CORE: &[&str] = &[
    // The coding that holds each component's code is optional.
    "STU3 bp ambiguous-slices",
    // The discriminator lacks `resolve()`, and three required slices share a max of 1.
    "STU3 lipidprofile ambiguous-slices",
    "STU3 lipidprofile impossible-cardinality",
    // `revision` forbids the extensions that it requires.
    "R4 codesystem-history impossible-cardinality",
    // `bundle` is fixed in place of `batch`.
    "R5 batch-bundle code-outside-binding",
    // Two slices name the same extension.
    "R5 publishablevalueset ambiguous-slices",
    // The nested extensions fix no `url`.
    "R4 quantity-confidenceInterval ambiguous-slices",
    "R5 quantity-confidenceInterval ambiguous-slices",
    // `other` allows the mode that `operationOutcome` fixes.
    "R5 search-set-bundle ambiguous-slices",
    // The discriminator names a child that an entry does not have.
    "R5 subscription-notification-bundle ambiguous-slices",
];

#[test]
fn core_has_only_its_known_faults() {
    let library = Arc::new(Library::built_in());
    let mut found = BTreeSet::new();
    for core in packages().iter().filter(|package| package.is_core()) {
        let release = Release::from_version(core.fhir_version()).unwrap();
        let schema = Schema::new(library.clone(), release);
        for entry in core
            .entries()
            .filter(|it| it.kind == Kind::StructureDefinition)
        {
            for finding in lint::check(schema, schema.compile(entry.url).unwrap()) {
                found.insert(format!("{release} {} {}", entry.id, finding.kind.as_str()));
            }
        }
    }
    assert_eq!(
        found,
        FAULTS_OF_CORE.iter().map(|it| it.to_string()).collect()
    );
}
