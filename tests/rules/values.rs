//! Formats, datatypes, fixed values, patterns, restrictions, narratives and invariants.

use fhir_profilegen_runtime::Release::{self, R4, R5, Stu3};
use fhir_profilegen_runtime::engine::check_format;
use fhir_profilegen_runtime::tables::Primitive;
use serde_json::{Value, json};

use crate::fixture::*;

#[test]
fn primitives_have_the_formats_of_their_release() {
    let cases: &[(&str, Release, &[&str], &[&str])] = &[
        ("id", R4, &["a-B.9"], &["a_b", "a b", &"a".repeat(65)]),
        (
            "code",
            R4,
            &["a", "a b", "é"],
            &[" a", "a ", "a  b", "a\tb", "long-code\u{a0}x"],
        ),
        (
            "uri",
            R4,
            &["a/b", "urn:oid:1.2.3.4", "urn:oid:1.3.88"],
            &[
                "http://a/b c",
                "oid:1.2.3.4",
                "urn:oid:1.02.3.4",
                "urn:uuid:A",
            ],
        ),
        ("canonical", R4, &["http://a|1", "#a"], &["ValueSet/a"]),
        (
            "oid",
            R4,
            &["urn:oid:2.16.840"],
            &["2.16.840", "urn:oid:3.1.1.1"],
        ),
        (
            "uuid",
            R4,
            &["urn:uuid:c757873d-ec9a-4326-a141-556f43239520"],
            &["urn:uuid:C757873D-EC9A-4326-A141-556F43239520"],
        ),
        (
            "base64Binary",
            R4,
            &["YQ==", "YWJj ZGVm"],
            &["YQ", "Y=Q=", "YQ-_", " "],
        ),
        ("base64Binary", R5, &["YWI="], &["YWJj ZGVm"]),
        (
            "date",
            R4,
            &["2024", "2024-02", "2024-02-29", "2000-02-29"],
            &[
                "1900-02-29",
                "2024-13",
                "0000",
                "2024-1-1",
                "2024-01-01T00:00:00Z",
            ],
        ),
        (
            "dateTime",
            R4,
            &["2024", "2024-01-01T23:59:60.1234567890+14:00"],
            &[
                "2024-01-01T10:00:00",
                "2024-01-01T10:00Z",
                "2024-01T10:00:00Z",
                "2024-01-01T24:00:00Z",
                "2024-01-01T10:00:00+14:01",
            ],
        ),
        (
            "instant",
            R5,
            &["2024-01-01T10:00:00.123456789Z"],
            &["2024-01-01", "2024-01-01T10:00:00.1234567890Z"],
        ),
        (
            "time",
            R4,
            &["10:00:00", "10:00:00.5"],
            &["10:00", "10:00:00Z"],
        ),
        (
            "integer",
            R4,
            &["-2147483648", "0"],
            &["2147483648", "1.0", "1e2", "-0"],
        ),
        ("unsignedInt", R4, &["0"], &["-1"]),
        ("positiveInt", R4, &["1"], &["0"]),
        (
            "integer64",
            R5,
            &["-9223372036854775808"],
            &["9223372036854775808", "01"],
        ),
        ("decimal", Stu3, &["-1.50"], &["1e2"]),
        (
            "decimal",
            R4,
            &["1e2", "1000000000000000000"],
            &["1.", "+1"],
        ),
        (
            "decimal",
            R5,
            &["1.5E-3"],
            &["1000000000000000000", "0.000000000000000001"],
        ),
        ("string", R4, &[" "], &["", &"a".repeat((1 << 20) + 1)]),
    ];
    for &(code, release, sound, unsound) in cases {
        let check = |text| check_format(Primitive::from_code(code).unwrap(), release, text);
        sound
            .iter()
            .for_each(|text| assert_eq!(check(text), Ok(()), "{code} {text}"));
        unsound
            .iter()
            .for_each(|text| assert!(check(text).is_err(), "{code} {text:.70}"));
    }
    let issue = r4().finds(
        patient(json!({"deceasedDateTime": "2024-01-01T10:00:00"})),
        "error[format] Patient.deceasedDateTime @ Patient.deceased[x]",
    );
    assert!(issue.message().contains("no time zone"), "{issue}");
    r4().finds(
        patient(json!({"id": "a_b"})),
        "error[format] Patient.id @ Patient.id",
    );
}

