//! Small definitions, and the tables that they become.

mod discriminators;
mod elements;
mod terminology;

use std::sync::Arc;

use fhir_profilegen_runtime::tables::{Element, Structure};
use serde_json::{Value, json};

use super::{CORE, Schema};
use crate::Release;
use crate::load::{Library, Source};

/// A profile of `type_name`. `rules` has the rules of each element by its id, less the root's name.
pub(crate) fn profile(url: &str, type_name: &str, rules: &[(&str, Value)]) -> Value {
    let elements = rules.iter().map(|(id, rules)| {
        let id = format!("{type_name}.{id}");
        let id = id.trim_end_matches('.');
        let steps = id.split('.').map(|step| step.split(':').next().unwrap());
        let mut element = rules.clone();
        element["id"] = id.into();
        element["path"] = steps.collect::<Vec<_>>().join(".").into();
        if let Some((_, name)) = id.rsplit('.').next().unwrap().split_once(':') {
            element["sliceName"] = name.into();
        }
        element
    });
    json!({
        "resourceType": "StructureDefinition", "url": url, "name": "Test", "type": type_name,
        "kind": "complex-type", "abstract": false,
        "baseDefinition": format!("{CORE}{type_name}"), "derivation": "constraint",
        "differential": { "element": elements.collect::<Vec<_>>() },
    })
}

/// The same rules, given as a whole snapshot.
fn as_snapshot(mut profile: Value) -> Value {
    profile["snapshot"] = profile["differential"].take();
    profile.as_object_mut().unwrap().remove("differential");
    profile
}

pub(crate) fn schema(release: Release, definitions: &[Value]) -> &'static Schema {
    let sources = definitions
        .iter()
        .enumerate()
        .map(|(index, it)| Source::Bytes {
            name: format!("{index}.json").into(),
            bytes: it.to_string().into(),
        });
    let library = Library::load(&sources.collect::<Vec<_>>(), Some(release));
    Schema::new(Arc::new(library.unwrap()), release)
}

/// The element at an id without the root's name. A reslice is written `agent:a:a/b`.
fn element(structure: &Structure, id: &str) -> &'static Element {
    id.split('.').fold(structure.root, |parent, step| {
        let mut names = step.split(':');
        let name = names.next().unwrap();
        let child = parent.children.iter().find(|it| it.name == name);
        names.fold(*child.expect(step), |sliced, name| {
            let mut slices = sliced.slicing.expect(step).slices.iter();
            slices.find(|it| it.name == name).expect(step).element
        })
    })
}

fn sliced_by(discriminators: &[(&str, &str)]) -> Value {
    let discriminators = discriminators
        .iter()
        .map(|(kind, path)| json!({"type": kind, "path": path}));
    json!({"slicing": {"discriminator": discriminators.collect::<Vec<_>>(), "rules": "open"}})
}
