//! The built-in guides state the same rules as the publishers' packages: no more and no fewer.
//!
//! Everything but prose and publishing details is compared, so a rule of a kind that nobody thought
//! of still counts.

use std::collections::BTreeMap;
use std::path::PathBuf;

use fhir_profilegen_definitions::{Package, packages};
use profilegen_tests::{entries, read_json, shared};
use serde_json::Value;

/// The snapshot follows from the differential, and has a suite of its own.
const NOT_RULES: &[&str] = &[
    "contact",
    "date",
    "description",
    "identifier",
    "mapping",
    "meta",
    "publisher",
    "purpose",
    "snapshot",
    "title",
];

fn guides() -> impl Iterator<Item = &'static Package> {
    packages().iter().filter(|package| !package.is_core())
}

fn remove(object: Option<&mut Value>, keys: &[&str]) {
    if let Some(Value::Object(members)) = object {
        members.retain(|key, _| !keys.contains(&key.as_str()));
    }
}

fn items<'a>(owner: &'a mut Value, pointer: &str) -> &'a mut [Value] {
    let array = owner.pointer_mut(pointer).and_then(Value::as_array_mut);
    array.map_or(&mut [], Vec::as_mut_slice)
}

fn remove_concept_prose(parent: &mut Value) {
    for concept in items(parent, "/concept") {
        remove(Some(concept), &["definition"]);
        remove_concept_prose(concept);
    }
}

fn rules(mut definition: Value) -> Value {
    remove(Some(&mut definition), NOT_RULES);
    remove_concept_prose(&mut definition);
    for element in items(&mut definition, "/differential/element") {
        remove(Some(element), &["short", "definition", "comment"]);
        remove(element.get_mut("slicing"), &["description"]);
        for invariant in items(element, "/constraint") {
            remove(Some(invariant), &["human"]);
        }
    }
    definition
}

/// The folder of the publisher's package with the guide's name and version.
fn folder_of(guide: &Package) -> PathBuf {
    let folders = ["reference", "reference/newer"];
    let folders = folders.map(|it| shared(it).join(guide.name()).join("package"));
    let has_version =
        |it: &PathBuf| read_json(&it.join("package.json"))["version"] == guide.version();
    folders.into_iter().find(has_version).unwrap()
}

/// The publisher's definitions by URL, with what they leave unsaid taken from their package.
fn published(guide: &Package) -> BTreeMap<String, Value> {
    let mut definitions = BTreeMap::new();
    for path in entries(&folder_of(guide)) {
        if path.is_file() && !path.ends_with("package.json") {
            let mut definition = read_json(&path);
            let url = definition["url"].as_str().unwrap().to_owned();
            let mut defaults = vec![
                ("version", guide.version()),
                ("id", url.rsplit('/').next().unwrap()),
            ];
            if definition["resourceType"] == "StructureDefinition" {
                defaults.push(("fhirVersion", guide.fhir_version()));
            }
            for (key, default) in defaults {
                definition
                    .as_object_mut()
                    .unwrap()
                    .entry(key)
                    .or_insert(default.into());
            }
            definitions.insert(url, definition);
        }
    }
    definitions
}

#[test]
fn the_guides_are_the_publishers_packages() {
    let folders = entries(&shared("reference"))
        .into_iter()
        .filter(|it| it.join("package").is_dir())
        .chain([shared("reference/newer/hl7.fhir.nl.zorgviewer")]);
    let manifests = folders.map(|folder| read_json(&folder.join("package/package.json")));
    let mut published: Vec<Value> = manifests
        .map(|it| serde_json::json!([it["name"], it["version"], it["fhirVersions"][0]]))
        .collect();
    let mut built_in: Vec<Value> = guides()
        .map(|it| [it.name(), it.version(), it.fhir_version()].into())
        .collect();
    published.sort_by_key(Value::to_string);
    built_in.sort_by_key(Value::to_string);
    assert_eq!(built_in, published);
}

#[test]
fn each_guide_holds_its_publishers_rules_and_no_others() {
    for guide in guides() {
        let mut published = published(guide);
        for entry in guide.entries() {
            let theirs = published.remove(entry.url);
            let theirs = theirs.unwrap_or_else(|| panic!("{entry:?} is not published"));
            let ours = serde_json::from_str(&entry.json()).unwrap();
            assert_eq!(rules(ours), rules(theirs), "{entry:?}");
        }
        let missing = Vec::from_iter(published.keys());
        assert!(missing.is_empty(), "{guide:?} lacks {missing:?}");
    }
}
