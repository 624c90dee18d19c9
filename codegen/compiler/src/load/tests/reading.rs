//! How each release's spelling comes out, and goes back.

use super::*;

fn with_element(element: Value) -> Value {
    profile(json!({"differential": {"element": [element]}}))
}

fn read(element: Value) -> ElementDefinition {
    load(&[with_element(element)]).unwrap().own_structures()[0].differential[0].clone()
}

fn extension(name: &str, key: &str, value: Value) -> Value {
    json!({"url": format!("http://hl7.org/fhir/StructureDefinition/{name}"), key: value})
}

#[test]
fn stu3_types_are_merged_and_written_apart_again() {
    let json = json!({
        "path": "Patient.x",
        "type": [{"code": "Reference", "targetProfile": "urn:a"}, {"code": "Reference", "targetProfile": "urn:b"}],
        "binding": {"strength": "required", "valueSetReference": {"reference": "urn:vs", "display": "VS"}},
    });
    let element = read(json.clone());
    assert_eq!(element.types[0].target_profiles, ["urn:a", "urn:b"]);
    assert_eq!(
        element.binding.as_ref().unwrap().value_set.as_deref(),
        Some("urn:vs")
    );
    assert_eq!(
        serde_json::from_str::<Value>(&element.to_json(Stu3).to_string()).unwrap(),
        json
    );
}

#[test]
fn rules_in_extensions_become_fields_and_nothing_is_lost() {
    let additional = json!({"url": "http://hl7.org/fhir/tools/StructureDefinition/additional-binding", "extension": [
        {"url": "purpose", "valueCode": "required"}, {"url": "valueSet", "valueCanonical": "urn:more"}]});
    let json = json!({
        "path": "Patient.x", "comment": "Kept.", "min": 1, "max": "*", "fixedUri": "urn:x",
        "extension": [extension("minLength", "valueInteger", json!(2)), extension("regex", "valueString", json!("a+"))],
        "type": [{"code": "uri", "profile": ["urn:a", "urn:b"],
            "_profile": [null, {"extension": [extension("elementdefinition-profile-element", "valueString", json!("B.c"))]}]}],
        "constraint": [{"key": "k", "severity": "warning", "human": "H", "xpath": "x",
            "extension": [extension("elementdefinition-bestpractice", "valueBoolean", json!(true))]}],
        "binding": {"strength": "extensible", "valueSet": "urn:vs",
            "extension": [extension("elementdefinition-maxValueSet", "valueCanonical", json!("urn:max")), additional]},
    });
    let element = read(json.clone());
    assert_eq!(
        (element.min_length, element.regex.as_deref()),
        (Some(2), Some("a+"))
    );
    let profile_elements: Vec<_> = element.types[0]
        .profiles
        .iter()
        .map(|it| it.element.as_deref())
        .collect();
    assert_eq!(profile_elements, [None, Some("B.c")]);
    assert!(element.constraints[0].is_best_practice);
    let binding = element.binding.as_ref().unwrap();
    assert_eq!(
        (
            binding.max_value_set.as_deref(),
            &binding.additional[0].value_set[..]
        ),
        (Some("urn:max"), "urn:more")
    );
    assert_eq!(
        serde_json::from_str::<Value>(&element.to_json(R4).to_string()).unwrap(),
        json
    );
}

#[test]
fn a_decimal_keeps_its_spelling() {
    let text = with_element(json!({"path": "Patient.x", "fixedDecimal": 7}))
        .to_string()
        .replace(":7", ":1.50e2");
    let library = Library::load(&[in_memory("p.json", text)], None).unwrap();
    let fixed = library.own_structures()[0].differential[0]
        .fixed
        .clone()
        .unwrap();
    assert_eq!(
        (&fixed.code[..], fixed.value.to_string()),
        ("decimal", "1.50e2".into())
    );
}

#[test]
fn contexts_read_the_same_in_every_release() {
    for (changes, expected) in [
        (
            json!({"contextType": "resource", "context": ["*"]}),
            Context::Element("Element".into()),
        ),
        (
            json!({"contextType": "extension", "context": ["urn:e"]}),
            Context::Extension("urn:e".into()),
        ),
        (
            json!({"context": [{"type": "fhirpath", "expression": "name"}]}),
            Context::FhirPath("name".into()),
        ),
    ] {
        assert_eq!(
            load(&[profile(changes)]).unwrap().own_structures()[0].contexts,
            [expected]
        );
    }
}

