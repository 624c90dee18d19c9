//! Keys, arrays, `_field` siblings, empty things and cardinality.

use serde_json::json;

use crate::fixture::*;

#[test]
fn each_misshapen_member_gives_one_error() {
    let extension = json!({"extension": [{"url": format!("{CORE}/data-absent-reason"), "valueCode": "unknown"}]});
    let given = |members| json!({"name": [members]});
    for (members, expected) in [
        (json!({"colour": 1}), "unknown-element] Patient @ Patient"),
        (
            json!({"_name": [extension]}),
            "unknown-element] Patient @ Patient.name",
        ),
        (
            json!({"name": {"text": "a"}}),
            "shape] Patient.name @ Patient.name",
        ),
        (
            json!({"name": [[{"text": "a"}]]}),
            "shape] Patient.name[0] @ Patient.name",
        ),
        (
            json!({"name": [null]}),
            "shape] Patient.name[0] @ Patient.name",
        ),
        (
            json!({"active": [true]}),
            "shape] Patient.active @ Patient.active",
        ),
        (
            json!({"active": "true"}),
            "shape] Patient.active @ Patient.active",
        ),
        (
            json!({"active": null}),
            "shape] Patient.active @ Patient.active",
        ),
        (
            json!({"active": null, "_active": extension}),
            "shape] Patient.active @ Patient.active",
        ),
        (
            json!({"active": true, "_active": null}),
            "shape] Patient.active @ Patient.active",
        ),
        (
            json!({"active": true, "_active": "a"}),
            "shape] Patient.active @ Patient.active",
        ),
        (
            json!({"active": true, "_active": {"value": true}}),
            "unknown-element] Patient.active @ boolean",
        ),
        (json!({"name": []}), "empty] Patient.name @ Patient.name"),
        (
            json!({"name": [{}]}),
            "empty] Patient.name[0] @ Patient.name",
        ),
        (
            json!({"name": [{"id": "a"}]}),
            "empty] Patient.name[0] @ Patient.name",
        ),
        (
            json!({"_active": {"id": "a"}}),
            "empty] Patient.active @ Patient.active",
        ),
        (
            json!({"active": true, "_active": {}}),
            "empty] Patient.active @ Patient.active",
        ),
        (
            json!({"implicitRules": ""}),
            "empty] Patient.implicitRules @ Patient.implicitRules",
        ),
        (
            given(json!({"given": ["a", null]})),
            "shape] Patient.name[0].given[1] @ HumanName.given",
        ),
        (
            given(json!({"given": ["a", "b"], "_given": [extension]})),
            "shape] Patient.name[0].given @ HumanName.given",
        ),
        (
            given(json!({"given": ["a"], "_given": [null]})),
            "empty] Patient.name[0].given @ HumanName.given",
        ),
        (
            json!({"deceasedString": "a"}),
            "type] Patient.deceasedString @ Patient.deceased[x]",
        ),
        (
            json!({"deceasedBoolean": true, "deceasedDateTime": "2020"}),
            "too-many] Patient.deceasedDateTime @ Patient.deceased[x]",
        ),
        (
            json!({"link": [{"type": "seealso"}]}),
            "required] Patient.link[0] @ Patient.link.other",
        ),
        (
            json!({"name": [{"id": "a", "text": "a"}, {"id": "a", "text": "b"}]}),
            "duplicate-id] Patient.name[1].id",
        ),
    ] {
        r4().finds(patient(members), &format!("error[{expected}"));
    }
    r4().accepts(patient(given(
        json!({"given": ["a", null], "_given": [null, extension]}),
    )));
    r4().accepts(patient(given(json!({"_given": [extension]}))));
    r4().accepts(patient(
        json!({"_birthDate": extension, "active": true, "_active": {"id": "a"}}),
    ));
}

#[test]
fn a_repeated_key_is_an_error_at_the_second() {
    for (members, path, id) in [
        (
            r#""active": true, "active": false"#,
            "active",
            "Patient.active",
        ),
        (
            r#""active": true, "\u0061ctive": true"#,
            "active",
            "Patient.active",
        ),
        (
            r#""active": true, "_active": {"id": "a"}, "_active": {"id": "b"}"#,
            "active",
            "Patient.active",
        ),
        (r#""resourceType": "Patient""#, "resourceType", "Patient"),
    ] {
        let text = format!(r#"{{"resourceType": "Patient", {members}}}"#);
        r4().finds(text, &format!("error[repeated-key] Patient.{path} @ {id}"));
    }
}

#[test]
fn a_profile_narrows_cardinality() {
    let rules = Rules::of(&[profile(
        "p",
        "Patient",
        json!([
            {"id": "Patient.name", "min": 2, "max": "3"},
            {"id": "Patient.photo", "max": "0"},
        ]),
    )]);
    let names = |count| patient(json!({"name": vec![json!({"text": "a"}); count]}));
    rules.accepts(names(2));
    rules.finds(patient(json!({})), "error[required] Patient @ Patient.name");
    rules.finds(names(1), "error[required] Patient @ Patient.name");
    rules.finds(names(4), "error[too-many] Patient.name @ Patient.name");
    rules.finds(
        and(names(2), json!({"photo": [{"title": "a"}]})),
        "error[too-many] Patient.photo @ Patient.photo",
    );
}

#[test]
fn a_recursive_element_has_its_targets_rules() {
    let nested = json!({"resourceType": "Parameters", "parameter": [{"name": "a", "part": [{"valueBoolean": true}]}]});
    r4().finds(
        nested,
        "error[required] Parameters.parameter[0].part[0] @ Parameters.parameter.name",
    );
}
