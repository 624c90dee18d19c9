//! Versions of a code system, and supplements to one.

use fhir_profilegen_runtime::Release;
use serde_json::{Value, json};

use crate::fixture::*;

const UNKNOWN: &str =
    "error[unknown-code] Observation.method.coding[0].code @ CodeableConcept.coding";
const UNCHECKED: &str =
    "not checked[unknown-code] Observation.method.coding[0].code @ CodeableConcept.coding";
const OUTSIDE: &str = "error[binding] Observation.method @ Observation.method";

fn editions() -> Vec<Value> {
    let edition = |version, code| {
        and(
            code_system(),
            json!({"version": version, "concept": [{"code": "both"}, {"code": code}]}),
        )
    };
    vec![edition("1.0.0", "old"), edition("2.0.0", "new")]
}

/// With the profile `p`, which binds to this composition, and `q`, which has no rule.
fn bound(compose: Value) -> Rules {
    let binding = json!({"strength": "required", "valueSet": url("set")});
    let mut definitions = editions();
    definitions.extend([
        profile(
            "p",
            "Observation",
            json!([{"id": "Observation.method", "binding": binding}]),
        ),
        profile("q", "Observation", json!([{"id": "Observation"}])),
        and(value_set("set", &[]), json!({"compose": compose})),
    ]);
    Rules::with(Release::R4, &definitions)
}

fn of_version(version: &str) -> Value {
    json!({"system": url("codes"), "version": version})
}

fn method(code: &str) -> Value {
    observation(json!({"method": concept(&[code])}))
}

fn method_of(version: &str, code: &str) -> Value {
    let coding = and(of_version(version), json!({"code": code}));
    observation(json!({"method": {"coding": [coding]}}))
}

#[test]
fn a_code_is_looked_up_in_the_version_that_it_names() {
    let rules = Rules::with(Release::R4, &editions());
    rules.accepts(method("new"));
    rules.accepts(method_of("1.0.0", "old"));
    rules.finds(method("old"), UNKNOWN);
    rules.finds(method_of("1.0.0", "new"), UNKNOWN);
    rules.finds(method_of("2.0.0", "old"), UNKNOWN);
    for code in ["both", "newer"] {
        rules.finds(method_of("3.0.0", code), UNCHECKED);
    }
}

#[test]
fn a_code_is_looked_up_in_the_version_that_its_value_set_pins() {
    let rules = bound(json!({"include": [of_version("1.0.0")]}));
    rules
        .clone()
        .against(&url("q"))
        .against(&url("p"))
        .accepts(method("old"));
    let rules = rules.against(&url("p"));
    rules.accepts(method("old"));
    rules.accepts(method_of("1.0.0", "both"));
    rules.finds(method("new"), OUTSIDE);
    rules.finds(method_of("2.0.0", "new"), OUTSIDE);
    rules.finds(
        method_of("2.0.0", "both"),
        "warning[binding] Observation.method.coding[0] @ Observation.method",
    );
}

#[test]
fn listing_a_code_excuses_it_only_if_the_pinned_version_may_have_it() {
    let listing = |version| {
        let include = and(of_version(version), json!({"concept": [{"code": "other"}]}));
        bound(json!({"include": [include]})).against(&url("p"))
    };
    listing("1.0.0").finds(method("other"), UNKNOWN);
    listing("0.1.0").finds(
        method("other"),
        "not checked[unknown-code] Observation.method.coding[0].code @ Observation.method",
    );
}

#[test]
fn a_value_set_that_pins_no_version_has_the_codes_of_each() {
    let rules = bound(json!({"include": [{"system": url("codes")}]})).against(&url("p"));
    rules.accepts(method_of("1.0.0", "old"));
    let _ = rules.gives(method("old"), &[OUTSIDE, UNKNOWN]);
    let _ = rules.gives(method_of("3.0.0", "newer"), &[OUTSIDE, UNCHECKED]);
    let pinned = bound(json!({"include": [of_version("2.0.0")]})).against(&url("p"));
    pinned.finds(method_of("1.0.0", "old"), OUTSIDE);
}

#[test]
fn excluding_one_version_leaves_the_codes_that_it_lacks() {
    let compose = json!({"include": [of_version("2.0.0")], "exclude": [of_version("1.0.0")]});
    let rules = bound(compose).against(&url("p"));
    rules.accepts(method("new"));
    rules.finds(method("both"), OUTSIDE);
}

#[test]
fn a_supplement_is_no_system() {
    let supplement = and(
        code_system(),
        json!({"content": "supplement", "supplements": url("base|1")}),
    );
    let rules = Rules::with(Release::R4, &[supplement]);
    let issue = rules.finds(
        method("a"),
        "error[datatype] Observation.method.coding[0].system @ CodeableConcept.coding",
    );
    assert!(issue.hint().unwrap().ends_with("/base`"), "{issue}");
    rules.finds(
        observation(json!({"valueQuantity": {"system": url("codes"), "code": "a"}})),
        "error[datatype] Observation.valueQuantity.system @ Observation.value[x]",
    );
}
