//! Takes the Patient compartment from a release: its CompartmentDefinition, and the search
//! parameters whose expressions say where each resource refers to its patients.

use std::path::Path;

use anyhow::Context;
use serde_json::{Value, json};

use super::strip::{retain, text};
use crate::npm::{self, R4, R5, STU3, Source};

/// The files in `definitions/core/`, and what each is made from.
pub const FILES: [(&str, Source); 3] = [
    ("stu3-compartment.ndjson", STU3),
    ("r4-compartment.ndjson", R4),
    ("r5-compartment.ndjson", R5),
];

/// One resource a line: the definition, and then the parameters by URL.
pub fn lines(source: &Source, folder: Option<&Path>) -> anyhow::Result<String> {
    let is_wanted = |path: &str| {
        path == "package/CompartmentDefinition-patient.json"
            || path.starts_with("package/SearchParameter-")
                && !path.starts_with("package/SearchParameter-example")
    };
    let (definitions, mut parameters): (Vec<_>, Vec<_>) =
        npm::read(&source.tarball(folder)?, is_wanted)?
            .into_iter()
            .partition(|it| it["resourceType"] == "CompartmentDefinition");
    let definition = definitions.first().context("no Patient compartment")?;

    // Task, Device and a few more are outside the compartment, but have a parameter `patient`.
    parameters.retain(|it| it["code"] == "patient" || is_listed(it, definition));
    parameters.sort_by(|a, b| text(&a["url"]).cmp(text(&b["url"])));
    for parameter in &mut parameters {
        let kept = [
            "resourceType",
            "url",
            "code",
            "base",
            "expression",
            "target",
        ];
        retain(parameter, |key| kept.contains(&key));
    }
    let mut definition = json!({
        "resourceType": "CompartmentDefinition",
        "url": definition["url"],
        "code": definition["code"],
        "resource": definition["resource"],
    });
    for resource in super::strip::items(&mut definition, "/resource") {
        retain(resource, |key| matches!(key, "code" | "param"));
    }
    let resources = [definition].into_iter().chain(parameters);
    Ok(resources.map(|it| it.to_string() + "\n").collect())
}

fn is_listed(parameter: &Value, definition: &Value) -> bool {
    let has = |list: &Value, item: &Value| list.as_array().is_some_and(|it| it.contains(item));
    let mut resources = definition["resource"].as_array().into_iter().flatten();
    resources
        .any(|it| has(&parameter["base"], &it["code"]) && has(&it["param"], &parameter["code"]))
}
