use fhir_profilegen_runtime::tables::{Catalog, CodeStatus, Membership};
use serde_json::{Value, json};

use super::schema;
use crate::Release;
use crate::schema::Schema;

fn value_set(url: &str, compose: Value) -> Value {
    json!({"resourceType": "ValueSet", "url": url, "compose": compose})
}

fn with(value_sets: &[Value]) -> &'static Schema {
    let property = |code: &str, value: &str| json!([{"code": code, "valueCode": value}]);
    let animals = json!({
        "resourceType": "CodeSystem", "url": "urn:cs", "version": "2", "content": "complete", "caseSensitive": true,
        "concept": [
            {"code": "pet", "property": [{"code": "notSelectable", "valueBoolean": true}], "concept": [
                {"code": "cat", "display": "Cat", "property": property("legs", "4")},
                {"code": "dog"},
            ]},
            {"code": "pug", "property": property("parent", "dog")},
            {"code": "dodo", "property": property("status", "retired")},
        ],
    });
    let earlier = json!({"resourceType": "CodeSystem", "url": "urn:cs", "version": "1", "content": "complete",
        "caseSensitive": false, "concept": [{"code": "yak"}]});
    let fragment = json!({"resourceType": "CodeSystem", "url": "urn:part", "content": "fragment", "concept": [{"code": "a"}]});
    let supplement = json!({"resourceType": "CodeSystem", "url": "urn:more", "content": "supplement",
        "supplements": "urn:cs|2", "concept": [{"code": "dog", "property": property("says", "woof")}]});
    schema(
        Release::R5,
        &[&[animals, earlier, fragment, supplement], value_sets].concat(),
    )
}

/// The codes of `urn:vs`, or `None` if they cannot all be listed.
fn listed(value_sets: &[Value]) -> Option<String> {
    let schema = with(value_sets);
    let codes = schema.codes(schema.value_set("urn:vs").unwrap())?;
    Some(
        codes
            .into_iter()
            .map(|it| it.code)
            .collect::<Vec<_>>()
            .join(" "),
    )
}

#[test]
fn filters_select_by_hierarchy_and_property() {
    for (property, op, value, expected) in [
        ("concept", "is-a", "pet", Some("cat dog pug")),
        ("concept", "descendent-of", "dog", Some("pug")),
        ("concept", "is-not-a", "dog", Some("cat dodo")),
        ("concept", "generalizes", "pug", Some("dog pug")),
        ("concept", "child-of", "pet", Some("cat dog")),
        ("concept", "descendent-leaf", "pet", Some("cat pug")),
        ("concept", "in", "cat, pug", Some("cat pug")),
        ("concept", "not-in", "cat,pug", Some("dog dodo")),
        ("code", "regex", "do.", Some("dog")),
        ("legs", "=", "4", Some("cat")),
        ("legs", "exists", "false", Some("dog pug dodo")),
        ("parent", "=", "pet", Some("cat dog")),
        ("says", "=", "woof", Some("dog")),
        ("colour", "=", "red", None),
        ("concept", "is-a", "unicorn", None),
        ("code", "regex", "(", None),
    ] {
        let filter = json!({"property": property, "op": op, "value": value});
        let mut value_set = value_set(
            "urn:vs",
            json!({"include": [{"system": "urn:cs", "filter": [filter]}]}),
        );
        let supplement = "http://hl7.org/fhir/StructureDefinition/valueset-supplement";
        value_set["extension"] = json!([{"url": supplement, "valueCanonical": "urn:more"}]);
        assert_eq!(listed(&[value_set]).as_deref(), expected, "{filter}");
    }
}

