//! Tells the release of a StructureDefinition that states none, and whose package states none.

use std::collections::{BTreeSet, HashMap};

use fhir_profilegen_definitions::{Kind, packages};

use super::entry::Entry;
use super::{Json, version};
use crate::{Error, Release};

pub(super) fn unsupported(version: &str) -> Error {
    let name = match version.get(..3) {
        Some("1.0") => " (DSTU2)",
        Some("4.1" | "4.3") => " (R4B)",
        Some("6.0") => " (R6)",
        _ => "",
    };
    Error::new(format!(
        "the release FHIR {version}{name} is not supported: `fhirVersion` must be of STU3 (3.0.2), R4 (4.0.1) or R5 (5.0.0)"
    ))
}

/// Takes each from its chain of bases, its spelling, or else the user's other definitions.
pub(super) fn infer(entries: &mut [Entry]) {
    let is_structure = |index: &usize| entries[*index].kind == Kind::StructureDefinition;
    let structures: Vec<usize> = (0..entries.len()).filter(is_structure).collect();
    let by_url: HashMap<String, usize> = structures
        .iter()
        .map(|&it| (entries[it].url.clone(), it))
        .collect();
    let is_open = |entry: &Entry| entry.release.is_none() && entry.defect.is_none();
    for &start in &structures {
        let mut chain = BTreeSet::new();
        let mut next = Some(start);
        let mut release = None;
        while let Some(index) = next.filter(|&it| release.is_none() && chain.insert(it)) {
            let entry = &entries[index];
            let base = version::split(entry.base.as_deref().unwrap_or_default()).0;
            release = entry.release.or_else(|| evidence(entry, base));
            next = by_url.get(base).copied();
        }
        for index in chain {
            entries[index].release = entries[index].release.or(release);
        }
    }
    let shared = only(
        entries
            .iter()
            .filter(|it| it.is_own)
            .filter_map(|it| it.release),
    );
    for index in structures {
        if is_open(&entries[index]) {
            entries[index].release = shared;
        }
    }
}

fn evidence(entry: &Entry, base: &str) -> Option<Release> {
    let base_version = version::split(entry.base.as_deref().unwrap_or_default()).1;
    let is_of_core = base.starts_with("http://hl7.org/fhir/StructureDefinition/");
    base_version
        .filter(|_| is_of_core)
        .and_then(Release::from_version)
        .or_else(|| built_in_release(base))
        .or_else(|| built_in_release(&entry.url))
        .or_else(|| has_stu3_spelling(&entry.json().ok()?).then_some(Release::Stu3))
}

fn built_in_release(url: &str) -> Option<Release> {
    let holders = packages()
        .iter()
        .filter(|it| it.find(Kind::StructureDefinition, url).is_some());
    only(holders.filter_map(|it| Release::from_version(it.fhir_version())))
}

fn has_stu3_spelling(structure: &Json) -> bool {
    let elements = structure
        .get("differential")
        .and_then(|it| it.get("element"));
    structure.get("contextType").is_some()
        || elements.into_iter().flat_map(Json::items).any(|element| {
            let mut types = element.get("type").into_iter().flat_map(Json::items);
            let binding = element.get("binding");
            binding
                .and_then(|it| it.get("valueSetReference").or(it.get("valueSetUri")))
                .is_some()
                || types.any(|it| it.text("targetProfile").or(it.text("profile")).is_some())
        })
}

/// The release that all of `releases` are, if there are any.
pub(super) fn only(mut releases: impl Iterator<Item = Release>) -> Option<Release> {
    let first = releases.next()?;
    releases.all(|it| it == first).then_some(first)
}