#[test]
fn datatypes_keep_the_rules_of_their_prose() {
    let label =
        json!({"system": "http://terminology.hl7.org/CodeSystem/v3-Confidentiality", "code": "R"});
    for (members, expected) in [
        (
            json!({"identifier": [{"system": "htp://a"}]}),
            "error[datatype] Patient.identifier[0].system @ Patient.identifier",
        ),
        (
            json!({"identifier": [{"system": "urn:ietf:rfc:3986", "value": "1"}]}),
            "error[datatype] Patient.identifier[0].value @ Patient.identifier",
        ),
        (
            json!({"meta": {"tag": [{"system": "local", "code": "a"}]}}),
            "error[datatype] Patient.meta.tag[0].system @ Meta.tag",
        ),
        (
            json!({"meta": {"tag": [{"code": "a"}]}}),
            "warning[datatype] Patient.meta.tag[0] @ Meta.tag",
        ),
        (
            json!({"meta": {"security": [label, label]}}),
            "error[resource] Patient.meta.security[1] @ Patient",
        ),
        (
            json!({"name": [{"text": "a "}]}),
            "warning[format] Patient.name[0].text @ HumanName.text",
        ),
        (
            json!({"name": [{"text": "a\u{1b}b"}]}),
            "warning[format] Patient.name[0].text @ HumanName.text",
        ),
    ] {
        r4().finds(patient(members), expected);
    }
    let photo = |size| {
        patient(json!({"photo": [{"contentType": "image/png", "data": "YWI=", "size": size}]}))
    };
    assert!(r4().report(photo(2)).is_valid());
    assert_eq!(
        Vec::from_iter(r4().report(photo(3)).errors().map(|it| it.path())),
        ["Patient.photo[0].size"]
    );
}

#[test]
fn a_fixed_value_allows_nothing_more_and_a_pattern_does() {
    let rules = Rules::of(&[
        profile(
            "p",
            "Observation",
            json!([
                {"id": "Observation.status", "fixedCode": "final"},
                {"id": "Observation.bodySite", "fixedCodeableConcept": concept(&["a"])},
                {"id": "Observation.method", "patternCodeableConcept": concept(&["a"])},
            ]),
        ),
        code_system(),
    ]);
    let text = json!({"text": "more"});
    rules.accepts(observation(
        json!({"bodySite": concept(&["a"]), "method": and(concept(&["b", "a"]), text.clone())}),
    ));
    let issue = rules.finds(
        observation(json!({"status": "amended"})),
        "error[fixed] Observation.status @ Observation.status",
    );
    assert_eq!(
        issue.message(),
        "found `amended`, expected `final` as in the fixed value"
    );
    rules.finds(
        observation(json!({"bodySite": and(concept(&["a"]), text)})),
        "error[fixed] Observation.bodySite @ Observation.bodySite",
    );
    rules.finds(
        observation(json!({"bodySite": concept(&["a", "b"])})),
        "error[fixed] Observation.bodySite.coding[1] @ Observation.bodySite",
    );
    let issue = rules.finds(
        observation(json!({"method": concept(&["b"])})),
        "error[pattern] Observation.method @ Observation.method",
    );
    assert_eq!(
        issue.message(),
        "at `coding[0].code`: found `b`, expected `a` as in the pattern"
    );
}

