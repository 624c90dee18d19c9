//! A debug build compares each fast path with the full check, and panics if they differ. These
//! tests lead values through every fast path, both those that it should accept and their neighbours.

use fhir_profilegen_runtime::engine;
use fhir_profilegen_runtime::json::Tape;
use serde_json::{Value, json};

use crate::fixture::*;

/// Logic of each form that is settled without the evaluator.
const INVARIANTS: &[(&str, &str)] = &[
    ("Observation", "note.exists() implies issued.exists()"),
    ("Observation", "value.exists() or dataAbsentReason.exists()"),
    ("Observation", "status = 'final' xor note.empty()"),
    ("Observation", "issued = '2020-01-01T00:00:00.000+00:00'"),
    (
        "Observation",
        "status.empty() or note.where(text = 'a').author.empty()",
    ),
    (
        "Observation",
        "subject.display.exists() xor note.select(text).exists().not()",
    ),
    ("Observation", "resourceType = 'Observation'"),
    (
        "Observation",
        "category.where(text.startsWith('a')).exists()",
    ),
    ("Observation.status", "value.empty() or value = 'amended'"),
    (
        "Observation.status",
        "extension.exists() or value.hasValue()",
    ),
    ("Observation.component", "code = %resource.code"),
    ("Observation.component", "value.hasValue().not()"),
];

fn rules() -> Rules {
    let constraints = |id: &str| {
        let own = INVARIANTS.iter().enumerate().filter(|(_, it)| it.0 == id);
        Vec::from_iter(own.map(|(index, (_, expression))| {
            json!({"key": format!("a-{index}"), "severity": "warning", "human": "a", "expression": expression})
        }))
    };
    let binding = json!({"strength": "required", "valueSet": url("ab")});
    let elements = json!([
        {"id": "Observation", "constraint": constraints("Observation")},
        {"id": "Observation.status", "constraint": constraints("Observation.status")},
        {"id": "Observation.status.extension", "max": "1"},
        {"id": "Observation.category", "slicing": slicing("pattern", "$this", "open")},
        {"id": "Observation.category:a", "min": 1, "patternCodeableConcept": concept(&["a"])},
        {"id": "Observation.category:b", "patternCodeableConcept": concept(&["b"])},
        {"id": "Observation.code", "binding": binding},
        {"id": "Observation.component", "slicing": slicing("value", "code.coding.code", "open"),
         "constraint": constraints("Observation.component")},
        {"id": "Observation.component:b"},
        {"id": "Observation.component:b.code", "patternCodeableConcept": concept(&["b"])},
    ]);
    Rules::of(&[
        profile("p", "Observation", elements),
        value_set("ab", &["a", "b"]),
        code_system(),
    ])
}

fn instance() -> Value {
    observation(json!({
        "contained": [patient(json!({"id": "p", "active": true}))],
        "_status": {"id": "s"},
        "category": [and(concept(&["a"]), json!({"text": "a text"})), concept(&["b"]), concept(&["c"])],
        "code": concept(&["a"]),
        "subject": {"reference": "#p", "display": "someone"},
        "issued": "2020-01-01T00:00:00.000+00:00",
        "valueString": "a value",
        "note": [{"text": "a note"}],
        "component": [{"code": concept(&["b"]), "valueBoolean": true}, {"code": concept(&["c"])}],
    }))
}

/// The JSON pointer of every value inside `value`.
fn pointers(value: &Value) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(members) => members.iter().map(|(key, it)| (key.clone(), it)).collect(),
        Value::Array(items) => (0..).map(|it| format!("{it}")).zip(items).collect(),
        _ => Vec::new(),
    };
    let below = |(key, child)| {
        let inner = pointers(child).into_iter().chain([String::new()]);
        inner.map(move |it| format!("/{key}{it}"))
    };
    children.into_iter().flat_map(below).collect()
}

