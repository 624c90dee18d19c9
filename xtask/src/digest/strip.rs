//! Reduces a published definition to its rules and codes. What is left is still FHIR JSON.

use std::collections::BTreeSet;

use serde_json::Value;

const IDENTITY: &str = "resourceType id url version name status experimental language extension";
const STRUCTURE: &str = "fhirVersion kind abstract contextType context contextInvariant type \
    baseDefinition derivation snapshot";
const VALUE_SET: &str = "compose";
const CODE_SYSTEM: &str = "caseSensitive valueSet hierarchyMeaning compositional versionNeeded \
    content supplements property concept";

const ELEMENT_PROSE: &str = "label short definition comment requirements alias example mapping \
    meaningWhenMissing orderMeaning";

/// The extensions that carry a rule or a name for code, by the last step of their URL.
const RULE_EXTENSIONS: &str = "codesystem-deprecated elementdefinition-bestpractice \
    elementdefinition-bindingName elementdefinition-maxValueSet elementdefinition-minValueSet \
    regex structuredefinition-explicit-type-name structuredefinition-fhir-type \
    structuredefinition-implements structuredefinition-interface structuredefinition-json-type \
    structuredefinition-regex valueset-supplement";

pub fn definition(definition: &mut Value, package_version: &str) {
    match definition["resourceType"].as_str() {
        Some("StructureDefinition") => structure(definition),
        Some("ValueSet") => value_set(definition),
        _ => code_system(definition),
    }
    extensions(definition);
    split_version(definition, "url");
    if definition["version"].is_null() {
        definition["version"] = package_version.into();
    }
}

fn structure(structure: &mut Value) {
    keep(structure, &[IDENTITY, STRUCTURE]);
    for context in items(structure, "/context") {
        extensions(context);
    }
    for element in items(structure, "/snapshot/element") {
        retain(element, |key| !lists(ELEMENT_PROSE, key));
        extensions(element);
        for part in ["slicing", "binding"] {
            if let Some(part) = element.get_mut(part) {
                retain(part, |key| key != "description");
                extensions(part);
            }
        }
        for additional in items(element, "/binding/additional") {
            keep(additional, &["purpose valueSet usage any"]);
        }
        for invariant in items(element, "/constraint") {
            retain(invariant, |key| !lists("xpath requirements", key));
            extensions(invariant);
        }
        for type_ref in items(element, "/type") {
            extensions(type_ref);
        }
    }
}

fn value_set(value_set: &mut Value) {
    keep(value_set, &[IDENTITY, VALUE_SET]);
    for part in ["/compose/include", "/compose/exclude"] {
        for set in items(value_set, part) {
            keep(set, &["system version concept filter valueSet"]);
            split_version(set, "system");
            for concept in items(set, "/concept") {
                keep(concept, &["code display"]);
            }
        }
    }
}

fn code_system(system: &mut Value) {
    keep(system, &[IDENTITY, CODE_SYSTEM]);
    // A stub that claims to be complete would make every code of its system an error.
    if system["content"] == "complete" && system["concept"].is_null() {
        system["content"] = "not-present".into();
    }
    // A property goes whole, declaration included, so that a filter on it is seen to be unanswerable.
    let mut prose = BTreeSet::new();
    find_prose_properties(system, &mut prose);
    let has_codes = |property: &Value| !prose.contains(text(&property["code"]));
    retain_items(system, "property", has_codes);
    for property in items(system, "/property") {
        keep(property, &["code uri type"]);
    }
    concepts(system, &has_codes);
}

fn find_prose_properties(parent: &Value, prose: &mut BTreeSet<String>) {
    for concept in parent["concept"].as_array().into_iter().flatten() {
        for property in concept["property"].as_array().into_iter().flatten() {
            if text(&property["valueString"]).contains(' ') {
                prose.insert(text(&property["code"]).to_owned());
            }
        }
        find_prose_properties(concept, prose);
    }
}

