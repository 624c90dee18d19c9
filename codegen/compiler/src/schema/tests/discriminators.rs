use serde_json::{Value, json};

use super::{element, profile, schema, sliced_by};
use crate::Release;

/// The tests of each slice of an element of the first definition, one line a slice.
fn tests_of(id: &str, definitions: &[Value]) -> Vec<String> {
    let structure = schema(Release::R5, definitions).compile("urn:p").unwrap();
    let slices = element(structure, id).slicing.unwrap().slices.iter();
    let lines = slices.map(|slice| {
        let tests = slice
            .discriminators
            .iter()
            .map(|it| format!("{:?} {:?}", it.path, it.test));
        format!("{}: {}", slice.name, tests.collect::<Vec<_>>().join(" & "))
    });
    lines
        .map(|line| line.replace('"', "").replace("Child", ""))
        .collect()
}

fn patient(rules: &[(&str, Value)]) -> Value {
    profile("urn:p", "Patient", rules)
}

fn typed(code: &str, key: &str, url: &str) -> Value {
    json!({"type": [{"code": code, key: [url]}]})
}

#[test]
fn a_value_comes_from_the_element_an_ancestor_or_a_profile() {
    let profile_of_type = profile(
        "urn:id",
        "Identifier",
        &[("system", json!({"fixedUri": "urn:c"}))],
    );
    let patient = patient(&[
        ("identifier", sliced_by(&[("value", "system")])),
        ("identifier:fixed", json!({})),
        ("identifier:fixed.system", json!({"fixedUri": "urn:a"})),
        (
            "identifier:ancestor",
            json!({"patternIdentifier": {"system": "urn:b", "use": "old"}}),
        ),
        (
            "identifier:profile",
            typed("Identifier", "profile", "urn:id"),
        ),
        (
            "identifier:missing",
            typed("Identifier", "profile", "urn:gone"),
        ),
        ("identifier:absent", json!({})),
        ("identifier:absent.system", json!({"max": "0"})),
        ("identifier:silent", json!({})),
    ]);
    assert_eq!(
        tests_of("identifier", &[patient, profile_of_type]),
        [
            "fixed: [(system)] Fixed(String(urn:a))",
            "ancestor: [(system)] Pattern(String(urn:b))",
            "profile: [(system)] Fixed(String(urn:c))",
            "missing: [] Unknown(the discriminator is in urn:gone, which is missing or has errors)",
            "absent: [(system)] Exists(false)",
            "silent: [] Unknown(the slice silent sets nothing at `system`)",
        ]
    );
}

#[test]
fn a_slice_is_tested_only_on_the_discriminators_that_it_sets() {
    let binding = json!({"binding": {"strength": "required", "valueSet": "urn:vs"}});
    let patient = patient(&[
        (
            "identifier",
            sliced_by(&[("value", "system"), ("pattern", "type")]),
        ),
        ("identifier:a", json!({})),
        ("identifier:a.system", json!({"patternUri": "urn:a"})),
        ("identifier:b", json!({})),
        ("identifier:b.type", binding),
    ]);
    assert_eq!(
        tests_of("identifier", &[patient]),
        [
            "a: [(system)] Pattern(String(urn:a))",
            "b: [(type)] Binding(urn:vs)"
        ]
    );
}

#[test]
fn every_coding_of_a_pattern_and_every_required_nested_slice_counts() {
    let codings = json!({"patternCodeableConcept": {"coding": [{"code": "x"}, {"code": "y"}]}});
    let patient = patient(&[
        ("identifier", sliced_by(&[("value", "type.coding.code")])),
        ("identifier:a", json!({})),
        ("identifier:a.type", codings),
        ("identifier:b", json!({})),
        ("identifier:b.type.coding", sliced_by(&[("value", "code")])),
        (
            "identifier:b.type.coding:optional",
            json!({"patternCoding": {"code": "o"}}),
        ),
        (
            "identifier:b.type.coding:required",
            json!({"min": 1, "patternCoding": {"code": "r"}}),
        ),
    ]);
    let path = "[(type), (coding), (code)]";
    assert_eq!(
        tests_of("identifier", &[patient]),
        [
            format!("a: {path} Pattern(String(x)) & {path} Pattern(String(y))"),
            format!("b: {path} Pattern(String(r))"),
        ]
    );
}

#[test]
fn an_extension_is_known_by_its_url_even_when_its_definition_is_missing() {
    let base = profile(
        "urn:base",
        "Extension",
        &[("url", json!({"fixedUri": "urn:base"}))],
    );
    let mut derived = profile(
        "urn:derived",
        "Extension",
        &[("value[x]", json!({"min": 1}))],
    );
    derived["baseDefinition"] = "urn:base".into();
    let patient = patient(&[
        (
            "extension:derived",
            typed("Extension", "profile", "urn:derived"),
        ),
        (
            "extension:missing",
            typed("Extension", "profile", "urn:gone|2"),
        ),
    ]);
    assert_eq!(
        tests_of("extension", &[patient, base, derived]),
        [
            "derived: [(url)] Fixed(String(urn:base))",
            "missing: [(url)] Fixed(String(urn:gone))"
        ]
    );
}

