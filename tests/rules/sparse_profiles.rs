//! Rules that a profile states deep inside an extension, a choice or a content reference.

use serde_json::{Value, json};

use crate::fixture::*;

/// An extension with these parts, each of which is a string or has the profile that is given.
fn complex(name: &str, parts: &[(&str, Option<&str>)]) -> Value {
    let mut elements = Vec::new();
    for (part, nested) in parts {
        let id = format!("Extension.extension:{part}");
        elements.extend(match nested {
            Some(nested) => vec![json!({"id": id, "type": extension_of(nested)})],
            None => vec![
                json!({"id": id, "max": "1"}),
                json!({"id": format!("{id}.url"), "fixedUri": part}),
                json!({"id": format!("{id}.value[x]"), "type": [{"code": "string"}]}),
            ],
        });
    }
    elements.push(json!({"id": "Extension.url", "fixedUri": url(name)}));
    let context = json!({"context": [{"type": "element", "expression": "Element"}]});
    and(profile(name, "Extension", json!(elements)), context)
}

fn extension_of(name: &str) -> Value {
    json!([{"code": "Extension", "profile": [url(name)]}])
}

fn bed(ward: &str) -> Value {
    json!({"url": url("bed"), "extension": [
        {"url": "ward", "valueString": ward}, {"url": "number", "valueString": "7"},
    ]})
}

fn fixing_the_ward(extension: &str, part: &str) -> Value {
    let elements = json!([
        {"id": "Patient.extension:a", "type": extension_of(extension)},
        {"id": format!("Patient.extension:a.{part}.value[x]"), "fixedString": "East"},
    ]);
    profile("p", "Patient", elements)
}

#[test]
fn a_rule_on_one_part_of_an_extension_leaves_the_others_alone() {
    let definition = complex("bed", &[("ward", None), ("number", None)]);
    let rules = Rules::of(&[fixing_the_ward("bed", "extension:ward"), definition.clone()]);
    rules.accepts(patient(json!({"extension": [bed("East")]})));
    rules.finds(
        patient(json!({"extension": [bed("West")]})),
        "error[fixed] Patient.extension[0].extension[0].valueString @ Patient.extension:a.extension:ward.value[x]",
    );

    let outer = complex("stay", &[("place", Some("bed"))]);
    let nested = fixing_the_ward("stay", "extension:place.extension:ward");
    let rules = Rules::of(&[nested, outer, definition]);
    let staying =
        |ward| patient(json!({"extension": [{"url": url("stay"), "extension": [bed(ward)]}]}));
    rules.accepts(staying("East"));
    assert_eq!(rules.report(staying("West")).errors().count(), 1);
}

#[test]
fn a_rule_on_a_part_of_a_missing_extension_is_not_checked() {
    let rules = Rules::of(&[fixing_the_ward("bed", "extension:ward")]);
    let report = rules.report(patient(json!({"extension": [bed("East")]})));
    assert!(
        report.is_valid() && report.not_checked().count() > 0,
        "{report}"
    );
}

#[test]
fn the_author_is_told_of_an_id_that_names_no_slice() {
    let definition = complex("bed", &[("ward", None)]);
    let rules = Rules::of(&[fixing_the_ward("bed", "extension:wart"), definition]);
    let warnings = rules.schema.warnings(rules.profiles[0]);
    assert!(warnings[0].cause().contains("`wart`"), "{warnings:?}");
}

#[test]
fn a_rule_on_one_type_of_a_choice_leaves_the_others_alone() {
    let elements = json!([{"id": "Observation.value[x]:valueQuantity.unit", "min": 1}]);
    let rules = Rules::of(&[profile("p", "Observation", elements)]);
    rules.accepts(observation(json!({"valueQuantity": {"unit": "kg"}})));
    rules.finds(
        observation(json!({"valueQuantity": {"value": 1}})),
        "error[required] Observation.valueQuantity @ Observation.value[x]:valueQuantity.unit",
    );
}

#[test]
fn a_constrained_content_reference_keeps_its_targets_invariants() {
    let short_names = json!([{"id": "Parameters.parameter.part.name", "maxLength": 9}]);
    let sliced = json!([
        {"id": "Parameters.parameter.part", "slicing": slicing("value", "name", "open")},
        {"id": "Parameters.parameter.part:b"},
        {"id": "Parameters.parameter.part:b.name", "fixedString": "b"},
    ]);
    // As HL7's tools write it: the reference gives way to a type, and no invariant takes its place.
    let backbone = json!([{"code": "BackboneElement"}]);
    let mut with_snapshot = profile(
        "p",
        "Parameters",
        json!([
            {"id": "Parameters"},
            {"id": "Parameters.parameter", "type": backbone},
            {"id": "Parameters.parameter.part", "type": backbone},
            {"id": "Parameters.parameter.part.name", "type": [{"code": "string"}]},
        ]),
    );
    let members = with_snapshot.as_object_mut().unwrap();
    let elements = members.remove("differential").unwrap();
    members.insert("snapshot".into(), elements);

    let with_part =
        |part| json!({"resourceType": "Parameters", "parameter": [{"name": "a", "part": [part]}]});
    let differentials = [short_names, sliced].map(|it| profile("p", "Parameters", it));
    for definition in differentials.into_iter().chain([with_snapshot]) {
        let rules = Rules::of(&[definition]);
        rules.accepts(with_part(json!({"name": "b", "valueString": "c"})));
        let report = rules.report(with_part(json!({"name": "b"})));
        let broken = Vec::from_iter(report.errors().map(|it| it.invariant()));
        assert_eq!(broken, [Some("inv-1")], "{report}");
    }
}
