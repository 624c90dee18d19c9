//! Small differentials over R4's core, and what becomes of them.

mod mutations;
mod refusals;
mod rules;
mod type_profiles;

use serde_json::{Value, json};

use super::*;
use crate::load::Source;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition";

/// The profile `urn:{name}` of `base`, which is a core type or a URL. An element is given by its id,
/// from which its path and slice name follow.
fn profile(name: &str, base: &str, elements: Value) -> Value {
    let mut elements = elements.as_array().unwrap().clone();
    for element in elements.iter_mut().filter(|it| it.get("path").is_none()) {
        let id = element["id"].as_str().unwrap().to_owned();
        let names: Vec<&str> = id
            .split('.')
            .map(|it| it.split(':').next().unwrap())
            .collect();
        element["path"] = names.join(".").into();
        if let Some((_, slice)) = id.rsplit('.').next().unwrap().split_once(':') {
            element["sliceName"] = slice.into();
        }
    }
    let (type_name, base) = match base.contains(':') {
        true => (
            elements[0]["path"]
                .as_str()
                .unwrap()
                .split('.')
                .next()
                .unwrap(),
            base.into(),
        ),
        false => (base, format!("{CORE}/{base}")),
    };
    json!({
        "resourceType": "StructureDefinition", "url": format!("urn:{name}"), "fhirVersion": "4.0.1", "kind": "resource",
        "type": type_name, "baseDefinition": base, "derivation": "constraint", "differential": {"element": elements},
    })
}

fn snapshots(definitions: &[Value]) -> Result<Snapshots, Error> {
    let source = |json: &Value| Source::Bytes {
        name: format!(
            "{}.json",
            json["url"].as_str().unwrap_or_default().replace("urn:", "")
        )
        .into(),
        bytes: json.to_string().into(),
    };
    let library = Library::load(&definitions.iter().map(source).collect::<Vec<_>>(), None)?;
    Ok(Snapshots::new(library.into()))
}

/// The snapshot of `urn:p`.
fn generate(definitions: &[Value]) -> Result<Arc<Snapshot>, Error> {
    snapshots(definitions)?.of(Release::R4, "urn:p")
}

fn print(definitions: &[Value], sort: bool) -> Result<Value, Error> {
    let snapshots = snapshots(definitions)?;
    let (text, _) = snapshots.print(&snapshots.library.find_profile("urn:p", None)?, sort)?;
    Ok(serde_json::from_str(&text).unwrap())
}

fn slicing(path: &str, rules: &str) -> Value {
    json!({"discriminator": [{"type": "value", "path": path}], "rules": rules})
}

impl Snapshot {
    #[track_caller]
    fn element(&self, id: &str) -> &ElementDefinition {
        self.elements.iter().find(|it| it.id == id).expect(id)
    }
}
