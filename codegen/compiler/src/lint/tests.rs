//! Each test is a differential on R4's Observation, and the findings that it must give.

use std::sync::Arc;

use serde_json::{Value, json};

use crate::Release;
use crate::load::{Library, Source};
use crate::schema::Schema;

const CATEGORIES: &str = "http://terminology.hl7.org/CodeSystem/observation-category";

/// The findings, as `element id: message [kind]` without the resource type.
fn lint(elements: &[(&str, Value)]) -> Vec<String> {
    let elements = elements.iter().map(|(id, rules)| {
        let steps = id.split('.').map(|it| it.split(':').next().unwrap());
        let mut element = rules.clone();
        element["id"] = format!("Observation.{id}").into();
        element["path"] = format!("Observation.{}", Vec::from_iter(steps).join(".")).into();
        if let Some((_, name)) = id.rsplit('.').next().unwrap().split_once(':') {
            element["sliceName"] = name.into();
        }
        element
    });
    let profile = json!({
        "resourceType": "StructureDefinition", "url": "urn:test", "name": "Test", "status": "draft",
        "fhirVersion": "4.0.1", "kind": "resource", "abstract": false, "type": "Observation",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Observation",
        "derivation": "constraint", "differential": {"element": Vec::from_iter(elements)},
    });
    let source = Source::Bytes {
        name: "test.json".into(),
        bytes: profile.to_string().into(),
    };
    let schema = Schema::new(
        Arc::new(Library::load(&[source], None).unwrap()),
        Release::R4,
    );
    let findings = super::check(schema, schema.compile("urn:test").unwrap());
    let lines = findings.iter().map(|finding| finding.to_string());
    lines
        .map(|line| {
            line.strip_prefix("test.json: Observation.")
                .unwrap()
                .to_owned()
        })
        .collect()
}

fn concept(system: &str, code: &str) -> Value {
    json!({"coding": [{"system": system, "code": code}]})
}

fn category(min: u32, code: &str) -> Value {
    json!({"min": min, "max": "1", "patternCodeableConcept": concept(CATEGORIES, code)})
}

fn sliced(min: u32, max: &str, rules: &str, paths: &[&str]) -> Value {
    let discriminators = paths
        .iter()
        .map(|path| json!({"type": "value", "path": path}));
    let slicing = json!({"discriminator": Vec::from_iter(discriminators), "rules": rules});
    json!({"min": min, "max": max, "slicing": slicing})
}

fn bound(value_set: &str) -> Value {
    let value_set = format!("http://hl7.org/fhir/ValueSet/{value_set}");
    json!({"binding": {"strength": "required", "valueSet": value_set}})
}

#[test]
fn a_sound_profile_has_no_findings() {
    let findings = lint(&[
        ("status", json!({"fixedCode": "final"})),
        ("category", sliced(1, "2", "closed", &["$this"])),
        ("category:lab", category(1, "laboratory")),
        ("category:exam", category(0, "exam")),
        (
            "code",
            json!({"patternCodeableConcept": concept("http://loinc.org", "not-at-hand")}),
        ),
        (
            "method",
            json!({"patternCodeableConcept": concept("urn:example:methods", "a")}),
        ),
    ]);
    assert_eq!(findings, [""; 0]);
}

#[test]
fn a_code_is_checked_against_the_system_that_was_meant() {
    let written = CATEGORIES.replace("http:", "https:");
    let pattern = json!({"patternCodeableConcept": concept(&written, "Vital Signs")});
    assert_eq!(
        lint(&[("category", pattern)]),
        [
            format!(
                "category: `{written}` is no known code system; did you mean `{CATEGORIES}`? [near-miss-system]"
            ),
            format!(
                "category: `{CATEGORIES}` has no code `Vital Signs`; did you mean `vital-signs`? [unknown-code]"
            ),
        ]
    );
}

#[test]
fn a_system_and_a_code_may_be_fixed_apart() {
    let findings = lint(&[
        ("category.coding.system", json!({"fixedUri": CATEGORIES})),
        ("category.coding.code", json!({"fixedCode": "lab"})),
    ]);
    assert_eq!(
        findings,
        [format!(
            "category.coding: `{CATEGORIES}` has no code `lab` [unknown-code]"
        )]
    );
}

#[test]
fn a_fixed_code_must_be_in_the_required_value_set() {
    assert_eq!(
        lint(&[("status", json!({"fixedCode": "done"}))]),
        [
            "status: the code that it fixes is not in its required value set `http://hl7.org/fhir/ValueSet/observation-status` [code-outside-binding]"
        ]
    );
}

#[test]
fn slices_whose_values_overlap_are_ambiguous() {
    let any_of_system = json!({"patternCodeableConcept": {"coding": [{"system": CATEGORIES}]}});
    let any_category = bound("observation-category");
    for (first, second) in [
        (category(0, "exam"), category(0, "exam")),
        (category(0, "exam"), any_of_system),
        (any_category.clone(), category(0, "exam")),
        (bound("care-plan-intent"), bound("request-intent")),
    ] {
        let slicing = sliced(0, "*", "open", &["$this"]);
        assert_eq!(
            lint(&[
                ("category", slicing),
                ("category:a", first),
                ("category:b", second)
            ]),
            [
                "category:b: an item can match both this slice and `a`: one value meets the discriminators of both [ambiguous-slices]"
            ]
        );
    }
}

