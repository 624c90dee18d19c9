//! Loading, seen from outside: files in, definitions or a message out.

mod reading;
mod resolution;
mod sources;

use serde_json::{Value, json};

use super::*;
use crate::Error;
use crate::Release::{self, R4, R5, Stu3};

const URL: &str = "http://example.org/p";

/// An R4 profile of Patient at [`URL`], with `changes`. A `null` removes a member.
fn profile(changes: Value) -> Value {
    let mut profile = json!({
        "resourceType": "StructureDefinition", "url": URL, "id": "p", "name": "P", "fhirVersion": "4.0.1",
        "kind": "resource", "type": "Patient", "derivation": "constraint",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
    });
    let members = profile.as_object_mut().unwrap();
    members.extend(changes.as_object().unwrap().clone());
    members.retain(|_, value| !value.is_null());
    profile
}

fn in_memory(name: &str, bytes: impl Into<Vec<u8>>) -> Source {
    Source::Bytes {
        name: name.into(),
        bytes: bytes.into(),
    }
}

/// Loads each value as the file `0.json`, `1.json` and so on.
fn load(files: &[Value]) -> Result<Library, Error> {
    let file =
        |(index, json): (usize, &Value)| in_memory(&format!("{index}.json"), json.to_string());
    Library::load(
        &files.iter().enumerate().map(file).collect::<Vec<_>>(),
        None,
    )
}

fn archive(files: &[(&str, Value)]) -> Vec<u8> {
    let gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut archive = tar::Builder::new(gzip);
    for (path, json) in files {
        let text = json.to_string();
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        archive
            .append_data(&mut header, path, text.as_bytes())
            .unwrap();
    }
    archive.into_inner().unwrap().finish().unwrap()
}

fn own_urls(library: &Library) -> Vec<String> {
    library
        .own_structures()
        .iter()
        .map(|it| it.canonical())
        .collect()
}

#[track_caller]
fn assert_mentions(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    assert!(
        parts.iter().all(|part| message.contains(part)),
        "{message}\nlacks one of {parts:?}"
    );
}