#[test]
fn a_path_may_enter_an_extension_and_pick_a_type() {
    let patient = patient(&[
        (
            "name",
            sliced_by(&[("value", "extension('urn:e').value.ofType(code)")]),
        ),
        ("name:a", json!({})),
        ("name:a.extension:e", json!({"min": 1})),
        ("name:a.extension:e.url", json!({"fixedUri": "urn:e"})),
        ("name:a.extension:e.valueCode", json!({"fixedCode": "x"})),
    ]);
    assert_eq!(
        tests_of("name", &[patient]),
        ["a: [Extension(urn:e), (value), OfType(code)] Fixed(String(x))"]
    );
}

#[test]
fn resolve_looks_at_the_target_profile() {
    let target = profile(
        "urn:t",
        "Practitioner",
        &[("active", json!({"fixedBoolean": true}))],
    );
    for (kind, path, expected) in [
        (
            "value",
            "resolve().active",
            "a: [Resolve, (active)] Fixed(Bool(true))",
        ),
        (
            "type",
            "$this.resolve()",
            "a: [Resolve] Type([Practitioner])",
        ),
        ("profile", "resolve()", "a: [Resolve] Profile([urn:t])"),
        (
            "profile",
            "reference.resolve()",
            "a: [Resolve] Profile([urn:t])",
        ),
    ] {
        let patient = patient(&[
            ("generalPractitioner", sliced_by(&[(kind, path)])),
            (
                "generalPractitioner:a",
                typed("Reference", "targetProfile", "urn:t"),
            ),
        ]);
        assert_eq!(
            tests_of("generalPractitioner", &[patient, target.clone()]),
            [expected]
        );
    }
}

#[test]
fn slices_go_by_existence_position_or_conformance() {
    let tests = |discriminators| {
        let patient = patient(&[
            ("name", sliced_by(discriminators)),
            ("name:a", json!({"min": 2, "max": "2"})),
            ("name:a.text", json!({"min": 1})),
            ("name:b", json!({"max": "3"})),
            ("name:b.text", json!({"max": "0"})),
        ]);
        tests_of("name", &[patient]).join("; ")
    };
    assert_eq!(
        tests(&[("exists", "text")]),
        "a: [(text)] Exists(true); b: [(text)] Exists(false)"
    );
    assert_eq!(
        tests(&[("position", "$this")]),
        "a: [] Position { start: 0, end: 2 }; b: [] Position { start: 2, end: 5 }"
    );
    assert_eq!(tests(&[]), "a: [] Conforms; b: [] Conforms");
    assert!(tests(&[("value", "text.first()")]).contains("`text.first()` is not supported"));
}

#[test]
fn a_choice_is_sliced_by_type() {
    let patient = patient(&[
        ("deceased[x]", sliced_by(&[("type", "$this")])),
        (
            "deceased[x]:deceasedBoolean",
            json!({"type": [{"code": "boolean"}]}),
        ),
    ]);
    assert_eq!(
        tests_of("deceased", &[patient]),
        ["deceasedBoolean: [] Type([boolean])"]
    );
}

#[test]
fn a_reslice_is_below_its_slice_with_only_the_tests_that_it_adds() {
    let definitions = [patient(&[
        (
            "identifier",
            sliced_by(&[("value", "system"), ("value", "value")]),
        ),
        ("identifier:@default", json!({})),
        (
            "identifier:a",
            json!({"patternIdentifier": {"system": "urn:a"}}),
        ),
        ("identifier:a/one", json!({})),
        ("identifier:a/one.value", json!({"fixedString": "1"})),
    ])];
    assert_eq!(
        tests_of("identifier", &definitions),
        [
            "a: [(system)] Pattern(String(urn:a))",
            "@default: [] Default"
        ]
    );
    assert_eq!(
        tests_of("identifier:a", &definitions),
        ["a/one: [(value)] Fixed(String(1))"]
    );
}

#[test]
fn a_profile_that_names_itself_ends_the_search() {
    let circle = profile(
        "urn:id",
        "Identifier",
        &[(
            "assigner.identifier",
            typed("Identifier", "profile", "urn:id"),
        )],
    );
    let patient = patient(&[
        (
            "identifier",
            sliced_by(&[("value", "assigner.identifier.assigner.identifier")]),
        ),
        ("identifier:a", typed("Identifier", "profile", "urn:id")),
    ]);
    assert!(tests_of("identifier", &[patient, circle])[0].contains("Unknown"));
}
