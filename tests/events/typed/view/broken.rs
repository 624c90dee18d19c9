//! Events that break rules, and input that is no event.

use fhir_audit_events::view::{EventView, Kind};
use serde_json::json;

use super::{printed, view};

#[test]
fn wrong_shapes_are_read_as_they_were_meant() {
    let view = view(json!({
        "unknown": {"outcome": "0"}, "meta": {"profile": "urn:a"}, "subtype": "read",
        "recorded": ["2025-02-15T14:02:52Z"],
        "agent": {"who": "Practitioner/9", "requestor": "True", "network": "10.0.0.1", "altId": 5},
        "entity": [null, 7, {"role": {"code": 1}, "what": [{"identifier": [{"value": 77}]}]}]
    }));
    assert_eq!((view.succeeded(), view.kind()), (None, Some(Kind::Read)));
    assert!(view.recorded().is_some());
    assert_eq!(printed(view.claims()), ["urn:a"]);
    let user = view.requestors().next().unwrap();
    let expected = [Some("Practitioner/9"), Some("10.0.0.1"), Some("5")];
    assert_eq!([user.reference(), user.address(), user.alt_id()], expected);
    assert_eq!(printed(view.entities()), ["77"]);
    assert_eq!(printed(view.patients()), ["77"]);
}

#[test]
fn only_true_makes_a_requestor() {
    for flag in [
        json!(false),
        json!("false"),
        json!(0),
        json!(null),
        json!("?"),
        json!({}),
    ] {
        let view = view(json!({"agent": [{"requestor": flag}]}));
        assert_eq!((view.requestors().count(), view.agents().count()), (0, 1));
    }
}

#[test]
fn a_repeated_key_hides_no_failure_and_no_patient() {
    let json = r#"{"resourceType": "AuditEvent", "outcome": "0", "outcome": "4",
        "entity": [], "entity": [{"what": {"reference": "Patient\/1"}}]}"#;
    let view: EventView = json.parse().unwrap();
    assert_eq!(view.succeeded(), Some(false));
    assert_eq!(printed(view.patients()), ["Patient/1"]);
}

#[test]
fn a_bad_time_costs_only_the_time() {
    for time in [
        "yesterday",
        "2025-02-15",
        "2025-02-15T14:02:52",
        "2025-02-30T14:02:52Z",
    ] {
        let view = view(json!({"recorded": time, "outcome": "0"}));
        assert_eq!((view.recorded(), view.succeeded()), (None, Some(true)));
    }
}

#[test]
fn a_query_is_decoded_where_it_can_be() {
    for (encoded, expected) in [
        ("YT0x\nMg==", Some("a=12")),
        ("YT0xMg", Some("a=12")),
        ("Yf8=", Some("a\u{fffd}")),
        ("?a=12", None),
        ("", None),
    ] {
        assert_eq!(
            view(json!({"entity": [{"query": encoded}]})).query(),
            expected
        );
    }
    let binary = view(json!({"entity": [{"query": "Yf8="}]}));
    assert_eq!(
        binary.entities().next().unwrap().query_bytes().unwrap(),
        b"a\xff"
    );
}

#[test]
fn a_byte_order_mark_is_passed_over() {
    let json = "\u{feff}{\"resourceType\": \"AuditEvent\", \"outcome\": \"8\"}";
    let utf16: Vec<u8> = json.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [json.as_bytes(), &utf16] {
        assert_eq!(
            EventView::from_json(bytes).unwrap().succeeded(),
            Some(false)
        );
    }
}

#[test]
fn what_is_no_audit_event_is_refused_with_its_place_and_cause() {
    for (json, expected) in [
        ("", "line 1, column 1: the input is empty"),
        ("<AuditEvent/>", "line 1, column 1: this is XML"),
        (
            "{\"id\": 1,}",
            "line 1, column 9: JSON does not allow a trailing comma; remove",
        ),
        (
            " []",
            "line 1, column 2: expected an AuditEvent, and found an array",
        ),
        (
            "{}",
            r#"line 1, column 1: expected `"resourceType": "AuditEvent"`"#,
        ),
        (
            "{\n\"resourceType\": \"Patient\"}",
            r#"line 2, column 17: the `resourceType` is "Patient""#,
        ),
        (
            r#"{"resourceType": "Bundle"}"#,
            "line 1, column 18: this is a Bundle",
        ),
    ] {
        let error: Box<dyn std::error::Error + Send + Sync> =
            json.parse::<EventView>().unwrap_err().into();
        assert!(error.to_string().starts_with(expected), "{error}");
    }
}
