//! References, contained resources and Bundles.

use fhir_profilegen_runtime::Release;
use serde_json::{Value, json};

use crate::fixture::*;

fn about(reference: Value) -> Value {
    observation(json!({"subject": reference}))
}

pub fn collection(resources: impl IntoIterator<Item = Value>) -> Value {
    let entry = |resource: Value| {
        let [kind, id] = ["resourceType", "id"].map(|key| resource[key].as_str().unwrap());
        json!({"fullUrl": url(&format!("{kind}/{id}")), "resource": resource})
    };
    json!({"resourceType": "Bundle", "type": "collection", "entry": Vec::from_iter(resources.into_iter().map(entry))})
}

fn named_subject(aggregation: &[&str]) -> Rules {
    let types =
        json!([{"code": "Reference", "targetProfile": [url("named")], "aggregation": aggregation}]);
    Rules::of(&[
        profile(
            "p",
            "Observation",
            json!([{"id": "Observation.subject", "type": types}]),
        ),
        profile(
            "named",
            "Patient",
            json!([{"id": "Patient.name", "min": 1}]),
        ),
    ])
}

const WRONG_TARGET: &str = "error[reference-target] Observation.subject @ Observation.subject";

#[test]
fn a_reference_must_be_to_an_allowed_type() {
    let rules = named_subject(&["referenced"]);
    rules.accepts(about(json!({"reference": "http://a/Patient/1/_history/2"})));
    for reference in [
        json!({"reference": "Group/1"}),
        json!({"reference": "Group?name=a"}),
        json!({"type": "Group"}),
    ] {
        rules.finds(about(reference), WRONG_TARGET);
    }
    r4().finds(
        about(json!({"reference": "Group/1", "type": "Patient"})),
        WRONG_TARGET,
    );
    r4().finds(
        about(json!({"reference": "Patient/a b"})),
        "error[reference] Observation.subject.reference @ Observation.subject",
    );
}

#[test]
fn a_type_that_only_a_url_implies_and_only_core_excludes_is_a_warning() {
    r4().finds(
        about(json!({"reference": "Person/1"})),
        &WRONG_TARGET.replace("error", "warning"),
    );
    let resolved = and(
        about(json!({"reference": "#a"})),
        json!({"contained": [{"resourceType": "Person", "id": "a"}]}),
    );
    r4().finds(resolved, WRONG_TARGET);
}

#[test]
fn a_target_that_is_at_hand_must_conform_to_its_profile() {
    let rules = named_subject(&["contained", "bundled"]);
    let (named, nameless) = (
        patient(json!({"id": "a", "name": [{"text": "a"}]})),
        patient(json!({"id": "a"})),
    );
    let containing = |target: &Value| {
        and(
            about(json!({"reference": "#a"})),
            json!({"contained": [target]}),
        )
    };
    rules.accepts(containing(&named));
    rules.finds(containing(&nameless), WRONG_TARGET);

    let source = and(
        about(json!({"reference": "Patient/a"})),
        json!({"id": "o", "meta": {"profile": [url("p")]}}),
    );
    rules.finds(
        &source,
        "error[reference] Observation.subject @ Observation.subject",
    );
    let unchosen = Rules {
        profiles: Vec::new(),
        ..rules
    };
    unchosen.accepts(collection([source.clone(), named]));
    unchosen.finds(
        collection([source, nameless]),
        "error[reference-target] Bundle.entry[0].resource.subject @ Observation.subject",
    );
}

#[test]
fn contained_resources_have_distinct_ids_and_are_referred_to() {
    let linked = |id: &str, to: &str| {
        patient(json!({"id": id, "link": [{"type": "seealso", "other": {"reference": to}}]}))
    };
    let container = |contained: Value| {
        and(
            about(json!({"reference": "#a"})),
            json!({"contained": contained}),
        )
    };
    let plain = |id| patient(json!({"id": id}));
    r4().accepts(container(json!([linked("a", "#b"), plain("b")])));
    r4().finds(
        container(json!([plain("a"), plain("a")])),
        "error[duplicate-id] Observation.contained[1].id @ Observation",
    );
    r4().finds(
        container(json!([plain("a"), patient(json!({}))])),
        "error[required] Observation.contained[1] @ Patient.id",
    );
    let issue = r4().finds(
        container(json!([plain("a"), linked("b", "#b")])),
        "error[invariant] Observation.contained[1] @ Observation",
    );
    assert_eq!(issue.invariant(), Some("dom-3"));
    let issue = r4().finds(
        about(json!({"reference": "#a"})),
        "error[invariant] Observation.subject @ Reference",
    );
    assert_eq!(issue.invariant(), Some("ref-1"));
}

#[test]
fn an_entrys_full_url_names_its_resource() {
    for full_url in [url("Patient/b"), "Patient/a".to_owned()] {
        let mut bundle = collection([patient(json!({"id": "a"}))]);
        bundle["entry"][0]["fullUrl"] = json!(full_url);
        r4().finds(bundle, "error[resource] Bundle.entry[0].fullUrl @ Bundle");
    }
}

#[test]
fn a_rule_on_versioned_references_is_reported_as_not_checked() {
    let types = json!([{"code": "Reference", "versioning": "specific"}]);
    let elements = json!([{"id": "Observation.subject", "type": types}]);
    Rules::of(&[profile("p", "Observation", elements)]).finds(
        about(json!({"reference": "Patient/a"})),
        "not checked[restriction] Observation.subject @ Observation.subject",
    );
}

#[test]
fn an_invariant_that_lacks_its_target_is_not_checked_on_any_item() {
    let expression = "display in %resource.subject.resolve().name.text";
    let constraint =
        json!([{"key": "k", "severity": "error", "human": "h", "expression": expression}]);
    let elements = json!([{"id": "Observation.performer", "constraint": constraint}]);
    let performers = json!({"performer": [{"display": "a"}, {"display": "b"}]});
    let _ = Rules::of(&[profile("p", "Observation", elements)]).gives(
        and(about(json!({"reference": "Patient/a"})), performers),
        &[
            "not checked[invariant] Observation.performer[0] @ Observation.performer",
            "not checked[invariant] Observation.performer[1] @ Observation.performer",
        ],
    );
}

#[test]
fn a_context_invariant_that_lacks_its_target_is_not_checked() {
    let definition = and(
        profile("e", "Extension", json!([{"id": "Extension"}])),
        json!({"contextInvariant": ["subject.resolve().active"]}),
    );
    let carrier = json!({"extension": [{"url": url("e"), "valueBoolean": true}]});
    Rules::with(Release::R4, &[definition]).finds(
        and(about(json!({"reference": "Patient/a"})), carrier),
        "not checked[extension-context] Observation.extension[0] @ Extension",
    );
}

#[test]
fn an_invariant_that_holds_for_want_of_its_target_is_not_checked() {
    let expression = "subject.resolve().all(active)";
    let constraint =
        json!([{"key": "k", "severity": "error", "human": "h", "expression": expression}]);
    let elements = json!([{"id": "Observation", "constraint": constraint}]);
    Rules::of(&[profile("p", "Observation", elements)]).finds(
        about(json!({"reference": "Patient/a"})),
        "not checked[invariant] Observation @ Observation",
    );
}

#[test]
fn the_parameters_of_a_conditional_reference_have_names() {
    let of =
        |query: &str| observation(json!({"subject": {"reference": format!("Patient?{query}")}}));
    r4().accepts(of("_id=1&organization.name:exact=a=b"));
    for query in ["_id=1&?==", "a b=1"] {
        r4().finds(
            of(query),
            "error[reference] Observation.subject.reference @ Observation.subject",
        );
    }
}
