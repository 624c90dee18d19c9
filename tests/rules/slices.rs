//! Each kind of discriminator and of slicing, and the mistakes that other tools have made in them.

use fhir_profilegen_runtime::json::Tape;
use fhir_profilegen_runtime::{Release, engine};
use serde_json::{Value, json};

use crate::fixture::*;

fn sliced(elements: Value) -> Rules {
    let definition = profile("p", "Observation", elements);
    Rules::of(&[
        definition,
        value_set("first", &["a"]),
        value_set("second", &["b"]),
        code_system(),
    ])
}

/// An observation with a component for each code.
fn components(codes: &[&str]) -> Value {
    let components = codes.iter().map(|code| json!({"code": concept(&[code])}));
    observation(json!({"component": Vec::from_iter(components)}))
}

fn by_code(slicing_rules: Value) -> Rules {
    sliced(json!([
        {"id": "Observation.component", "slicing": and(slicing("value", "code", "open"), slicing_rules)},
        {"id": "Observation.component:a", "min": 1, "max": "1"},
        {"id": "Observation.component:a.code", "patternCodeableConcept": concept(&["a"])},
        {"id": "Observation.component:b"},
        {"id": "Observation.component:b.code", "patternCodeableConcept": concept(&["b"])},
    ]))
}

const LACKS_A: &str = "error[slice-required] Observation @ Observation.component:a";

#[test]
fn a_slice_has_its_own_cardinality() {
    let rules = by_code(json!({}));
    rules.accepts(components(&["c", "b", "a", "b"]));
    rules.finds(observation(json!({})), LACKS_A);
    rules.finds(
        components(&["a", "a"]),
        "error[slice-too-many] Observation.component[1] @ Observation.component:a",
    );
}

#[test]
fn slicing_may_be_closed_ordered_or_open_at_the_end() {
    let at_second =
        |code| format!("error[{code}] Observation.component[1] @ Observation.component");
    by_code(json!({"rules": "closed"}))
        .finds(components(&["a", "c"]), &at_second("slice-unmatched"));
    let ordered = by_code(json!({"ordered": true}));
    ordered.accepts(components(&["c", "a", "c", "b"]));
    ordered.finds(components(&["b", "a"]), &at_second("slice-order"));
    let open_at_end = by_code(json!({"rules": "openAtEnd", "ordered": true}));
    open_at_end.accepts(components(&["a", "c"]));
    open_at_end.finds(components(&["c", "a"]), &at_second("slice-order"));
}