#[test]
fn restrictions_bound_lengths_and_values() {
    let ucum = |value: f64, code: &str| json!({"value": value, "system": "http://unitsofmeasure.org", "code": code});
    let regex = json!([{"url": format!("{CORE}/regex"), "valueString": "[a-z]+"}]);
    let definition = profile(
        "p",
        "Observation",
        json!([
            {"id": "Observation.code.text", "maxLength": 3, "extension": regex},
            {"id": "Observation.effective[x]", "type": [{"code": "dateTime"}], "minValueDate": "2020-01-01", "mustHaveValue": true},
            {"id": "Observation.issued", "maxValueQuantity": ucum(1.0, "d")},
            {"id": "Observation.value[x]", "minValueInteger": 1, "maxValueQuantity": ucum(2.0, "kg")},
        ]),
    );
    let rules = Rules::with(R5, &[definition]).against(&url("p"));
    let absent = json!({"extension": [{"url": format!("{CORE}/data-absent-reason"), "valueCode": "unknown"}]});
    for (members, expected) in [
        (
            json!({"code": {"text": "abc"}, "effectiveDateTime": "2020-01-01", "valueInteger": 1}),
            None,
        ),
        (
            json!({"issued": "2020-01-01T00:00:00Z", "valueQuantity": ucum(2000.0, "g")}),
            None,
        ),
        (
            json!({"code": {"text": "abcd"}}),
            Some("length Observation.code.text"),
        ),
        (
            json!({"code": {"text": "a1"}}),
            Some("restriction Observation.code.text"),
        ),
        (
            json!({"effectiveDateTime": "2019-12-31"}),
            Some("range Observation.effectiveDateTime"),
        ),
        (
            json!({"_effectiveDateTime": absent}),
            Some("restriction Observation.effectiveDateTime"),
        ),
        (
            json!({"issued": "9000-01-01T00:00:00Z"}),
            Some("range Observation.issued"),
        ),
        (
            json!({"valueInteger": 0}),
            Some("range Observation.valueInteger"),
        ),
        (
            json!({"valueQuantity": ucum(2001.0, "g")}),
            Some("range Observation.valueQuantity"),
        ),
    ] {
        let report = rules.report(observation(members));
        let found = Vec::from_iter(
            report
                .errors()
                .map(|it| format!("{} {}", it.code(), it.path())),
        );
        assert_eq!(found, expected.as_slice(), "{report}");
    }
}

#[test]
fn an_invariant_is_an_error_a_warning_or_not_checked() {
    let constraint = |key, severity, expression| json!({"key": key, "severity": severity, "human": "Words", "expression": expression});
    let rules = |constraint: Value| {
        Rules::of(&[profile(
            "p",
            "Patient",
            json!([{"id": "Patient.name", "constraint": [constraint]}]),
        )])
    };
    let instance = patient(json!({"name": [{"text": "a"}]}));
    rules(constraint("k-1", "error", "text = 'a'")).accepts(&instance);
    for (severity, expression, expected) in [
        ("error", "text = 'b'", "error"),
        ("error", "family = 'b'", "error"),
        ("warning", "text = 'b'", "warning"),
        ("error", "text.noSuchFunction()", "not checked"),
        ("error", "'Patient/1'.resolve().exists()", "not checked"),
    ] {
        let expected = format!("{expected}[invariant] Patient.name[0] @ Patient.name");
        let issue = rules(constraint("k-1", severity, expression)).finds(&instance, &expected);
        assert_eq!(
            (issue.invariant(), issue.profile()),
            (Some("k-1"), Some(&*url("p")))
        );
    }
    let period = json!({"name": [{"period": {"start": "2021", "end": "2020"}}]});
    r4().finds(
        patient(period),
        "error[invariant] Patient.name[0].period @ Period",
    );
}

#[test]
fn a_quantity_of_another_dimension_than_its_bound_is_an_error() {
    let ucum = |code| json!({"value": 1, "system": "http://unitsofmeasure.org", "code": code});
    let elements = json!([{"id": "Observation.value[x]", "maxValueQuantity": ucum("kg")}]);
    let rules = Rules::of(&[profile("p", "Observation", elements)]);
    for (code, is_valid) in [("m", false), ("g", true), ("[gr]", true)] {
        let report = rules.report(observation(json!({"valueQuantity": ucum(code)})));
        assert_eq!(report.is_valid(), is_valid, "{report}");
    }
}

#[test]
fn a_misspelled_time_is_quoted_whole() {
    let time = "2020-04-29T09:49:00.000+0100";
    let issue = r4().finds(
        observation(json!({"issued": time})),
        "error[format] Observation.issued @ Observation.issued",
    );
    assert!(issue.message().contains(time), "{issue}");
}
