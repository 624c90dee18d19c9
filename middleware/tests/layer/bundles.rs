use serde_json::json;

use super::*;

fn asked(method: &str, url: &str) -> Value {
    json!({"request": {"method": method, "url": url}})
}

fn answered(status: &str) -> Value {
    json!({"response": {"status": status}})
}

fn post(body: impl Into<Body>) -> Request<Body> {
    request("POST /r4", &[("x-request-id", "r-1")], body)
}

fn admission() -> String {
    let flag = json!({"resourceType": "Flag", "subject": {"reference": "urn:uuid:1"}});
    let entries = [
        json!({"request": {"method": "POST", "url": "Flag"}, "resource": flag}),
        json!({"request": {"method": "POST", "url": "Patient"}, "fullUrl": "urn:uuid:1",
               "resource": {"resourceType": "Patient"}}),
    ];
    bundle("transaction", entries)
}

#[tokio::test]
async fn each_entry_of_a_batch_has_its_own_status() {
    let requests = [
        asked("GET", "Observation/pulse"),
        asked("GET", "Flag?patient=ben"),
        asked("DELETE", "https://fhir.hospital.test/r4/Patient/cy"),
        json!({"request": {"method": "POST", "url": "Flag", "ifNoneExist": "code=a"}}),
        json!(null),
    ];
    let responses = [
        json!({"response": {"status": "200 OK"}, "resource": parse(PULSE)}),
        json!({"response": {"status": "403 Forbidden", "outcome": parse(FORBIDDEN)}}),
        answered("500"),
        json!({"response": {"status": "200", "location": "Flag/7/_history/1"}}),
        answered("400"),
    ];
    let log = audit(
        post(bundle("batch", requests)),
        ok(bundle("batch-response", responses)),
    )
    .await;
    let expected = [
        "batch 200 - -",
        "read 200 Observation/pulse Patient/ada",
        "search 403 - Patient/ben",
        "delete 500 Patient/cy Patient/cy",
        "read 200 Flag/7 -",
        "operation 400 - -",
    ];
    assert_eq!(log.summaries(), expected);
    let events = log.events();
    assert_eq!(
        events[2].json["contained"][0]["issue"][0]["code"],
        "forbidden"
    );
    assert!(events.iter().all(|it| it.view.request_id() == Some("r-1")));
}

#[tokio::test]
async fn a_placeholder_stands_for_the_patient_that_the_transaction_made() {
    let created = |location| json!({"response": {"status": "201", "location": location}});
    let answer = bundle(
        "transaction-response",
        ["Flag/1/_history/1", "Patient/2/_history/1"].map(created),
    );
    let expected = [
        "transaction 200 - -",
        "create 201 Flag/1 Patient/2",
        "create 201 Patient/2 Patient/2",
    ];
    assert_eq!(
        audit(post(admission()), ok(answer)).await.summaries(),
        expected
    );
}

#[tokio::test]
async fn a_transaction_that_was_rolled_back_has_no_success() {
    let log = audit(post(admission()), response(409, &[], FORBIDDEN)).await;
    assert_eq!(
        log.summaries(),
        [
            "transaction 409 - -",
            "create 409 Flag -",
            "create 409 Patient -"
        ]
    );
}

#[tokio::test]
async fn a_bundle_is_known_by_its_body_under_another_base() {
    let log = audit(
        request("POST /tenant/7", &[], admission()),
        response(401, &[], ""),
    )
    .await;
    assert_eq!(log.summaries()[0], "transaction 401 - -");
}

#[tokio::test]
async fn a_side_that_cannot_be_read_makes_the_events_thinner() {
    let events = audit(post(admission()), ok("<Bundle/>")).await.events();
    assert_eq!(events.len(), 3);
    assert!(events[0].notes().contains("response's body is not JSON"));
    assert!(events[1].notes().contains("own status is unknown"));

    let answer = bundle("transaction-response", [json!({"resource": parse(PULSE)})]);
    let event = audit(post("<Bundle/>"), ok(answer)).await.only();
    assert_eq!(event.summary(), "transaction 200 - Patient/ada");
    assert!(event.notes().contains("entries are unknown"));
}

#[tokio::test]
async fn a_refused_bundle_cannot_flood_the_spool() {
    let batch = bundle("batch", vec![asked("GET", "Flag/1"); 500]);
    let events = audit(post(batch), response(401, &[], "")).await.events();
    assert_eq!(events.len(), 100);
    assert!(events[0].notes().contains("only 99 of 500 entries"));
}
