//! The rules that HL7's extensions state on an ElementDefinition.

use std::collections::HashSet;

use fhir_profilegen_runtime::{IssueCode, Report};
use serde_json::{Value, json};

use crate::fixture::*;

fn extension(name: &str, value: Value) -> Value {
    and(json!({"url": format!("{CORE}/{name}")}), value)
}

/// A profile whose element `id` has these extensions.
fn stating(id: &str, extensions: &[Value]) -> Rules {
    with(json!({"id": id, "extension": extensions}))
}

fn with(element: Value) -> Rules {
    let type_name = element["id"].as_str().unwrap().split('.').next().unwrap();
    let definition = profile("p", type_name, json!([element]));
    Rules::of(&[definition, code_system(), value_set("some", &["a", "b"])])
}

/// The severities of the issues that these rules can raise.
fn outcome(report: Report) -> String {
    use IssueCode::*;
    let issues = report.issues().iter();
    let own = issues.filter(|it| matches!(it.code(), Restriction | Range | Narrative | Reference));
    Vec::from_iter(own.map(|it| it.severity().to_string())).join(", ")
}

/// Asserts the outcome for each value of the member `key` of a resource.
#[track_caller]
fn assert_outcomes(
    rules: &Rules,
    resource: fn(Value) -> Value,
    key: &str,
    cases: &[(Value, &str)],
) {
    for (value, expected) in cases {
        let report = rules.report(resource(json!({key: value})));
        assert_eq!(outcome(report), *expected, "{value}");
    }
}

#[test]
fn decimal_places_are_counted_as_written_without_an_exponent() {
    let two = extension("maxDecimalPlaces", json!({"valueInteger": 2}));
    let rules = stating("Observation.value[x]", &[two]);
    for (number, expected) in [
        ("1.25", ""),
        ("100", ""),
        ("1.234e1", ""),
        ("1.250", "error"),
        ("12e-3", "error"),
    ] {
        for template in [
            json!({"valueQuantity": {"value": 7}}),
            json!({"valueRange": {"low": {"value": 7}}}),
        ] {
            let instance = observation(template).to_string().replace('7', number);
            assert_eq!(outcome(rules.report(&instance)), expected, "{instance}");
        }
    }
    rules.accepts(observation(json!({"valueString": "1.234"})));
}

#[test]
fn an_attachment_is_held_to_a_size() {
    let rules = stating(
        "Patient.photo",
        &[extension("maxSize", json!({"valueDecimal": 4}))],
    );
    let linked = |more| json!([and(json!({"url": url("photo")}), more)]);
    assert_outcomes(
        &rules,
        patient,
        "photo",
        &[
            (linked(json!({"data": "YWJjZA=="})), ""),
            (linked(json!({"data": "YWJjZGU="})), "error"),
            (linked(json!({"size": 4})), ""),
            (linked(json!({"size": 5})), "error"),
            (linked(json!({})), "not checked"),
        ],
    );
}

#[test]
fn an_attachment_is_held_to_its_media_types() {
    let allowed = ["image/*", "text/plain; charset=utf-8", "application/pdf"];
    let allowed = allowed.map(|it| extension("mimeType", json!({"valueCode": it})));
    let of = |media_type| json!([{"contentType": media_type}]);
    assert_outcomes(
        &stating("Patient.photo", &allowed),
        patient,
        "photo",
        &[
            (of("image/png"), ""),
            (of("Application/PDF; version=2"), ""),
            (of("text/plain;charset=UTF-8"), ""),
            (of("text/plain"), "error"),
            (of("video/mp4"), "error"),
            (json!([{"url": url("photo")}]), "not checked"),
        ],
    );
}