fn concepts(parent: &mut Value, has_codes: &dyn Fn(&Value) -> bool) {
    for concept in items(parent, "/concept") {
        let members = "code display designation property concept extension";
        keep(concept, &[members]);
        extensions(concept);
        retain_items(concept, "property", has_codes);
        retain_items(concept, "designation", |designation| {
            !["definition", "comment"].contains(&text(&designation["use"]["code"]))
        });
        for designation in items(concept, "/designation") {
            keep(designation, &["language value"]);
        }
        concepts(concept, has_codes);
    }
}

fn extensions(owner: &mut Value) {
    retain_items(owner, "extension", |extension| {
        let name = text(&extension["url"]).rsplit('/').next();
        name.is_some_and(|name| lists(RULE_EXTENSIONS, name))
    });
}

/// R4 wrote the version of a few v2 tables into their URL, where no look-up would find them.
fn split_version(owner: &mut Value, key: &str) {
    let canonical = text(&owner[key]).to_owned();
    if let Some((url, version)) = canonical.split_once('|') {
        owner[key] = url.into();
        owner["version"] = version.into();
    }
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

pub fn items<'a>(
    owner: &'a mut Value,
    pointer: &str,
) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    let array = owner.pointer_mut(pointer).and_then(Value::as_array_mut);
    array.into_iter().flatten()
}

fn keep(object: &mut Value, names: &[&str]) {
    retain(object, |key| names.iter().any(|names| lists(names, key)));
}

pub fn retain(object: &mut Value, wanted: impl Fn(&str) -> bool) {
    if let Some(members) = object.as_object_mut() {
        members.retain(|key, _| wanted(key));
    }
}

/// Filters an array member, and removes it when nothing is left: FHIR has no empty arrays.
fn retain_items(owner: &mut Value, key: &str, wanted: impl Fn(&Value) -> bool) {
    if let Some(Value::Array(items)) = owner.get_mut(key) {
        items.retain(wanted);
        if items.is_empty() {
            retain(owner, |other| other != key);
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn stripped(mut published: Value) -> Value {
        definition(&mut published, "9.9.9");
        published
    }

    #[test]
    fn an_element_keeps_its_rules_and_loses_its_prose() {
        let regex =
            json!({"url": "http://hl7.org/fhir/StructureDefinition/regex", "valueString": "a+"});
        let hint = json!({"url": "http://hl7.org/fhir/StructureDefinition/display-hint"});
        let published = json!({
            "resourceType": "StructureDefinition", "description": "prose", "differential": {},
            "snapshot": {"element": [{
                "id": "a.value", "short": "prose", "min": 1, "extension": [hint],
                "type": [{"code": "string", "extension": [hint, regex]}],
                "constraint": [{"key": "a-1", "human": "kept", "xpath": "f:a"}],
            }]},
        });
        let expected = json!({
            "resourceType": "StructureDefinition", "version": "9.9.9",
            "snapshot": {"element": [{
                "id": "a.value", "min": 1,
                "type": [{"code": "string", "extension": [regex]}],
                "constraint": [{"key": "a-1", "human": "kept"}],
            }]},
        });
        assert_eq!(stripped(published), expected);
    }

    #[test]
    fn a_code_system_without_codes_is_not_complete() {
        let stub = stripped(json!({"resourceType": "CodeSystem", "content": "complete"}));
        assert_eq!(stub["content"], "not-present");
    }

    #[test]
    fn a_property_that_holds_prose_goes_with_its_declaration() {
        let status = json!({"code": "status", "valueCode": "retired"});
        let system = stripped(json!({
            "resourceType": "CodeSystem",
            "property": [{"code": "status"}, {"code": "note"}],
            "concept": [{
                "code": "a", "property": [status, {"code": "note", "valueString": "short"}],
                "concept": [{"code": "b", "property": [{"code": "note", "valueString": "Some words."}]}],
            }],
        }));
        assert_eq!(system["property"], json!([{"code": "status"}]));
        let expected = json!([{"code": "a", "property": [status], "concept": [{"code": "b"}]}]);
        assert_eq!(system["concept"], expected);
    }
}
