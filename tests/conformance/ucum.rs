//! UCUM's functional tests, and its table of 2015, through the validator and FHIRPath.

use fhir_profilegen_runtime::json::Tape;
use fhir_profilegen_validator::{Release, Validator};
use profilegen_tests::fhirpath::{Subject, core};
use profilegen_tests::shared;
use roxmltree::{Document, Node};
use serde_json::json;

/// Runs `test` on each of the elements `name` that are children of an element `parent`.
fn each(file: &str, parent: &str, name: &str, test: impl Fn(Node)) -> usize {
    let xml = std::fs::read_to_string(shared(&format!("ucum/{file}"))).unwrap();
    let document = Document::parse(&xml).unwrap();
    let parents = document.descendants().filter(|it| it.has_tag_name(parent));
    let children = parents.flat_map(|it| it.children());
    let cases = Vec::from_iter(children.filter(|it| it.has_tag_name(name)));
    cases.iter().copied().for_each(test);
    cases.len()
}

fn each_case(kind: &str, test: impl Fn(Node)) -> usize {
    each("UcumFunctionalTests.xml", kind, "case", test)
}

fn literal(node: Node, value: &str, unit: &str) -> String {
    let value: f64 = node.attribute(value).unwrap().parse().unwrap();
    format!("{value} {}", quoted(node.attribute(unit).unwrap()))
}

/// The tests write the unit of a pure number as nothing.
fn quoted(unit: &str) -> String {
    let unit = if unit.is_empty() { "1" } else { unit };
    format!("'{}'", unit.replace('\'', r"\'"))
}

fn value_in(quantity: &str, unit: &str) -> f64 {
    let source = format!("({quantity}).toQuantity({})", quoted(unit));
    let tape = Tape::parse(r#"{"resourceType": "Patient"}"#).unwrap();
    let items = Subject::new(core(Release::R4), &tape).evaluate(&source);
    let Ok([(_, text)]) = items.as_deref() else {
        panic!("{source} gives {items:?}");
    };
    text.split(' ').next().unwrap().parse().unwrap()
}

/// An outcome is rounded to the digits that it shows.
fn assert_outcome(case: Node, quantity: &str, outcome: &str, unit: &str) {
    let [outcome, unit] = [outcome, unit].map(|it| case.attribute(it).unwrap());
    let mantissa = outcome.split('e').next().unwrap().replace('.', "");
    let places = mantissa.trim_start_matches('0').len().min(15) - 1;
    let rounded = |value: f64| format!("{value:.places$e}");
    let (found, expected) = (value_in(quantity, unit), outcome.parse().unwrap());
    assert_eq!(rounded(found), rounded(expected), "{quantity} in {unit}");
}

#[test]
fn the_validation_cases_pass() {
    let validator = Validator::builder().release(Release::R4).build().unwrap();
    let count = each_case("validation", |case| {
        let unit = case.attribute("unit").unwrap();
        let observation = json!({
            "resourceType": "Observation", "status": "final", "code": {"text": "a"},
            "valueQuantity": {"value": 1, "system": "http://unitsofmeasure.org", "code": unit},
        });
        let report = validator.validate(observation.to_string());
        match case.attribute("valid").unwrap() {
            "true" => assert!(report.issues().is_empty(), "{unit}: {report}"),
            _ => assert!(!report.is_valid(), "{unit}"),
        }
    });
    assert_eq!(count, 529);
}

#[test]
fn the_conversion_cases_pass() {
    let count = each_case("conversion", |case| {
        let quantity = literal(case, "value", "srcUnit");
        assert_outcome(case, &quantity, "outcome", "dstUnit");
    });
    assert_eq!(count, 30);
}

#[test]
fn the_multiplication_and_division_cases_pass() {
    for (kind, operator, expected) in [("multiplication", '*', 2), ("division", '/', 3)] {
        let count = each_case(kind, |case| {
            let (left, right) = (literal(case, "v1", "u1"), literal(case, "v2", "u2"));
            assert_outcome(case, &format!("{left} {operator} {right}"), "vRes", "uRes");
        });
        assert_eq!(count, expected);
    }
}

/// The built-in table is later, and has newer measurements of the constants of nature.
#[test]
fn every_unit_of_the_table_equals_its_definition() {
    let count = each("ucum-essence.xml", "unit", "value", |definition| {
        let unit = definition.parent().unwrap();
        if unit.has_attribute("isSpecial") || unit.has_attribute("isArbitrary") {
            return;
        }
        let code = unit.attribute("Code").unwrap();
        let found = value_in(
            &format!("1 {}", quoted(code)),
            definition.attribute("Unit").unwrap(),
        );
        let expected: f64 = definition.attribute("value").unwrap().parse().unwrap();
        let is_measured = unit.attribute("class") == Some("const") || ["mol", "u"].contains(&code);
        let tolerance = if is_measured { 1e-3 } else { 1e-14 };
        assert!(
            (found / expected - 1.0).abs() < tolerance,
            "{code}: {found}"
        );
    });
    assert!(count > 300);
}
