//! Small definitions, and the tables that they become.

mod discriminators;
mod elements;
mod terminology;

use fhir_profilegen_runtime::tables::{Element, Structure};
use serde_json::{Value, json};

use super::CORE;
use crate::fixtures::{profile, schema};

/// The same rules, given as a whole snapshot.
fn as_snapshot(mut profile: Value) -> Value {
    profile["snapshot"] = profile["differential"].take();
    profile.as_object_mut().unwrap().remove("differential");
    profile
}

/// The element at an id without the root's name. A reslice is written `agent:a:a/b`.
fn element(structure: &Structure, id: &str) -> &'static Element {
    id.split('.').fold(structure.root(), |parent, step| {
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
