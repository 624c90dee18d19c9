//! Keys that no release of FHIR knows. Whatever rule they state is lost.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use fhir_profilegen_runtime::engine::{Key, all_keys};
use fhir_profilegen_runtime::json::Node;

use super::{Finding, Kind};
use crate::load::{Library, StructureDefinition};
use crate::schema::Schema;
use crate::{Release, Warning};

/// Core defines StructureDefinition as it does any other resource.
static CORES: LazyLock<BTreeMap<Release, &Schema>> = LazyLock::new(|| {
    let library = Arc::new(Library::built_in());
    let core = |&release| (release, Schema::new(library.clone(), release));
    Release::ALL.iter().map(core).collect()
});

pub(super) fn check(library: &Library, definition: &StructureDefinition) -> Vec<Finding> {
    if definition.origin.is_built_in {
        return Vec::new();
    }
    let findings = library.inspect(definition, |json| {
        let mut findings = Vec::new();
        for key in unknown_keys(json, definition.release) {
            let warning = describe(key).in_file(&definition.origin.file);
            let kind = Kind::UnknownKey;
            findings.push(Finding { kind, warning });
        }
        findings
    });
    findings.unwrap_or_default()
}

fn unknown_keys(json: Node<'_>, release: Release) -> impl Iterator<Item = Key<'_>> {
    let mut unknown = BTreeMap::new();
    all_keys(json, CORES[&release], &mut |key| {
        if !key.is_known && key.node.key() != "fhir_comments" {
            unknown.insert(key.node.offset(), key);
        }
        true
    });
    // Definitions are read in the spelling of any release.
    for other in CORES.values().filter(|it| it.release() != release) {
        all_keys(json, *other, &mut |key| {
            if key.is_known {
                unknown.remove(&key.node.offset());
            }
            !unknown.is_empty()
        });
    }
    unknown.into_values()
}

fn describe(key: Key) -> Warning {
    let guess = key.nearest().map(|it| format!("; did you mean `{it}`?"));
    let (name, guess) = (key.node.key(), guess.unwrap_or_default());
    let warning = Warning::new(format!(
        "the key `{name}` is unknown, so it is ignored{guess}"
    ));
    let is_element = |it: &Node| it.parent().is_some_and(|list| list.key() == "element");
    let element = std::iter::successors(Some(key.node), |it| it.parent()).find(is_element);
    let id = element.and_then(|it| it.get("id").or(it.get("path"))?.as_str());
    id.into_iter().fold(warning, Warning::at)
}
