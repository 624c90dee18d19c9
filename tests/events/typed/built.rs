//! The built events are valid, and fill every slice that the definitions have.

use std::collections::BTreeSet;
use std::sync::Arc;

use fhir_audit_events_tests::{PROFILES, built};
use fhir_profilegen_compiler::load::Library;
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_definitions::{Kind, packages};
use fhir_profilegen_runtime::engine::{self, SliceLog};
use fhir_profilegen_runtime::json::{Node, Tape};
use fhir_profilegen_runtime::tables::Element;

#[test]
fn every_profile_of_the_guides_has_a_type_and_a_built_event() {
    let guides = packages().iter().filter(|package| !package.is_core());
    let defined: BTreeSet<_> = (guides.flat_map(|guide| guide.entries()))
        .filter(|entry| entry.kind == Kind::StructureDefinition)
        .filter(|entry| crate::parse(&entry.json())["type"] == "AuditEvent")
        .map(|entry| entry.url)
        .collect();
    assert_eq!(defined.len(), 23);
    assert_eq!(defined, PROFILES.iter().map(|it| it.url).collect());
    let events = built::all().unwrap();
    assert_eq!(defined, events.iter().map(|it| it.profile().url).collect());
}

#[test]
fn each_built_event_validates_and_reads_back_equal() {
    for event in built::all().unwrap() {
        let (profile, json) = (event.profile(), event.json());
        let report = (profile.validate_json)(json.as_bytes());
        assert!(report.is_valid(), "{report}");
        assert_eq!(crate::parse(&json)["meta"]["profile"][0], profile.url);
        assert!(event.equals(&json).unwrap(), "{json}");
        let read = (profile.from_json)(json.as_bytes()).unwrap();
        assert_eq!(read.rebuilt().unwrap(), json);
    }
}

/// The tables here are compiled from the definitions, apart from the generated ones.
#[test]
fn every_slice_that_a_valid_event_can_hold_is_built() {
    let library = Arc::new(Library::built_in());
    let mut schemas = Vec::new();
    let mut count = 0;
    for event in built::all().unwrap() {
        let (profile, json) = (event.profile(), event.json());
        let release = (profile.validate_json)(json.as_bytes()).release();
        if !schemas.iter().any(|&(known, _)| known == release) {
            schemas.push((release, Schema::new(Arc::clone(&library), release)));
        }
        let &(_, schema) = schemas.iter().find(|it| it.0 == release).unwrap();
        let structure = schema.compile(profile.url).unwrap();
        let mut possible = BTreeSet::new();
        slices_below(structure.root(), "AuditEvent", &mut possible);

        let (tape, mut log) = (Tape::parse(&json).unwrap(), SliceLog::default());
        let report = engine::validate(tape.root(), schema, &[structure], Some(&mut log));
        assert!(report.is_valid(), "{report}");
        let mut filled = BTreeSet::new();
        filled_below(tape.root(), "AuditEvent", &log, &mut filled);
        let missing: Vec<_> = possible.difference(&filled).collect();
        assert!(missing.is_empty(), "{}: {missing:#?}", profile.url);
        count += possible.len();
    }
    assert!(count > 100, "the walk found only {count} slices");
}

/// Collects the ids of the slices below an element, those inside its extensions' definitions too.
fn slices_below(element: &Element, id: &str, ids: &mut BTreeSet<String>) {
    let mut children = element.children;
    if let ([], [sole]) = (children, element.types)
        && let [profile] = sole.profiles
    {
        children = profile.get().unwrap().root().children;
    }
    for child in children.iter().filter(|child| child.max > 0) {
        slices_of(child, id, ids);
        slices_below(child, &format!("{id}.{}", child.name), ids);
    }
}

fn slices_of(element: &Element, parent_id: &str, ids: &mut BTreeSet<String>) {
    let slices = element.slicing.map_or(&[][..], |slicing| slicing.slices);
    let required: u32 = slices.iter().map(|slice| slice.element.min).sum();
    for slice in slices {
        let taken_by_others = required - slice.element.min;
        if slice.element.max == 0 || taken_by_others >= element.max {
            continue;
        }
        // A type slice is named after its JSON key.
        let key = if element.is_choice {
            slice.name
        } else {
            element.name
        };
        let id = format!("{parent_id}.{key}:{}", slice.name);
        slices_of(slice.element, parent_id, ids);
        slices_below(slice.element, &id, ids);
        ids.insert(id);
    }
}

fn filled_below(object: Node, id: &str, log: &SliceLog, ids: &mut BTreeSet<String>) {
    for (key, value) in object.members() {
        for item in value.one_or_many() {
            let mut item_id = format!("{id}.{key}");
            for name in log.slices_at(item.offset()) {
                item_id = format!("{id}.{key}:{name}");
                ids.insert(item_id.clone());
            }
            filled_below(item, &item_id, log, ids);
        }
    }
}
