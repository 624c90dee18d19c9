//! Which profiles apply: given, claimed, of a type, and of an extension.

use fhir_profilegen_runtime::Release;
use serde_json::{Value, json};

use crate::fixture::*;

fn requiring(name: &str, element: &str) -> Value {
    profile(
        name,
        element.split('.').next().unwrap(),
        json!([{"id": element, "min": 1}]),
    )
}

fn claiming(canonicals: &[String]) -> Value {
    patient(json!({"meta": {"profile": canonicals}}))
}

#[test]
fn the_resource_must_be_of_a_known_type_and_of_the_profiles() {
    r4().finds("[]", "error[shape] ");
    r4().finds("{}", "error[resource-type] ");
    r4().finds(
        json!({"resourceType": "Pateint"}),
        "error[resource-type] Pateint",
    );
    r4().finds(
        json!({"resourceType": "DomainResource"}),
        "error[resource-type] DomainResource",
    );
    let rules = Rules::of(&[requiring("p", "Patient.name")]);
    let report = rules.gives(
        observation(json!({})),
        &["error[resource-type] Observation @ Patient"],
    );
    assert_eq!(report.checked_against(), [format!("{CORE}/Observation")]);
}

#[test]
fn a_claimed_profile_that_is_not_at_hand_is_a_warning_and_is_not_vouched_for() {
    let report = r4().gives(
        claiming(&[url("absent")]),
        &["warning[unknown-profile] Patient.meta.profile[0]"],
    );
    assert_eq!(report.checked_against(), [format!("{CORE}/Patient")]);
}

#[test]
fn several_profiles_each_add_their_issues_and_share_the_same_ones() {
    let rules = Rules::with(
        Release::R4,
        &[
            requiring("p", "Patient.name"),
            requiring("q", "Patient.name"),
            requiring("r", "Patient.active"),
        ],
    );
    let instance = and(
        claiming(&[url("q"), url("r"), url("p")]),
        json!({"gender": "x"}),
    );
    let report = rules.against(&url("p")).gives(
        instance,
        &[
            "error[required] Patient @ Patient.active",
            "error[required] Patient @ Patient.name",
            "error[binding] Patient.gender @ Patient.gender",
        ],
    );
    assert_eq!(report.checked_against(), [url("p"), url("q"), url("r")]);
}

#[test]
fn two_versions_of_a_profile_are_told_apart_even_by_a_partial_version() {
    let version = |element, version| and(requiring("p", element), json!({"version": version}));
    let rules = Rules::with(
        Release::R4,
        &[
            version("Patient.name", "1.6.4"),
            version("Patient.active", "2.0.0"),
        ],
    );
    for (suffix, element) in [
        ("|1.6", "name"),
        ("|1.6.4", "name"),
        ("|2.0.0", "active"),
        ("", "active"),
    ] {
        rules.finds(
            claiming(&[url("p") + suffix]),
            &format!("error[required] Patient @ Patient.{element}"),
        );
    }
    let both = rules.report(claiming(&[url("p|1.6"), url("p|2.0.0")]));
    assert_eq!(both.errors().count(), 2, "{both}");
    rules.finds(
        claiming(&[url("p|3")]),
        "warning[unknown-profile] Patient.meta.profile[0]",
    );
}

#[test]
fn several_type_profiles_mean_any_of_them() {
    let rules = |names: &[&str]| {
        let types =
            json!([{"code": "Address", "profile": Vec::from_iter(names.iter().map(|it| url(it)))}]);
        let definition = profile(
            "p",
            "Patient",
            json!([{"id": "Patient.address", "type": types}]),
        );
        Rules::of(&[
            definition,
            requiring("city", "Address.city"),
            requiring("state", "Address.state"),
        ])
    };
    let address = |key: &str| patient(json!({"address": [{key: "a"}]}));
    rules(&["city"]).finds(
        address("state"),
        "error[required] Patient.address[0] @ Address.city",
    );
    rules(&["city", "state"]).accepts(address("state"));
    rules(&["city", "state"]).finds(
        address("text"),
        "error[type-profile] Patient.address[0] @ Patient.address",
    );
    rules(&["city", "absent"]).finds(
        address("text"),
        "not checked[unknown-profile] Patient.address[0] @ Patient.address",
    );
}

fn extension(name: &str, context: Value, elements: Value) -> Value {
    and(
        profile(name, "Extension", elements),
        json!({"context": [context]}),
    )
}

fn flag(name: &str) -> Value {
    json!([{"url": url(name), "valueBoolean": true}])
}

#[test]
fn an_unknown_extension_is_a_warning_unless_it_is_a_modifier() {
    r4().finds(
        patient(json!({"extension": flag("e")})),
        "warning[unknown-extension] Patient.extension[0] @ Patient.extension",
    );
    r4().finds(
        patient(json!({"modifierExtension": flag("e")})),
        "error[unknown-extension] Patient.modifierExtension[0] @ Patient.modifierExtension",
    );
    let relative = patient(json!({"extension": [{"url": "e", "valueBoolean": true}]}));
    r4().finds(
        relative,
        "error[extension] Patient.extension[0].url @ Patient.extension",
    );
}

