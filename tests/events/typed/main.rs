//! The typed API of `fhir-audit-events`, as a user meets it.

mod ancestors;
mod built;
mod conversions;
mod helpers;
mod interaction;
mod lossless;
mod mutated;
mod random_builds;
mod rules_in_types;
mod several_profiles;
mod slices;
mod std_traits;
mod twins;
mod view;
mod xml;

use fhir_audit_events::{IssueCode, Profile, Report};
use serde_json::Value;

/// After a change to a message, run with `TRYBUILD=overwrite` and review the difference.
#[test]
fn compile_errors_speak_fhir() {
    trybuild::TestCases::new().compile_fail("typed/compile_fail/*.rs");
}

fn parse(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

fn json_of(event: &impl Profile) -> Value {
    parse(&event.to_json())
}

fn read<P: Profile>(json: &Value) -> Result<P, Report> {
    P::from_json(json.to_string().as_bytes())
}

/// Asserts that there is an error with this code, for the rule with this element id.
#[track_caller]
fn assert_breaks<T>(result: Result<T, Report>, code: IssueCode, element_id: &str) {
    let report = result.err().expect("it was accepted");
    let is_found =
        (report.errors()).any(|it| it.code() == code && it.element_id() == Some(element_id));
    assert!(is_found, "no {code} for {element_id} in {report}");
}