#[test]
fn a_quantity_is_held_to_its_units() {
    let of = |code| json!({"value": 1, "system": url("codes"), "code": code});
    let (set, unit) = (
        json!({"valueCanonical": url("some")}),
        &concept(&["a"])["coding"][0],
    );
    for allowed in [
        extension(
            "elementdefinition-allowedUnits",
            json!({"valueCodeableConcept": concept(&["a"])}),
        ),
        extension("elementdefinition-allowedUnits", set.clone()),
        extension("questionnaire-unitOption", json!({"valueCoding": unit})),
        extension("questionnaire-unitValueSet", set),
    ] {
        let rules = stating("Observation.value[x]", &[allowed]);
        assert_outcomes(
            &rules,
            observation,
            "valueQuantity",
            &[
                (of("a"), ""),
                (of("c"), "error"),
                (and(of("a"), json!({"system": url("other")})), "error"),
                (json!({"value": 1}), "error"),
                (json!({"value": 1, "unit": "a"}), "not checked"),
            ],
        );
        assert_outcomes(
            &rules,
            observation,
            "valueRange",
            &[(json!({"high": of("c")}), "error")],
        );
        rules.accepts(observation(
            json!({"valueCodeableConcept": concept(&["c"])}),
        ));
    }
    let missing = extension(
        "elementdefinition-allowedUnits",
        json!({"valueCanonical": url("none")}),
    );
    let rules = stating("Observation.value[x]", &[missing]);
    assert_outcomes(
        &rules,
        observation,
        "valueQuantity",
        &[(of("a"), "not checked")],
    );
}

fn computed(language: &str, expression: &str) -> Value {
    let value = json!({"valueExpression": {"language": language, "expression": expression}});
    json!({"extension": [extension("cqf-expression", value)]})
}

#[test]
fn a_bound_may_be_computed() {
    let today = computed("text/fhirpath", "today()");
    let as_extension = extension("maxValue", json!({"_valueDate": today}));
    for rules in [
        with(json!({"id": "Patient.birthDate", "_maxValueDate": today})),
        stating("Patient.birthDate", &[as_extension]),
    ] {
        let cases = [(json!("1990-01-01"), ""), (json!("2990-01-01"), "error")];
        assert_outcomes(&rules, patient, "birthDate", &cases);
    }
    let count = computed("text/fhirpath", "%resource.link.count() + 2");
    let rules = with(json!({"id": "Patient.multipleBirth[x]", "_minValueInteger": count}));
    assert_outcomes(
        &rules,
        patient,
        "multipleBirthInteger",
        &[(json!(2), ""), (json!(1), "error")],
    );
}

#[test]
fn one_validation_has_one_present() {
    let now = computed("text/fhirpath", "now()");
    let rules = with(json!({"id": "Patient.name.period.start", "_maxValueDateTime": now}));
    let names = vec![json!({"period": {"start": "2990"}}); 500];
    let report = rules.report(patient(json!({"name": names})));
    let messages = HashSet::<_>::from_iter(report.errors().map(|it| it.message()));
    assert!(report.errors().count() > 50, "{report}");
    assert_eq!(messages.len(), 1, "{messages:?}");
}

#[test]
fn a_rule_that_cannot_be_computed_is_not_checked() {
    for (key, sibling) in [
        ("_maxValueDate", computed("text/cql", "Today()")),
        (
            "_maxValueDate",
            computed("text/fhirpath", "%resource.deceased"),
        ),
        ("_maxValueDate", computed("text/fhirpath", "'soon'")),
        ("_maxValueDate", computed("text/fhirpath", "today(")),
        ("_fixedDate", computed("text/fhirpath", "today()")),
    ] {
        let rules = with(json!({"id": "Patient.birthDate", key: sibling}));
        assert_outcomes(
            &rules,
            patient,
            "birthDate",
            &[(json!("1990-01-01"), "not checked")],
        );
    }
}

#[test]
fn a_rule_that_is_not_supported_or_cannot_be_read_is_not_checked() {
    let graph = extension(
        "elementdefinition-graphConstraint",
        json!({"valueCanonical": url("g")}),
    );
    let target = json!({
        "code": "Reference", "targetProfile": [format!("{CORE}/Organization")],
        "_targetProfile": [{"extension": [graph]}],
    });
    for members in [
        json!({"type": [target]}),
        json!({"extension": [extension("questionnaire-referenceFilter", json!({"valueString": "a=b"}))]}),
        json!({"extension": [extension("maxSize", json!({"valueString": "small"}))]}),
        json!({"modifierExtension": [{"url": url("e"), "valueBoolean": true}]}),
    ] {
        let rules = with(and(json!({"id": "Patient.managingOrganization"}), members));
        let cases = [(json!({"display": "a"}), "not checked")];
        assert_outcomes(&rules, patient, "managingOrganization", &cases);
    }
}

