//! Drops the version from HL7's references to versions of its terminology that no package has.
//! Left as they are, the value sets and bindings that hold them could not be checked.

use std::collections::BTreeMap;

use serde_json::Value;

use super::strip::{items, retain, text};

/// A value set of HL7 Terminology names the version that its code system had when it was written,
/// but the package holds only the latest.
pub fn unpin_code_systems(package: &mut [Value]) {
    let systems = package
        .iter()
        .filter(|it| it["resourceType"] == "CodeSystem");
    let versions: BTreeMap<String, Value> = systems
        .map(|system| (text(&system["url"]).to_owned(), system["version"].clone()))
        .collect();
    for value_set in package {
        for part in ["/compose/include", "/compose/exclude"] {
            for set in items(value_set, part) {
                let at_hand = versions.get(text(&set["system"]));
                if at_hand.is_some_and(|version| *version != set["version"]) {
                    retain(set, |key| key != "version");
                }
            }
        }
    }
}

/// R4's extensions bind to v3 value sets under FHIR's version, though those are versioned by date.
pub fn unpin_v3_bindings(package: &mut [Value]) {
    for element in package
        .iter_mut()
        .flat_map(|it| items(it, "/snapshot/element"))
    {
        let unpinned = text(&element["binding"]["valueSet"]).strip_suffix("|4.0.1");
        if let Some(url) = unpinned
            && url.starts_with("http://terminology.hl7.org/ValueSet/v3-")
        {
            element["binding"]["valueSet"] = url.into();
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_a_superseded_version_of_the_packages_own_system_is_dropped() {
        let (current, foreign) = (
            json!({"system": "a", "version": "2"}),
            json!({"system": "b", "version": "1"}),
        );
        let mut package = [
            json!({"resourceType": "CodeSystem", "url": "a", "version": "2"}),
            json!({"compose": {"include": [{"system": "a", "version": "1"}, current, foreign]}}),
        ];
        unpin_code_systems(&mut package);
        assert_eq!(
            package[1]["compose"]["include"],
            json!([{"system": "a"}, current, foreign])
        );
    }
}
