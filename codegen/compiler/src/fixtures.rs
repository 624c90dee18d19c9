//! Small definitions for tests, and the tables that they become.

use std::sync::Arc;

use serde_json::{Value, json};

use crate::Release;
use crate::load::{Library, Source};
use crate::schema::{CORE, Schema};

/// A profile of `type_name`. `rules` has the rules of each element by its id, less the root's name.
pub fn profile(url: &str, type_name: &str, rules: &[(&str, Value)]) -> Value {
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

/// The schema of `definitions`, which are named `0.json`, `1.json` and so on.
pub fn schema(release: Release, definitions: &[Value]) -> &'static Schema {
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
