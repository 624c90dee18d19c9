//! A client cannot keep a patient out of the log by asking for XML.

use fhir_audit_events::types::{Release, json_to_xml};
use serde_json::json;

use crate::{FORBIDDEN, PULSE, audit, bundle, get, ok, parse, request, response};

fn xml(json: &str) -> String {
    json_to_xml(json.as_bytes(), Release::R4).unwrap()
}

#[tokio::test]
async fn both_bodies_give_their_patients() {
    let put = request(
        "PUT /Observation/pulse",
        &[],
        xml(&PULSE.replace("ada", "ben")),
    );
    let log = audit(put, ok(xml(PULSE))).await;
    let expected = [
        "update 200 Observation/pulse Patient/ada",
        "update 200 Observation/pulse Patient/ben",
    ];
    assert_eq!(log.summaries(), expected);
    assert!(!log.events()[0].notes().contains("body"));
}

#[tokio::test]
async fn each_entry_of_a_batch_has_its_event() {
    let read = |url| json!({"request": {"method": "GET", "url": url}});
    let asked = bundle("batch", [read("Observation/pulse"), read("Flag/1")]);
    let answers = [
        json!({"resource": parse(PULSE), "response": {"status": "200 OK"}}),
        json!({"response": {"status": "404 Not Found"}}),
    ];
    let answered = bundle("batch-response", answers);
    let log = audit(request("POST /", &[], xml(&asked)), ok(xml(&answered))).await;
    let expected = [
        "read 200 Observation/pulse Patient/ada",
        "read 404 Flag/1 -",
    ];
    assert_eq!(log.summaries()[1..], expected);
}

#[tokio::test]
async fn the_server_may_speak_another_release_than_the_events() {
    let stu3 = r#"<Observation xmlns="http://hl7.org/fhir">
        <subject><reference value="Patient/ada"/></subject><comment value="At rest"/>
    </Observation>"#;
    let log = audit(get("/Observation/pulse"), ok(stu3)).await;
    assert_eq!(log.only().patient(), Some("Patient/ada"));
}

#[tokio::test]
async fn a_failure_keeps_its_operation_outcome() {
    let log = audit(get("/Patient/ada"), response(403, &[], xml(FORBIDDEN))).await;
    let issue = &log.only().json["contained"][0]["issue"][0];
    assert_eq!(issue["code"], "forbidden");
}

#[tokio::test]
async fn xml_that_cannot_be_read_whole_makes_the_event_say_so() {
    let cut = xml(PULSE).replace("</Observation>", "");
    let with_doctype = format!("<!DOCTYPE Observation>{}", xml(PULSE));
    for body in [cut, with_doctype, "<html></html>".into()] {
        let event = audit(get("/Observation/pulse"), ok(body)).await.only();
        assert!(event.notes().contains("is not JSON or FHIR XML"));
    }
}