#[test]
fn a_binding_reaches_a_contained_value_set() {
    let mut profile =
        with_element(json!({"path": "Patient.gender", "binding": {"valueSet": "#vs"}}));
    profile["contained"] = json!([{"resourceType": "ValueSet", "id": "vs", "name": "Inner"}]);
    let library = load(&[profile]).unwrap();
    let binding = library.own_structures()[0].differential[0]
        .binding
        .clone()
        .unwrap();
    assert_eq!(
        library
            .value_set(R4, &binding.value_set.unwrap())
            .unwrap()
            .unwrap()
            .name,
        "Inner"
    );
}

#[test]
fn a_type_reaches_a_contained_profile() {
    let mut outer = with_element(
        json!({"path": "Patient.link.other", "type": [{"code": "Reference", "targetProfile": ["#in"]}]}),
    );
    outer["contained"] = json!([profile(
        json!({"id": "in", "url": "urn:in", "name": "Inner", "fhirVersion": null})
    )]);
    let library = load(&[outer]).unwrap();
    let target = library.own_structures()[0].differential[0].types[0].target_profiles[0].clone();
    assert_eq!(
        library.structure(R4, &target).unwrap().unwrap().name,
        "Inner"
    );
}

#[test]
fn r5s_rules_for_primitives_are_extensions_in_r4() {
    let url = |name| {
        format!("http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.{name}")
    };
    let json = json!({"path": "Patient.active", "extension": [{"url": url("mustHaveValue"), "valueBoolean": true}, {"url": url("valueAlternatives"), "valueCanonical": "urn:e"}]});
    let element = read(json.clone());
    assert_eq!(
        (element.must_have_value, &element.value_alternatives[0][..]),
        (Some(true), "urn:e")
    );
    assert_eq!(
        serde_json::from_str::<Value>(&element.to_json(R4).to_string()).unwrap(),
        json
    );
}

#[test]
fn an_expansion_is_flattened_and_known_to_be_partial() {
    let contains = json!([{"display": "Group", "contains": [{"system": "urn:s", "code": "a"}]}]);
    for (total, is_complete) in [(1, true), (2, false)] {
        let value_set = json!({"resourceType": "ValueSet", "url": URL, "expansion": {"total": total, "contains": contains}});
        let expansion = load(&[value_set]).unwrap().own_value_sets()[0]
            .expansion
            .clone()
            .unwrap();
        assert_eq!(
            (expansion.contains.len(), expansion.is_complete),
            (1, is_complete)
        );
    }
}

#[test]
fn what_could_hide_a_rule_is_refused_with_its_element() {
    for (mut element, expected) in [
        (
            json!({"min": -1}),
            "`min` must be a whole number, 0 or more, not -1",
        ),
        (json!({"min": null}), "`min` must be"),
        (json!({"max": "many"}), "`max` must be"),
        (json!({"mustSupport": "yes"}), "true or false"),
        (
            json!({"binding": {"strength": "strong"}}),
            "one of required, extensible",
        ),
        (
            json!({"slicing": {"discriminator": ["code"]}}),
            "`discriminator` must be an object",
        ),
        (json!({"fixed": "a"}), "must end in a type"),
        (json!({"patternCoding": [{}]}), "one value"),
        (json!({"fixedCode": "a", "fixedUri": "b"}), "more than one"),
        (json!({"condition": vec!["a"; 2001]}), "limit of 2000"),
    ] {
        element["path"] = "Patient.x".into();
        assert_mentions(
            load(&[with_element(element)]).err().unwrap(),
            &["0.json:1:", "Patient.x", expected],
        );
    }
    let text = with_element(json!({"path": "Patient.x", "max": "1", "min": 1}))
        .to_string()
        .replace("max", "min");
    assert_mentions(
        Library::load(&[in_memory("p.json", text)], None)
            .err()
            .unwrap(),
        &["`min` is repeated"],
    );
}
