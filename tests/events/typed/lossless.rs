//! Nothing is lost between JSON and the types, whether it is written back as read or from the fields.

use fhir_audit_events::balp::patient_read::*;
use fhir_audit_events_tests::{Event, built};
use serde_json::{Value, json};

use crate::{json_of, parse, read};

const UNKNOWN: &str = "https://hospital.test/StructureDefinition/note";

fn event_json() -> Value {
    json_of(&built::patient_read().unwrap())
}

fn note(text: &str) -> Value {
    json!({"extension": [{"url": UNKNOWN, "valueString": text}]})
}

#[track_caller]
fn kept(json: &Value) -> PatientRead {
    let event: PatientRead = read(json).unwrap();
    assert_eq!(json_of(&event), *json);
    assert_eq!(parse(&event.rebuilt().unwrap()), *json);
    event
}

#[test]
fn unknown_extensions_are_kept_at_every_depth() {
    let mut json = event_json();
    let nested = json!([{"url": UNKNOWN, "extension": [
        {"url": "when", "valueTiming": {"repeat": {"frequency": 2}}},
        {"url": "who", "valueHumanName": {"given": ["Ada", "Marie"]}},
    ]}]);
    json["extension"] = nested.clone();
    json["agent"][0]["extension"] = nested.clone();
    json["agent"][0]["type"]["coding"][0]["extension"] = nested.clone();
    json["entity"][0]["what"]["identifier"]["extension"] = nested;
    let event = kept(&json);
    assert_eq!(event.client().extensions()[0].url(), UNKNOWN);
    assert!(
        event
            .report()
            .issues()
            .iter()
            .any(|it| it.message().contains(UNKNOWN))
    );
}

#[test]
fn field_siblings_keep_their_null_padding() {
    let mut json = event_json();
    json["agent"][0]["policy"] = json!(["urn:oid:2.999.1", null, "urn:oid:2.999.3"]);
    json["agent"][0]["_policy"] = json!([null, note("withheld"), {"id": "third"}]);
    json["_action"] = note("beside a code");
    json["agent"][1]["_requestor"] = note("beside a boolean");
    let event = kept(&json);
    let policies = event.client().policies();
    let values: Vec<_> = policies.iter().map(|it| it.value().is_some()).collect();
    assert_eq!(values, [true, false, true]);
    assert_eq!(policies[1].extensions::<Extension>()[0].url(), UNKNOWN);
}

#[test]
fn a_required_primitive_may_have_only_an_extension() {
    let mut json = event_json();
    json.as_object_mut().unwrap().remove("recorded");
    json["_recorded"] = note("the clock was down");
    assert_eq!(kept(&json).recorded().value(), None);

    let reason = Extension::builder()
        .url(UNKNOWN)
        .value_string("the clock was down");
    let event = built::patient_read().unwrap().into_builder();
    let event = event.recorded(Primitive::absent(reason.build()));
    assert_eq!(json_of(&event.build().unwrap()), json);
}

#[test]
fn a_contained_resource_is_kept_whole_and_reported_as_not_checked() {
    let mut json = event_json();
    let device = json!({"resourceType": "Device", "id": "d", "deviceName": [{"name": "Tablet", "type": "other"}]});
    json["contained"] = json!([device]);
    json["agent"][0]["who"] = json!({"reference": "#d"});
    let event = kept(&json);
    assert_eq!(parse(event.contained()[0].as_json()), device);
    let mut unchecked = event.report().not_checked();
    assert!(unchecked.any(|it| it.path() == "AuditEvent.contained[0]"));
}

#[test]
fn items_keep_their_order_across_slices() {
    let mut json = event_json();
    let agents = json["agent"].as_array_mut().unwrap();
    agents.reverse();
    agents.insert(1, json!({"requestor": false}));
    assert!(matches!(
        kept(&json).agents(),
        [
            Agent::User(_),
            Agent::Other(_),
            Agent::Server(_),
            Agent::Client(_)
        ]
    ));
}

#[test]
fn decimals_and_times_keep_their_spelling() {
    let json = event_json().to_string();
    for spelling in [
        r#""valueDecimal":1.50"#,
        r#""valueDecimal":1E+2"#,
        r#""valueDecimal":0.10000000000000000000001"#,
        r#""valueQuantity":{"value":100.0}"#,
        r#""valueInstant":"2025-06-15T15:06:40.100+00:00""#,
        r#""valueDateTime":"2025-06""#,
        r#""valueTime":"09:00:00.0""#,
    ] {
        let json = format!(
            r#"{{"extension":[{{"url":"{UNKNOWN}",{spelling}}}],{}"#,
            &json[1..]
        );
        let event = PatientRead::from_json(json.as_bytes()).unwrap();
        assert_eq!(event.to_json(), json);
        assert!(event.rebuilt().unwrap().contains(spelling), "{spelling}");
    }
}

#[test]
fn text_that_needs_escapes_comes_back() {
    const TEXT: &str = "a \"quoted\" back\\slash,\ta new\nline, Oʻzbek and 🩺";
    let event = built::patient_read().unwrap().into_builder();
    let json = json_of(&event.outcome_desc(TEXT).build().unwrap());
    assert_eq!(json["outcomeDesc"], TEXT);
    assert_eq!(kept(&json).outcome_desc().unwrap(), TEXT);
}

#[test]
fn a_file_as_people_save_it_reads_as_the_same_event() {
    let event = built::patient_read().unwrap();
    let saved = format!("\u{feff}{:#}\n", json_of(&event)).replace('\n', "\r\n");
    let utf16: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [saved.as_bytes(), &utf16] {
        let read = PatientRead::from_json(bytes).unwrap();
        assert_eq!(read, event);
        assert_eq!(read.to_json().lines().count(), 1);
    }
}

#[test]
fn serde_writes_and_reads_the_same_json() {
    let event = built::patient_read().unwrap();
    assert_eq!(serde_json::to_string(&event).unwrap(), event.to_json());
    let list = serde_json::to_value([&event, &event]).unwrap();
    let read: Vec<PatientRead> = serde_json::from_value(list).unwrap();
    assert_eq!(read, [event.clone(), event]);
}

#[test]
fn serde_validates_as_it_reads() {
    let mut json = event_json();
    json["agent"].as_array_mut().unwrap().remove(0);
    let error = serde_json::from_value::<PatientRead>(json).unwrap_err();
    assert!(
        error.to_string().contains("AuditEvent.agent:client"),
        "{error}"
    );
}