#[test]
fn an_extension_keeps_the_rules_of_its_definition() {
    let anywhere = json!({"type": "element", "expression": "Element"});
    let rules = Rules::with(
        Release::R4,
        &[
            extension(
                "text",
                anywhere.clone(),
                json!([{"id": "Extension.value[x]", "type": [{"code": "string"}]}]),
            ),
            extension(
                "modifier",
                anywhere.clone(),
                json!([{"id": "Extension", "isModifier": true}]),
            ),
            extension(
                "complex",
                anywhere,
                json!([
                    {"id": "Extension.extension:part"},
                    {"id": "Extension.extension:part.url", "fixedUri": "part"},
                ]),
            ),
        ],
    );
    let at_root = |code: &str| format!("error[{code}] Patient.extension[0]");
    rules.finds(
        patient(json!({"extension": flag("text")})),
        &(at_root("type") + ".valueBoolean @ Extension.value[x]"),
    );
    rules.accepts(patient(json!({"modifierExtension": flag("modifier")})));
    rules.finds(
        patient(json!({"extension": flag("modifier")})),
        &(at_root("extension") + " @ Patient.extension"),
    );
    let complex = |part| {
        patient(
            json!({"extension": [{"url": url("complex"), "extension": [{"url": part, "valueBoolean": true}]}]}),
        )
    };
    rules.accepts(complex("part"));
    let issue = rules.finds(
        complex("prat"),
        &(at_root("extension") + ".extension[0] @ Extension.extension"),
    );
    assert_eq!(issue.hint(), Some("did you mean `part`?"));
}

#[test]
fn an_extension_is_allowed_only_in_its_context() {
    let carrier = json!({"extension": flag("e")});
    let on_name = |more| patient(json!({"name": [and(carrier.clone(), more)]}));
    let (official, usual) = (
        on_name(json!({"use": "official"})),
        on_name(json!({"use": "usual"})),
    );
    let on_family = patient(json!({"name": [{"_family": carrier}]}));
    let on_patient = patient(carrier.clone());
    for (kind, expression, allowed, refused, path) in [
        (
            "element",
            "DomainResource",
            &on_patient,
            &usual,
            "Patient.name[0]",
        ),
        (
            "element",
            "HumanName",
            &usual,
            &on_family,
            "Patient.name[0].family",
        ),
        (
            "element",
            "HumanName.family",
            &on_family,
            &usual,
            "Patient.name[0]",
        ),
        (
            "element",
            "Patient.name.family",
            &on_family,
            &on_patient,
            "Patient",
        ),
        (
            "fhirpath",
            "Patient.name.where(use = 'official')",
            &official,
            &usual,
            "Patient.name[0]",
        ),
    ] {
        let definition = extension(
            "e",
            json!({"type": kind, "expression": expression}),
            json!([{"id": "Extension"}]),
        );
        let rules = Rules::with(Release::R4, &[definition]);
        rules.accepts(allowed);
        rules.finds(
            refused,
            &format!("error[extension-context] {path}.extension[0] @ Extension"),
        );
    }
}

fn imposing(name: &str, type_name: &str, extension: &str, imposed: &str) -> Value {
    let url = format!("{CORE}/structuredefinition-{extension}");
    and(
        profile(name, type_name, json!([{"id": type_name}])),
        json!({"extension": [{"url": url, "valueCanonical": imposed}]}),
    )
}

#[test]
fn an_additional_base_applies() {
    let derived = imposing("p", "Patient", "additionalBase", &url("q"));
    Rules::of(&[derived, requiring("q", "Patient.name")])
        .finds(patient(json!({})), "error[required] Patient @ Patient.name");
}

#[test]
fn a_profile_of_a_datatype_imposes_others_even_in_a_cycle() {
    let types = json!([{"code": "Address", "profile": [url("a")]}]);
    let back = imposing("b", "Address", "imposeProfile", &url("a"));
    let rules = Rules::of(&[
        profile(
            "p",
            "Patient",
            json!([{"id": "Patient.address", "type": types}]),
        ),
        imposing("a", "Address", "imposeProfile", &url("b")),
        and(back, requiring("b", "Address.city")),
    ]);
    rules.accepts(patient(json!({"address": [{"city": "a"}]})));
    rules.finds(
        patient(json!({"address": [{"text": "a"}]})),
        "error[required] Patient.address[0] @ Address.city",
    );
}

#[test]
fn an_extension_that_repeats_beyond_its_definitions_max_is_a_warning() {
    let anywhere = json!({"type": "element", "expression": "Element"});
    let with_max = |name, max| {
        extension(
            name,
            anywhere.clone(),
            json!([{"id": "Extension", "max": max}]),
        )
    };
    let rules = Rules::with(
        Release::R4,
        &[with_max("a", "1"), with_max("b", "2"), with_max("c", "*")],
    );
    let carrying = |names: &str| {
        let flags = names.chars().map(|it| flag(&it.to_string())[0].clone());
        patient(json!({"extension": Vec::from_iter(flags)}))
    };
    rules.accepts(carrying("abcbcccccc"));
    for (names, index) in [
        ("aa", 1),
        ("caca", 3),
        ("bbbb", 2),
        ("cccccccccccccccccaaa", 18),
    ] {
        let expected = format!("warning[too-many] Patient.extension[{index}] @ Extension");
        rules.finds(carrying(names), &expected);
    }
}
