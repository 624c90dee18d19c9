//! What each type of Bundle asks of its links and entries.

use fhir_profilegen_runtime::Release;
use serde_json::{Value, json};

use crate::fixture::*;
use crate::references::collection;

fn person(id: &str) -> Value {
    patient(json!({"id": id}))
}

fn document(section_entry: &str, others: &[Value]) -> Value {
    let composition = json!({
        "resourceType": "Composition", "id": "c", "status": "final", "type": {"text": "x"},
        "date": "2024", "title": "x", "author": [{"reference": "Patient/a"}],
        "section": [{"section": [{"entry": [{"reference": section_entry}]}]}],
    });
    let header = json!({
        "type": "document", "timestamp": "2024-01-01T00:00:00Z",
        "identifier": {"system": url("documents"), "value": "1"},
    });
    and(
        collection([&[composition, person("a")], others].concat()),
        header,
    )
}

#[test]
fn a_document_holds_what_its_composition_names() {
    r4().accepts(document("Patient/b", &[person("b")]));
    r4().finds(
        document("Patient/b", &[]),
        "error[reference] Bundle.entry[0].resource.section[0].section[0].entry[0] @ Bundle",
    );
}

#[test]
fn each_entry_of_a_document_is_connected_to_the_composition() {
    let about_author = observation(json!({"id": "o", "subject": {"reference": "Patient/a"}}));
    r4().accepts(document("Patient/a", &[about_author]));
    r4().finds(
        document("Patient/a", &[person("b")]),
        "error[resource] Bundle.entry[2].resource @ Bundle",
    );
}

#[test]
fn a_message_holds_its_focus_and_should_hold_nothing_unconnected() {
    let header = json!({
        "resourceType": "MessageHeader", "id": "h", "eventUri": url("event"),
        "source": {"endpoint": url("source")}, "focus": [{"reference": "Patient/a"}],
    });
    let message = |id| {
        and(
            collection([header.clone(), person(id)]),
            json!({"type": "message"}),
        )
    };
    r4().accepts(message("a"));
    let _ = r4().gives(
        message("b"),
        &[
            "error[reference] Bundle.entry[0].resource.focus[0] @ Bundle",
            "warning[resource] Bundle.entry[1].resource @ Bundle",
        ],
    );
}

#[test]
fn only_searches_and_histories_have_pages_and_each_is_linked_once() {
    let linked = |kind: &str, relations: [&str; 2]| {
        let links = relations.map(|it| json!({"relation": it, "url": url("page")}));
        json!({"resourceType": "Bundle", "type": kind, "link": links})
    };
    r4().accepts(linked("searchset", ["self", "next"]));
    for bundle in [
        linked("searchset", ["next", "next"]),
        linked("collection", ["self", "next"]),
    ] {
        r4().finds(bundle, "error[resource] Bundle.link[1] @ Bundle");
    }
}

#[test]
fn a_search_result_fits_its_mode() {
    let found = |mode: &str, resource: Value| {
        let entry = json!({"fullUrl": url("a"), "resource": resource, "search": {"mode": mode}});
        json!({"resourceType": "Bundle", "type": "searchset", "entry": [entry]})
    };
    r4().accepts(found("match", person("a")));
    for bundle in [
        found("match", patient(json!({}))),
        found("outcome", person("a")),
    ] {
        r4().finds(bundle, "error[resource] Bundle.entry[0] @ Bundle");
    }
}

#[test]
fn a_document_of_stu3_has_a_date() {
    let lacks_date = |members| {
        let document = and(
            json!({"resourceType": "Bundle", "type": "document"}),
            members,
        );
        let report = Rules::core(Release::Stu3).report(document);
        report
            .errors()
            .any(|it| it.message().contains("meta.lastUpdated"))
    };
    assert!(lacks_date(json!({})));
    assert!(!lacks_date(
        json!({"meta": {"lastUpdated": "2024-01-01T10:00:00Z"}})
    ));
}

#[test]
fn before_r5_an_id_names_the_entry_with_that_urn_whatever_its_type() {
    let [a, b] = ["a", "b"].map(|it| format!("{it}1b2c3d4-0000-4000-8000-000000000000"));
    let bundle = json!({"resourceType": "Bundle", "type": "collection", "entry": [
        {"fullUrl": format!("urn:uuid:{a}"), "resource": observation(json!({"subject": {"reference": format!("Group/{b}")}}))},
        {"fullUrl": format!("urn:uuid:{b}"), "resource": patient(json!({}))},
    ]});
    Rules::core(Release::R5).accepts(&bundle);
    r4().finds(
        bundle,
        "error[reference-target] Bundle.entry[0].resource.subject.reference @ Observation.subject",
    );
}
