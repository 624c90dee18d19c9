//! Writes the middleware's table of where resources refer to patients, from the digest.
//!
//! The three releases share one table. An element that a server's release lacks is never found, so
//! the middleware need not be told the release.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write as _;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::digest::compartment::FILES;
use crate::repository;

const TABLE: &str = "middleware/src/layer/compartment/table.rs";

const HEADER: &str = "\
//! Written by `cargo xtask codegen` from the Patient compartments of STU3, R4 and R5. Do not edit it.

/// Sorted by name: a resource type, its elements that may refer to a patient, and its search
/// parameters that can name nothing but a patient.
pub(super) type Row = (&'static str, Names, Names);

type Names = &'static [&'static str];

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
";

#[derive(Deserialize)]
struct Compartment {
    resource: Vec<Member>,
}

#[derive(Deserialize)]
struct Member {
    code: String,
    #[serde(default)]
    param: Vec<String>,
}

#[derive(Deserialize)]
struct Parameter {
    code: String,
    base: Vec<String>,
    #[serde(default)]
    expression: String,
    #[serde(default)]
    target: Vec<String>,
}

#[derive(Default)]
struct Row {
    paths: BTreeSet<String>,
    /// Whether each can name nothing but a patient.
    parameters: BTreeMap<String, bool>,
}

/// Gives the file if it was out of date.
pub fn write(is_dry_run: bool) -> Result<Option<PathBuf>> {
    let (path, source) = (repository().join(TABLE), source()?);
    if fs::read_to_string(&path).is_ok_and(|committed| committed == source) {
        return Ok(None);
    }
    if !is_dry_run {
        fs::write(&path, source).with_context(|| format!("writing {TABLE}"))?;
    }
    Ok(Some(path))
}

fn source() -> Result<String> {
    let mut rows = BTreeMap::new();
    for (file, _) in FILES {
        let lines = fs::read_to_string(repository().join("definitions/core").join(file));
        (lines.map_err(Into::into))
            .and_then(|lines| add_release(&lines, &mut rows))
            .with_context(|| format!("reading definitions/core/{file}"))?;
    }
    let mut source = String::from(HEADER);
    for (name, Row { paths, parameters }) in rows {
        let paths = Vec::from_iter(paths);
        let certain = Vec::from_iter(parameters.keys().filter(|code| parameters[*code]));
        writeln!(source, "    ({name:?}, &{paths:?}, &{certain:?}),")?;
    }
    Ok(source + "];\n")
}

fn add_release(lines: &str, rows: &mut BTreeMap<String, Row>) -> Result<()> {
    let mut lines = lines.lines();
    let compartment: Compartment = serde_json::from_str(lines.next().unwrap_or_default())?;
    let parameters: Result<Vec<Parameter>, _> = lines.map(serde_json::from_str).collect();
    let parameters = parameters?;
    for member in compartment.resource {
        let row = rows.entry(member.code.clone()).or_default();
        for parameter in &parameters {
            let is_patient = parameter.code == "patient";
            let is_listed = is_patient || member.param.contains(&parameter.code);
            if is_listed && parameter.base.contains(&member.code) {
                row.paths
                    .extend(paths(&parameter.expression, &member.code)?);
                let is_certain = row.parameters.entry(parameter.code.clone()).or_insert(true);
                *is_certain &= is_patient || parameter.target == ["Patient"];
            }
        }
    }
    Ok(())
}

/// The paths below `resource_type` in a parameter's expression. Its tests of type are dropped, as
/// the middleware looks at what each reference points to.
fn paths(expression: &str, resource_type: &str) -> Result<Vec<String>> {
    let tests = [
        ".where(resolve() is Patient)",
        " as Reference",
        ".as(Reference)",
        ".ofType(Reference)",
        ".ofType(canonical)",
    ];
    let mut paths = Vec::new();
    for term in expression.split('|').map(str::trim) {
        let bare = term.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        let path = bare.unwrap_or(term).strip_prefix(resource_type);
        let Some(path) = path.and_then(|it| it.strip_prefix('.')) else {
            continue;
        };
        let path = tests
            .iter()
            .fold(path, |it, test| it.trim_end_matches(test));
        let is_plain = path
            .bytes()
            .all(|it| it.is_ascii_alphabetic() || it == b'.');
        ensure!(is_plain, "`{term}` is more than a path");
        paths.push(path.into());
    }
    Ok(paths)
}

#[test]
fn an_expression_gives_the_paths_of_one_type_or_is_refused() {
    let expression = "Task.for.where(resolve() is Patient) | TaskList.a | (Task.b.c as Reference)";
    assert_eq!(paths(expression, "Task").unwrap(), ["for", "b.c"]);
    assert!(paths("Task.for.where(display = 'a')", "Task").is_err());
}