#[test]
fn they_agree_with_the_full_check_whichever_value_is_changed() {
    let (rules, instance) = (rules(), instance());
    let report = rules.report(&instance);
    assert!(report.is_valid(), "{report}");

    let replacements = json!([
        null, true, 1, "", "a", "A", "c", "unlisted", " a", "a\u{1}a", "a  b", "http://a b", "#q",
        [], [null], [["a"]], {}, {"id": "a"}, {"value": "a"}, {"text": "b"}, {"code": "a"},
    ]);
    let mut verdicts = [0, 0];
    for pointer in pointers(&instance) {
        let mut variants = Vec::new();
        for replacement in replacements.as_array().unwrap() {
            let mut changed = instance.clone();
            *changed.pointer_mut(&pointer).unwrap() = replacement.clone();
            variants.push(changed);
        }
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        let mut without = instance.clone();
        if let Value::Object(members) = without.pointer_mut(parent).unwrap() {
            members.remove(key);
            variants.push(without);
        }
        for variant in variants {
            verdicts[usize::from(rules.report(variant).is_valid())] += 1;
        }
    }
    assert!(verdicts.iter().all(|&it| it > 50), "{verdicts:?}");
}

#[test]
fn they_may_differ_from_it_on_json_that_is_reported_as_malformed() {
    // The fast path reads the first `status`, and FHIRPath both.
    let repeated = instance().to_string().replace(
        r#""status":"final""#,
        r#""status":"final","status":"final""#,
    );
    let report = rules().report(repeated);
    let codes = Vec::from_iter(report.errors().map(|it| it.code().to_string()));
    assert_eq!(codes, ["repeated-key"], "{report}");
}

#[test]
fn a_sibling_decides_the_slice_that_is_logged_at_any_depth() {
    let elements = json!([
        {"id": "Patient.name.given", "slicing": slicing("exists", "extension", "open")},
        {"id": "Patient.name.given:plain"},
        {"id": "Patient.name.given:plain.extension", "max": "0"},
        {"id": "Patient.name.given:marked"},
        {"id": "Patient.name.given:marked.extension", "min": 1},
    ]);
    let rules = Rules::of(&[profile("p", "Patient", elements)]);
    let text = format!(
        r#"{{"resourceType": "Patient", "name": [{{"given": ["A"], "_given": [{{"extension": [
            {{"url": "{CORE}/iso21090-EN-qualifier", "valueCode": "CL"}}]}}]}}]}}"#
    );
    let (tape, mut log) = (Tape::parse(&text).unwrap(), engine::SliceLog::default());
    let report = engine::validate(tape.root(), rules.schema, &rules.profiles, Some(&mut log));
    assert!(report.is_valid(), "{report}");
    assert_eq!(
        Vec::from_iter(log.entries().iter().map(|it| it.1)),
        ["marked"]
    );
}

#[test]
fn an_id_alone_leaves_an_element_empty_however_a_snapshot_spells_it() {
    let element = |path: &str, code: &str, max: &str| json!({"id": path, "path": path, "min": 0, "max": max, "type": [{"code": code}]});
    let mut definition = profile("p", "Patient", json!([]));
    definition.as_object_mut().unwrap().remove("differential");
    definition["snapshot"] = json!({"element": [
        {"id": "Patient", "path": "Patient"},
        element("Patient.name", "HumanName", "*"),
        element("Patient.name.id", "string", "1"),
    ]});
    let instance = r#"{"resourceType": "Patient", "name": [{"id": "a"}], "active": true}"#;
    Rules::of(&[definition]).finds(instance, "error[empty] Patient.name[0] @ Patient.name");
}

#[test]
fn a_binding_in_an_extension_leaves_that_of_the_concept_in_force() {
    let mut unlisted = value_set("unlisted", &[]);
    unlisted["compose"] = json!({"include": [{"system": "http://snomed.info/sct"}]});
    let binding = |name| json!({"strength": "required", "valueSet": url(name)});
    let elements = json!([{"id": "Extension.value[x]", "type": [{"code": "CodeableConcept"}], "binding": binding("ab")}]);
    let rules = Rules::of(&[
        profile(
            "p",
            "Observation",
            json!([{"id": "Observation.code", "binding": binding("unlisted")}]),
        ),
        profile("side", "Extension", elements),
        unlisted,
        value_set("ab", &["a", "b"]),
        code_system(),
    ]);
    let side = json!({"url": url("side"), "valueCodeableConcept": concept(&["a"])});
    let instance = format!(
        r#"{{"resourceType": "Observation", "status": "final", "code": {{"extension": [{side}],
            "coding": [{{"system": "http://snomed.info/sct", "code": "1"}}]}}}}"#
    );
    rules.finds(
        instance,
        "not checked[binding] Observation.code @ Observation.code",
    );
}