#[test]
fn slices_with_value_sets_that_share_no_code_are_apart() {
    let findings = lint(&[
        ("category", sliced(0, "*", "open", &["$this"])),
        ("category:a", bound("observation-category")),
        ("category:b", bound("request-intent")),
    ]);
    assert_eq!(findings, [""; 0]);
}

#[test]
fn slices_that_set_different_discriminators_are_ambiguous() {
    let findings = lint(&[
        ("identifier", sliced(0, "*", "open", &["value", "system"])),
        ("identifier:a", json!({})),
        ("identifier:a.value", json!({"fixedString": "1"})),
        ("identifier:b", json!({})),
        (
            "identifier:b.system",
            json!({"fixedUri": "urn:example:orders"}),
        ),
    ]);
    assert_eq!(
        findings,
        [
            "identifier:b: an item can match both this slice and `a`: each leaves open the discriminator that the other sets [ambiguous-slices]"
        ]
    );
}

#[test]
fn a_slice_must_set_a_discriminator() {
    let findings = lint(&[
        ("identifier", sliced(0, "*", "open", &["system"])),
        ("identifier:a", json!({"max": "1"})),
    ]);
    assert_eq!(
        findings,
        [
            "identifier:a: the slice a sets nothing at `system`, so no discriminator tells its items from others [ambiguous-slices]"
        ]
    );
}

#[test]
fn slices_must_fit_their_element() {
    for (slicing, exam_min, expected) in [
        (
            sliced(0, "1", "open", &["$this"]),
            1,
            "category: its max is 1, but its slices need 2: `lab`, `exam` [impossible-cardinality]",
        ),
        (
            sliced(3, "*", "closed", &["$this"]),
            0,
            "category: its min is 3, but its slicing is closed and its slices allow 2 [impossible-cardinality]",
        ),
        (
            sliced(0, "1", "open", &["$this"]),
            0,
            "category:exam: no valid instance has this slice: `category` has a max of 1, which is used up by `lab` [unusable-slice]",
        ),
    ] {
        let findings = lint(&[
            ("category", slicing),
            ("category:lab", category(1, "laboratory")),
            ("category:exam", category(exam_min, "exam")),
        ]);
        assert_eq!(findings, [expected]);
    }
}

#[test]
fn a_prescribed_value_must_fit_the_children() {
    let findings = lint(&[
        ("code", json!({"patternCodeableConcept": {"text": "a"}})),
        ("code.text", json!({"max": "0"})),
        ("method", json!({"fixedCodeableConcept": {"text": "a"}})),
        ("method.coding", json!({"min": 1})),
    ]);
    assert_eq!(
        findings,
        [
            "code: its pattern sets `text`, which is forbidden [impossible-cardinality]",
            "method: its fixed value has 0 of `coding`, which is 1..* [impossible-cardinality]",
        ]
    );
}

#[test]
fn an_extension_cannot_need_both_a_value_and_extensions() {
    let findings = lint(&[
        ("extension.extension", json!({"min": 1})),
        ("extension.value[x]", json!({"min": 1})),
    ]);
    assert_eq!(
        findings,
        [
            "extension: it requires both a value and nested extensions, and an extension has only one of the two [impossible-cardinality]"
        ]
    );
}

#[test]
fn an_invariant_that_does_not_parse_is_reported_once_for_all_slices() {
    let mut slicing = sliced(0, "*", "open", &["$this"]);
    slicing["constraint"] =
        json!([{"key": "a-1", "severity": "error", "human": "A", "expression": "text.exists("}]);
    let findings = lint(&[
        ("category", slicing),
        ("category:exam", category(0, "exam")),
    ]);
    let [finding] = &findings[..] else {
        panic!("{findings:?}")
    };
    assert!(finding.starts_with("category: the invariant `a-1` cannot be checked: "));
    assert!(finding.ends_with("[bad-invariant]"));
}

#[test]
fn an_unknown_key_is_named_with_the_nearest() {
    for (rules, key, meant) in [
        (json!({"minimum": 1}), "minimum", Some("min")),
        (json!({"bindings": {}}), "bindings", Some("binding")),
        (
            json!({"must_support": true}),
            "must_support",
            Some("mustSupport"),
        ),
        (
            json!({"binding": {"valueset": "urn:a"}}),
            "valueset",
            Some("valueSet"),
        ),
        (
            json!({"constraint": [{"key": "a", "expr": "b"}]}),
            "expr",
            Some("expression"),
        ),
        (
            json!({"paternCodeableConcept": {}}),
            "paternCodeableConcept",
            Some("patternCodeableConcept"),
        ),
        (
            json!({"patternCodeableConcept": {"txet": "a"}}),
            "txet",
            Some("text"),
        ),
        (json!({"colour": "red"}), "colour", None),
    ] {
        let guess = meant.map_or(String::new(), |it| format!("; did you mean `{it}`?"));
        let expected =
            format!("code: the key `{key}` is unknown, so it is ignored{guess} [unknown-key]");
        assert_eq!(lint(&[("code", rules)])[0], expected);
    }
}

#[test]
fn the_keys_of_other_releases_are_known() {
    let rules = json!({
        "mustHaveValue": true, "_short": {"id": "a"}, "fhir_comments": ["a"],
        "binding": {"valueSetUri": "urn:a"},
    });
    assert_eq!(lint(&[("language", rules)]), [""; 0]);
}

#[test]
fn a_widened_cardinality_is_a_finding() {
    let [finding] = &lint(&[("subject", json!({"max": "*"}))])[..] else {
        panic!("there is not exactly one");
    };
    assert!(finding.contains("0..* is wider") && finding.ends_with("[impossible-differential]"));
}