#[test]
fn includes_and_excludes_combine() {
    let some = |codes: [&str; 2]| json!({"system": "urn:cs", "concept": codes.map(|it| json!({"code": it}))});
    let all = json!({"system": "urn:cs"});
    let nested = [
        value_set("urn:a", json!({"include": [some(["cat", "dog"])]})),
        value_set(
            "urn:b",
            json!({"include": [some(["dog", "pug"]), {"system": "urn:gone"}]}),
        ),
    ];
    for (compose, expected) in [
        (json!({"include": [all]}), Some("cat dog pug dodo")),
        (
            json!({"include": [all], "inactive": false}),
            Some("cat dog pug"),
        ),
        (
            json!({"include": [all], "exclude": [{"valueSet": ["urn:a"]}]}),
            Some("pug dodo"),
        ),
        (
            json!({"include": [{"valueSet": ["urn:a", "urn:b"]}]}),
            Some("dog"),
        ),
        (
            json!({"include": [{"valueSet": ["urn:b"], "system": "urn:cs"}]}),
            Some("dog pug"),
        ),
        (
            json!({"include": [{"valueSet": ["urn:b"]}], "exclude": [{"system": "urn:gone"}]}),
            Some("dog pug"),
        ),
        (
            json!({"include": [{"system": "urn:cs", "version": "1"}]}),
            Some("yak"),
        ),
        (
            json!({"include": [{"system": "urn:cs", "version": "7"}]}),
            None,
        ),
        (
            json!({"include": [{"system": "http://loinc.org", "concept": [{"code": "1-8"}]}]}),
            Some("1-8"),
        ),
        (json!({"include": [{"valueSet": ["urn:vs"]}]}), None),
    ] {
        let value_sets = [&nested[..], &[value_set("urn:vs", compose.clone())]].concat();
        assert_eq!(listed(&value_sets).as_deref(), expected, "{compose}");
    }
}

#[test]
fn a_given_expansion_stands_in_for_what_cannot_be_worked_out() {
    let mut value_set = value_set("urn:vs", json!({"include": [{"system": "urn:gone"}]}));
    value_set["expansion"] = json!({"contains": [{"system": "urn:gone", "code": "x"}]});
    assert_eq!(listed(&[value_set.clone()]).as_deref(), Some("x"));
    value_set["expansion"]["total"] = 2.into();
    assert_eq!(listed(&[value_set]), None);
}

#[test]
fn membership_is_yes_no_or_unknown_with_the_reason() {
    let compose = json!({
        "include": [{"system": "urn:cs"}, {"system": "urn:part"}, {"system": "urn:gone"}],
        "exclude": [{"system": "urn:gone", "concept": [{"code": "out"}]}],
    });
    let doubtful =
        json!({"include": [{"system": "urn:cs"}], "exclude": [{"valueSet": ["urn:lost"]}]});
    let schema = with(&[
        value_set("urn:vs", compose),
        value_set("urn:doubtful", doubtful),
    ]);
    let value_set = schema.value_set("urn:vs").unwrap();
    for (system, code, expected) in [
        ("urn:cs", "cat", Membership::Yes(CodeStatus::Active)),
        ("urn:cs", "pet", Membership::Yes(CodeStatus::Abstract)),
        ("urn:cs", "dodo", Membership::Yes(CodeStatus::Inactive)),
        ("urn:cs", "Cat", Membership::No),
        ("urn:other", "cat", Membership::No),
        ("urn:part", "a", Membership::Yes(CodeStatus::Active)),
        (
            "urn:part",
            "b",
            Membership::Unknown("not all the codes of urn:part are at hand"),
        ),
        (
            "urn:gone",
            "x",
            Membership::Unknown("the code system urn:gone is not at hand"),
        ),
        ("urn:gone", "out", Membership::No),
    ] {
        assert_eq!(
            value_set.contains(system, code),
            expected,
            "{system}#{code}"
        );
    }
    assert_eq!(
        value_set.contains_code("cat"),
        Membership::Yes(CodeStatus::Active)
    );

    let doubtful = schema.value_set("urn:doubtful").unwrap();
    let lost = Membership::Unknown("the value set urn:lost is not at hand");
    assert_eq!(
        (doubtful.contains_code("cat"), doubtful.contains_code("cow")),
        (lost, Membership::No)
    );
}

#[test]
fn the_catalog_has_only_complete_code_systems_fragments_and_supplements() {
    let schema = with(&[]);
    assert!(
        schema
            .code_system("urn:cs")
            .unwrap()
            .codes
            .find("pug")
            .is_some()
    );
    assert!(
        schema
            .code_system("urn:cs|1")
            .unwrap()
            .codes
            .find("YAK")
            .is_some()
    );
    for url in [
        "http://snomed.info/sct",
        "http://loinc.org",
        "urn:ietf:bcp:47",
    ] {
        assert!(schema.code_system(url).is_none(), "{url}");
    }
    let supplement = schema.code_system("urn:more").unwrap();
    assert_eq!(
        (supplement.supplements, supplement.codes.lines),
        ("urn:cs", "")
    );
    assert!(schema.code_system("urn:part").unwrap().is_fragment);
}