#[test]
fn a_slice_keeps_the_rules_of_what_it_slices() {
    let at_most = |bytes| [extension("maxSize", json!({"valueDecimal": bytes}))];
    let rules = Rules::of(&[profile(
        "p",
        "Patient",
        json!([
            {"id": "Patient.photo", "slicing": slicing("value", "title", "open"), "extension": at_most(4)},
            {"id": "Patient.photo:a", "extension": at_most(9)},
            {"id": "Patient.photo:a.title", "fixedString": "a"},
        ]),
    )]);
    let of = |size| json!([{"title": "a", "size": size}]);
    assert_outcomes(&rules, patient, "photo", &[(of(4), ""), (of(5), "error")]);
}

#[test]
fn a_missing_value_should_have_a_preferred_alternative() {
    let reason = format!("{CORE}/data-absent-reason");
    let preferred = extension(
        "preferredValueAlternatives",
        json!({"valueCanonical": reason}),
    );
    let having = |url: String| json!({"extension": [{"url": url, "valueCode": "unknown"}]});
    let cases = [(having(reason), ""), (having(url("e")), "warning")];
    assert_outcomes(
        &stating("Patient.birthDate", &[preferred]),
        patient,
        "_birthDate",
        &cases,
    );
}

fn narrative(content: &str) -> Value {
    let div = format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{content}</div>"#);
    json!({"status": "generated", "div": div})
}

#[test]
fn a_narrative_has_the_language_sections_that_are_asked_for() {
    let in_dutch = |members| and(patient(members), json!({"language": "nl"}));
    let texts = [
        r#"<p lang="nl">a</p>"#,
        r#"<div lang="nl">a</div>"#,
        r#"<div xml:lang="fy">a</div>"#,
    ];
    for (code, outcomes) in [
        ("_no", ["", "error", "error"]),
        ("_yes", ["error", "", ""]),
        ("_resource", ["warning", "", "error"]),
        ("fy", ["warning", "error", ""]),
    ] {
        let control = extension("narrative-language-control", json!({"valueCode": code}));
        let cases = Vec::from_iter(texts.map(narrative).into_iter().zip(outcomes));
        assert_outcomes(
            &stating("Patient.text", &[control]),
            in_dutch,
            "text",
            &cases,
        );
    }
}

#[test]
fn the_text_of_a_narrative_says_what_its_source_is() {
    for severity in ["error", "warning"] {
        let control = extension("narrative-source-control", json!({"valueCode": severity}));
        assert_outcomes(
            &stating("Patient.text", &[control]),
            patient,
            "text",
            &[
                (
                    narrative(r#" <p class="wide generated">a <b>b</b></p> "#),
                    "",
                ),
                (
                    narrative(r#"<p class="generated">a</p><p class="wide">b</p>"#),
                    severity,
                ),
            ],
        );
    }
}

#[test]
fn a_hierarchy_has_no_circle() {
    let hierarchy = extension(
        "structuredefinition-hierarchy",
        json!({"valueBoolean": true}),
    );
    let types = json!([{"code": "Reference", "extension": [hierarchy]}]);
    let rules = with(json!({"id": "Patient.link.other", "type": types}));
    let linking =
        |to: &str| patient(json!({"link": [{"type": "refer", "other": {"reference": to}}]}));
    for (onward, expected) in [("Patient/b", ""), ("#", "warning")] {
        let contained = and(linking(onward), json!({"id": "a"}));
        let instance = and(linking("#a"), json!({"contained": [contained]}));
        assert_eq!(outcome(rules.report(instance)), expected);
    }
}