#[test]
fn a_code_that_is_written_with_escapes_still_matches() {
    let escaped = components(&["a"])
        .to_string()
        .replace("\"a\"", r#""\u0061""#);
    by_code(json!({})).accepts(escaped);
}

#[test]
fn an_item_in_two_slices_is_an_error() {
    let both = observation(json!({"component": [{"code": concept(&["a", "b"])}]}));
    by_code(json!({})).finds(
        both,
        "error[slice-ambiguous] Observation.component[0] @ Observation.component",
    );
}

#[test]
fn a_near_miss_is_named_with_its_one_difference() {
    let rules = by_code(json!({}));
    let issue = rules.finds(components(&["b", "c"]), LACKS_A);
    let expected = "the nearest item is Observation.component[1]: at Observation.component[1].code.coding[0].code, found `c`, expected `a`";
    assert_eq!(issue.hint(), Some(expected));

    let mut slip = components(&["a", "b"]);
    slip["component"][1]["code"]["coding"][0]["system"] = json!("https://example.org/codes");
    let report = rules.report(slip);
    let warnings = Vec::from_iter(
        report
            .warnings()
            .map(|it| (it.element_id().unwrap(), it.hint().unwrap())),
    );
    let hint = "at Observation.component[1].code.coding[0].system, found `https://example.org/codes`, expected `http://example.org/codes`";
    assert_eq!(warnings, [("Observation.component:b", hint)]);
}

#[test]
fn slices_are_told_apart_by_existence_type_extension_and_position() {
    let with =
        |members| observation(json!({"component": [and(json!({"code": {"text": "x"}}), members)]}));
    let required = |discriminator: Value, rule: Value| {
        sliced(
            json!([{"id": "Observation.component", "slicing": discriminator}, {"id": "Observation.component:a", "min": 1}, rule]),
        )
    };
    let (text, number) = (
        with(json!({"valueString": "a"})),
        with(json!({"valueInteger": 1})),
    );
    let value = |rule| and(json!({"id": "Observation.component:a.value[x]"}), rule);

    let exists = required(slicing("exists", "value", "open"), value(json!({"min": 1})));
    exists.accepts(&text);
    exists.finds(with(json!({})), LACKS_A);
    let typed = required(
        slicing("type", "value", "open"),
        value(json!({"type": [{"code": "string"}]})),
    );
    typed.accepts(&text);
    typed.finds(&number, LACKS_A);
    let of_type = required(
        slicing("value", "value.ofType(string)", "open"),
        value(json!({"type": [{"code": "string"}], "fixedString": "a"})),
    );
    of_type.accepts(&text);
    of_type.finds(with(json!({"valueString": "b"})), LACKS_A);

    let extension = |value| with(json!({"extension": [{"url": url("e"), "valueCode": value}]}));
    let by_extension = sliced(json!([
        {"id": "Observation.component", "slicing": slicing("value", &format!("extension('{}').value", url("e")), "open")},
        {"id": "Observation.component:a", "min": 1},
        {"id": "Observation.component:a.extension:e"},
        {"id": "Observation.component:a.extension:e.url", "fixedUri": url("e")},
        {"id": "Observation.component:a.extension:e.value[x]", "type": [{"code": "code"}], "fixedCode": "a"},
    ]));
    assert!(by_extension.report(extension("a")).is_valid());
    assert_eq!(
        Vec::from_iter(
            by_extension
                .report(extension("b"))
                .errors()
                .map(|it| it.element_id())
        ),
        [Some("Observation.component:a")]
    );

    let positional = profile(
        "p",
        "Patient",
        json!([
            {"id": "Patient.name", "slicing": slicing("position", "$this", "open")},
            {"id": "Patient.name:first", "min": 1, "max": "1"},
            {"id": "Patient.name:first.family", "min": 1},
        ]),
    );
    let rules = Rules::with(Release::R5, &[positional]).against(&url("p"));
    rules.accepts(patient(json!({"name": [{"family": "a"}, {"text": "b"}]})));
    rules.finds(
        patient(json!({"name": [{"text": "b"}, {"family": "a"}]})),
        "error[required] Patient.name[0] @ Patient.name:first.family",
    );
}

#[test]
fn a_discriminator_follows_a_reference_to_a_profile() {
    let rules = Rules::of(&[
        profile(
            "p",
            "Observation",
            json!([
                {"id": "Observation.focus", "slicing": slicing("profile", "resolve()", "closed")},
                {"id": "Observation.focus:named", "type": [{"code": "Reference", "targetProfile": [url("named")]}]},
            ]),
        ),
        profile(
            "named",
            "Patient",
            json!([{"id": "Patient.name", "min": 1}]),
        ),
    ]);
    let about = |members| {
        observation(
            json!({"contained": [and(patient(members), json!({"id": "a"}))], "focus": [{"reference": "#a"}]}),
        )
    };
    rules.accepts(about(json!({"name": [{"text": "a"}]})));
    let issue = rules.finds(
        about(json!({})),
        "error[slice-unmatched] Observation.focus[0] @ Observation.focus",
    );
    assert!(
        issue
            .hint()
            .unwrap()
            .contains("Observation.contained[0]: `name` is required"),
        "{issue}"
    );
    let elsewhere = observation(json!({"focus": [{"reference": "Patient/a"}]}));
    rules.finds(
        elsewhere,
        "not checked[slice-unmatched] Observation.focus[0] @ Observation.focus:named",
    );
}

#[test]
fn slices_are_told_apart_by_their_bindings_alone() {
    let binding = |name| json!({"strength": "required", "valueSet": url(name)});
    let rules = sliced(json!([
        {"id": "Observation.component", "slicing": slicing("value", "code", "closed")},
        {"id": "Observation.component:a", "min": 1, "max": "1"},
        {"id": "Observation.component:a.code", "binding": binding("first")},
        {"id": "Observation.component:b", "max": "1"},
        {"id": "Observation.component:b.code", "binding": binding("second")},
    ]));
    rules.accepts(components(&["b", "a"]));
    rules.finds(components(&["b"]), LACKS_A);
}

#[test]
fn a_pattern_on_an_ancestor_sets_a_discriminator() {
    let rules = sliced(json!([
        {"id": "Observation.component", "slicing": slicing("value", "code.coding.code", "open")},
        {"id": "Observation.component:a", "min": 1, "max": "1"},
        {"id": "Observation.component:a.code", "patternCodeableConcept": concept(&["a"])},
    ]));
    rules.accepts(components(&["b", "a"]));
    rules.finds(components(&["b"]), LACKS_A);
}

#[test]
fn any_of_several_codings_at_a_discriminators_path_may_match() {
    let rules = sliced(json!([
        {"id": "Observation.component", "slicing": slicing("pattern", "code.coding", "open")},
        {"id": "Observation.component:a", "min": 1},
        {"id": "Observation.component:a.code", "patternCodeableConcept": concept(&["a"])},
    ]));
    rules.accepts(observation(
        json!({"component": [{"code": concept(&["c", "a", "b"])}]}),
    ));
    rules.finds(
        observation(json!({"component": [{"code": concept(&["c", "b"])}]})),
        LACKS_A,
    );
}

#[test]
fn a_required_choice_holds_in_its_slice_and_does_not_leak_into_a_sibling() {
    let rules = sliced(json!([
        {"id": "Observation.component", "slicing": slicing("value", "code", "open")},
        {"id": "Observation.component:a"},
        {"id": "Observation.component:a.code", "patternCodeableConcept": concept(&["a"])},
        {"id": "Observation.component:a.value[x]", "min": 1, "type": [{"code": "string"}, {"code": "boolean"}]},
        {"id": "Observation.component:b"},
        {"id": "Observation.component:b.code", "patternCodeableConcept": concept(&["b"])},
    ]));
    let valued = |code, members| {
        observation(json!({"component": [and(json!({"code": concept(&[code])}), members)]}))
    };
    rules.accepts(components(&["b", "c"]));
    rules.accepts(valued("b", json!({"valueInteger": 1})));
    rules.accepts(valued("a", json!({"valueBoolean": true})));
    rules.finds(
        components(&["b", "a"]),
        "error[required] Observation.component[1] @ Observation.component:a.value[x]",
    );
    rules.finds(
        valued("a", json!({"valueInteger": 1})),
        "error[type] Observation.component[0].valueInteger @ Observation.component:a.value[x]",
    );
}

#[test]
fn a_reslice_counts_once_toward_its_parent() {
    let rules = Rules::of(&[profile(
        "p",
        "Patient",
        json!([
            {"id": "Patient.telecom", "slicing": slicing("value", "system", "open")},
            {"id": "Patient.telecom:phone", "min": 2, "max": "2", "slicing": slicing("value", "use", "open")},
            {"id": "Patient.telecom:phone.system", "fixedCode": "phone"},
            {"id": "Patient.telecom:phone/home", "min": 1},
            {"id": "Patient.telecom:phone/home.use", "fixedCode": "home"},
        ]),
    )]);
    let phones = |uses: &[&str]| {
        patient(
            json!({"telecom": Vec::from_iter(uses.iter().map(|it| json!({"system": "phone", "use": it})))}),
        )
    };
    rules.accepts(phones(&["home", "home"]));
    rules.finds(
        phones(&["home"]),
        "error[slice-required] Patient @ Patient.telecom:phone",
    );
    rules.finds(
        phones(&["work", "work"]),
        "error[slice-required] Patient @ Patient.telecom:phone/home",
    );
    rules.finds(
        phones(&["home", "home", "work"]),
        "error[slice-too-many] Patient.telecom[2] @ Patient.telecom:phone",
    );

    let text = phones(&["work", "home"]).to_string();
    let (tape, mut log) = (Tape::parse(&text).unwrap(), engine::SliceLog::default());
    assert!(
        engine::validate(tape.root(), rules.schema, &rules.profiles, Some(&mut log)).is_valid()
    );
    let items = tape.root().get("telecom").unwrap().items();
    let names = Vec::from_iter(items.map(|it| Vec::from_iter(log.slices_at(it.offset()))));
    assert_eq!(names, [vec!["phone"], vec!["phone", "phone/home"]]);
}

#[test]
fn a_rule_inside_an_inherited_type_slice_leaves_the_other_types_allowed() {
    let base = profile(
        "base",
        "Observation",
        json!([
            {"id": "Observation.value[x]", "slicing": slicing("type", "$this", "open")},
            {"id": "Observation.value[x]:valuePeriod", "type": [{"code": "Period"}]},
        ]),
    );
    let elements = json!([{"id": "Observation.value[x]:valuePeriod.end", "min": 1}]);
    let derived = and(
        profile("p", "Observation", elements),
        json!({"baseDefinition": url("base")}),
    );
    let rules = Rules::of(&[derived, base]);
    rules.accepts(observation(json!({"valueString": "a"})));
    rules.finds(
        observation(json!({"valuePeriod": {"start": "2020"}})),
        "error[required] Observation.valuePeriod @ Observation.value[x]:valuePeriod.end",
    );
}
