//! One refused search, as each release spells it.

use fhir_audit_events::view::{Action, EventView, Kind};
use serde_json::{Value, json};

use super::{printed, view};

const QUERY: &str = "P3BhdGllbnQ9MTIzNA==";
const SEVERITY: &str = "http://hl7.org/fhir/issue-severity";

fn coding(system: &str, code: &str) -> Value {
    json!({"system": system, "code": code})
}

fn refused_searches() -> [EventView; 3] {
    let old = |name, code| coding(&format!("http://hl7.org/fhir/{name}"), code);
    let new = |name, code| {
        coding(
            &format!("http://terminology.hl7.org/CodeSystem/{name}"),
            code,
        )
    };
    let concept = |coding| json!({"coding": [coding]});
    let search = old("restful-interaction", "search-type");
    let user = json!({"system": "urn:staff", "value": "9"});
    let mrn = json!({"system": "urn:mrn", "value": "77"});
    let practitioner =
        json!({"reference": "Practitioner/9", "identifier": user, "display": "Dr Li"});
    let stu3 = json!({
        "type": old("audit-event-type", "rest"), "subtype": [search],
        "outcome": "4", "outcomeDesc": "403",
        "agent": [{"name": "Server", "requestor": false}, {
            "role": [concept(coding("urn:role", "nurse"))], "reference": {"reference": "Practitioner/9"},
            "userId": user, "name": "Dr Li", "requestor": true, "network": {"address": "10.0.0.1"}
        }],
        "entity": [
            {"role": old("object-role", "1"), "identifier": mrn},
            {"query": QUERY, "detail": [{"type": "X-Request-Id", "value": "cjEK"}]}
        ]
    });
    let r4 = json!({
        "type": new("audit-event-type", "rest"), "subtype": [coding("urn:local", "read"), search],
        "outcome": "4", "outcomeDesc": "403",
        "agent": [{"name": "Server", "requestor": false}, {
            "type": concept(coding("urn:role", "nurse")), "who": practitioner,
            "requestor": true, "network": {"address": "10.0.0.1"}
        }],
        "entity": [
            {"role": new("object-role", "1"), "what": {"identifier": mrn}},
            {"query": QUERY, "detail": [{"type": "correlationId", "valueString": "r1"}]}
        ]
    });
    let r5 = json!({
        "category": [concept(new("audit-event-type", "rest"))], "code": concept(search),
        "outcome": {"code": coding(SEVERITY, "error"), "detail": [{"text": "403"}]},
        "patient": {"identifier": mrn},
        "agent": [{"who": {"display": "Server"}}, {
            "role": [concept(coding("urn:role", "nurse"))], "who": practitioner,
            "requestor": true, "networkString": "10.0.0.1"
        }],
        "entity": [{"query": QUERY, "detail": [{"type": {"text": "X-Request-Id"}, "valueString": "r1"}]}]
    });
    [stu3, r4, r5].map(|mut event| {
        event["id"] = "e".into();
        event["meta"] = json!({"profile": ["urn:unknown|2"]});
        event["action"] = "E".into();
        event["recorded"] = "2025-02-15T14:02:52+13:00".into();
        view(event)
    })
}

#[test]
fn every_release_answers_in_the_same_terms() {
    for view in refused_searches() {
        assert_eq!(view.id(), Some("e"));
        assert_eq!(view.recorded().unwrap(), "2025-02-15T14:02:52+13:00");
        assert_eq!(
            (view.succeeded(), view.outcome_desc()),
            (Some(false), Some("403"))
        );
        assert_eq!(
            (view.action(), view.kind()),
            (Some(Action::Execute), Some(Kind::Search))
        );
        assert_eq!(view.codes().next().unwrap().code(), "rest");
        assert_eq!(printed(view.agents()), ["Server", "Dr Li (Practitioner/9)"]);
        assert_eq!(printed(view.requestors()), ["Dr Li (Practitioner/9)"]);
        let user = view.requestors().next().unwrap();
        assert_eq!(user.identifier().unwrap().to_string(), "urn:staff|9");
        assert_eq!(user.resource_type(), Some("Practitioner"));
        assert_eq!(user.address(), Some("10.0.0.1"));
        assert_eq!(printed(user.roles()), ["nurse"]);
        assert_eq!(printed(view.patients()), ["urn:mrn|77"]);
        assert_eq!(
            (view.query(), view.request_id()),
            (Some("?patient=1234"), Some("r1"))
        );
        assert_eq!(view.claims().collect::<Vec<_>>(), ["urn:unknown|2"]);
    }
}

#[test]
fn only_a_code_for_success_is_a_success() {
    let r5 = |system, code| json!({"code": coding(system, code)});
    let old = "http://terminology.hl7.org/CodeSystem/audit-event-outcome";
    let successes = [
        json!("0"),
        json!(0),
        json!(["0"]),
        r5(SEVERITY, "success"),
        r5(old, "0"),
        r5("http://hl7.org/fhir/audit-event-outcome", "0"),
        json!({"code": "success"}),
        json!({"coding": [coding("urn:local", "fine"), coding(old, "0")]}),
    ];
    let failures = [
        json!("4"),
        json!("8"),
        json!(12),
        r5(SEVERITY, "error"),
        r5(SEVERITY, "fatal"),
        r5(old, "8"),
        json!(["0", "warning", "4"]),
    ];
    let unknown = [
        json!(null),
        json!(""),
        json!("200"),
        json!(true),
        json!({}),
        json!({"detail": [{"text": "success"}]}),
        r5(SEVERITY, "warning"),
        r5(SEVERITY, "information"),
        r5(SEVERITY, "0"),
        r5("urn:local", "0"),
        r5("http://a.test/issue-severity", "success"),
        json!(["0", "?"]),
    ];
    let cases = [
        (&successes[..], Some(true)),
        (&failures, Some(false)),
        (&unknown, None),
    ];
    for (outcomes, expected) in cases {
        for outcome in outcomes {
            assert_eq!(
                view(json!({"outcome": outcome})).succeeded(),
                expected,
                "{outcome}"
            );
        }
    }
    assert_eq!(
        view(json!({"outcome": "200"})).outcome().unwrap().code(),
        "200"
    );
}

#[test]
fn r5_has_three_kinds_of_address() {
    let view = view(json!({"agent": [
        {"networkString": "a"}, {"networkUri": "urn:b"}, {"networkReference": {"reference": "Endpoint/c"}}
    ]}));
    let addresses = view.agents().filter_map(|it| it.address());
    assert_eq!(printed(addresses), ["a", "urn:b", "Endpoint/c"]);
}

#[test]
fn a_request_id_comes_before_a_correlation_id() {
    let correlated = json!({"detail": [{"type": "correlationId", "valueString": "shared"}]});
    let entities = [
        json!({"type": {"code": "XrequestId"}, "what": {"identifier": {"value": "own"}}}),
        json!({"detail": [{"type": "x-request-id", "valueBase64Binary": "b3du"}]}),
        json!({"detail": [{"type": {"coding": [{"code": "requestId"}]}, "valueString": "own"}]}),
    ];
    for entity in entities {
        assert_eq!(
            view(json!({"entity": [correlated, entity]})).request_id(),
            Some("own")
        );
    }
    let extended = json!({"entity": [correlated], "extension": [
        {"url": "https://a.test/trace-id", "valueId": "trace"},
        {"url": "https://a.test/request-id", "valueId": "own"}
    ]});
    assert_eq!(view(extended).request_id(), Some("own"));
}
