//! HL7's FHIRPath suites, and every invariant of core and of the corpus.

use std::collections::BTreeSet;
use std::path::Path;

use fhir_profilegen_compiler::fhirpath::{parse, problem};
use fhir_profilegen_definitions::{Kind, corrections, packages};
use fhir_profilegen_runtime::Release;
use fhir_profilegen_runtime::fhirpath::Verdict;
use fhir_profilegen_runtime::json::Tape;
use profilegen_tests::fhirpath::{Subject, core};
use profilegen_tests::{entries, read_json, shared};
use serde_json::Value;

/// The cases that do not pass: why, in which suites, and their names.
const KNOWN_FAILURES: &[(&str, &[Release], &[&str])] = &[
    (
        "only static type checking refuses it",
        Release::ALL,
        &[
            "testSimpleFail",
            "testSimpleWithWrongContext",
            "testPolymorphismAsB",
            "testDollarOrderNotAllowed",
            "testIif6",
        ],
    ),
    (
        "invariants may name a choice with its type, as in `valueQuantity`",
        Release::ALL,
        &["testPolymorphismB", "testPolymorphicsB"],
    ),
    (
        "it expects the hour 08 to end at 08:00:59.999",
        Release::ALL,
        &[
            "HighBoundaryDateTimeMillisecond1",
            "HighBoundaryDateTimeMillisecond3",
        ],
    ),
    (
        "R4's dom-3 needs `as` to take a collection",
        &[Release::R4],
        &["testFHIRPathAsFunction21"],
    ),
    (
        "it drops a fraction of a second that R5's suite keeps",
        &[Release::R4],
        &["testPlusDate19"],
    ),
];

#[test]
fn passes_the_r4_suite() {
    run_suite(Release::R4, "r4");
}

#[test]
fn passes_the_r5_suite() {
    run_suite(Release::R5, "r5");
}

fn run_suite(release: Release, suite: &str) {
    let cases = read_json(&shared(&format!("conformance/fhirpath/{suite}.json")));
    let cases = cases.as_array().unwrap();
    let known = KNOWN_FAILURES.iter().filter(|it| it.1.contains(&release));
    let known: Vec<&str> = known.flat_map(|it| it.2).copied().collect();
    let mut failed = Vec::new();
    let mut surprises = String::new();
    for case in cases {
        let name = case["name"].as_str().unwrap();
        let json = match case["input"].as_str() {
            Some(file) => {
                let path = shared(&format!("conformance/fhirpath/input-{suite}/{file}"));
                std::fs::read_to_string(path).unwrap()
            }
            None => r#"{"resourceType": "Basic"}"#.into(),
        };
        let tape = Tape::parse(&json).unwrap();
        let source = case["expression"].as_str().unwrap();
        let result = Subject::new(core(release), &tape).evaluate(source);
        if !is_expected(case, &result) {
            failed.push(name);
            if !known.contains(&name) {
                surprises += &format!("{name}: {source} gives {result:?}\n");
            }
        }
    }
    let passed = cases.len() - failed.len();
    println!("FHIRPath {release}: {passed} of {} cases", cases.len());
    for name in known.iter().filter(|it| !failed.contains(it)) {
        surprises += &format!("{name} passes, but is listed as a failure\n");
    }
    assert!(surprises.is_empty(), "{surprises}");
}

fn is_expected(case: &Value, result: &Result<Vec<(&str, String)>, Verdict>) -> bool {
    let expected = case["outputs"].as_array().unwrap();
    let (Ok(items), Value::Null) = (result, &case["invalid"]) else {
        return result.is_err() && !case["invalid"].is_null();
    };
    if case["predicate"] == true {
        return (expected[0]["value"] == "true") != items.is_empty();
    }
    let matches = |(type_name, text): &(&str, String), output: &Value| {
        let value = output["value"].as_str().unwrap();
        let value = value
            .strip_prefix("@T")
            .or(value.strip_prefix('@'))
            .unwrap_or(value);
        let is_zero = |it: &str| it.parse() == Ok(0.0);
        let has_type = output["type"]
            .as_str()
            .is_none_or(|it| it.eq_ignore_ascii_case(type_name));
        has_type && (text == value || is_zero(text) && is_zero(value))
    };
    items.len() == expected.len() && items.iter().zip(expected).all(|(a, b)| matches(a, b))
}

#[test]
fn every_invariant_parses_and_runs() {
    let mut sources = BTreeSet::new();
    for entry in packages().iter().flat_map(|it| it.entries()) {
        if entry.kind == Kind::StructureDefinition {
            collect(&serde_json::from_str(&entry.json()).unwrap(), &mut sources);
        }
    }
    let built_in = sources.len();
    collect_below(&shared(""), &mut sources);
    println!(
        "FHIRPath: {built_in} built-in expressions, {} with the corpus's",
        sources.len()
    );

    let path = shared("conformance/fhirpath/input-r5/patient-example.json");
    let json = std::fs::read_to_string(path).unwrap();
    let tape = Tape::parse(&json).unwrap();
    let mut patient = Subject::new(core(Release::R5), &tape);
    let mut unsupported = Vec::new();
    for source in &sources {
        let expression = parse(corrections::invariant(source));
        if let Some(problem) = problem(expression) {
            unsupported.push(format!("{source}: {problem}"));
        }
        assert_ne!(patient.check(expression), Verdict::PastLimit, "{source}");
    }
    assert!(built_in > 400);
    assert!(unsupported.is_empty(), "{unsupported:#?}");
}

fn collect_below(folder: &Path, sources: &mut BTreeSet<String>) {
    for path in entries(folder) {
        if path.is_dir() {
            collect_below(&path, sources);
        } else if let Ok(json) = std::fs::read_to_string(&path)
            && let Ok(value) = serde_json::from_str(json.trim_start_matches('\u{feff}'))
        {
            collect(&value, sources);
        }
    }
}

/// Finds the expressions of constraints, and those of extensions' contexts.
fn collect(value: &Value, sources: &mut BTreeSet<String>) {
    match value {
        Value::Array(items) => items.iter().for_each(|it| collect(it, sources)),
        Value::Object(members) => {
            let is_fhirpath = members.contains_key("key") || value["type"] == "fhirpath";
            let expression = is_fhirpath.then_some(&value["expression"]);
            let invariants = value["contextInvariant"].as_array().into_iter().flatten();
            let texts = invariants.chain(expression).filter_map(Value::as_str);
            sources.extend(texts.map(String::from));
            members.values().for_each(|it| collect(it, sources));
        }
        _ => {}
    }
}
