use std::time::{Duration, SystemTime};

use fhir_audit_events::interaction::{Guide::Balp, Interaction, Kind, Party};
use fhir_audit_events_tests::built::interactions::*;
use serde_json::Value;

use super::{claims, decoded, entity, events, notes, only};

#[test]
fn what_does_not_fit_is_kept_as_text_and_noted() {
    let read = || request(Kind::Read, 200);
    let act_reason = "http://terminology.hl7.org/CodeSystem/v3-ActReason";
    let cases: [(_, _, Value, _); 9] = [
        (
            read().request_id(" "),
            "/entity/1/type/code",
            "4".into(),
            "request id",
        ),
        (
            read().request_id(b"a\0\xff"),
            "/entity/1/what/identifier/value",
            r"a\u{0}\u{fffd}".into(),
            "request id",
        ),
        (
            read().resource("Observation/a b"),
            "/entity/0/what/display",
            "Observation/a b".into(),
            "resource",
        ),
        (
            read().patient("Patient/a_b"),
            "/entity/1/what/display",
            "Patient/a_b".into(),
            "patient",
        ),
        (
            read().patient("Group/1"),
            "/entity/1/type/code",
            "XrequestId".into(),
            "Group/1",
        ),
        (
            read().client("Portal"),
            "/agent/0/network/address",
            Value::Null,
            "address",
        ),
        (read().bearer_token("a b"), "/agent/3", Value::Null, "token"),
        (
            read().user(Party::from_identifier("staff", "7")),
            "/agent/2/who/identifier/assigner/display",
            "staff".into(),
            "user",
        ),
        (
            read().purpose_of_use(act_reason, "NOPE"),
            "/purposeOfEvent/0/text",
            format!("{act_reason}|NOPE").into(),
            "code",
        ),
    ];
    for (interaction, pointer, value, note) in cases {
        let event = only(&interaction, Balp);
        assert_eq!(
            event.pointer(pointer).unwrap_or(&Value::Null),
            &value,
            "{event}"
        );
        assert!(notes(&event).contains(note), "{event}");
        assert!(claims(&event)[0].ends_with("Read"), "{event}");
    }
}

#[test]
fn a_status_or_a_time_that_cannot_be_is_noted() {
    let far = SystemTime::UNIX_EPOCH + Duration::from_secs(400_000_000_000);
    for status in [0, 999] {
        let event = only(&request(Kind::Read, status).at(far), Balp);
        assert_eq!(event["outcome"], "4");
        assert_eq!(event["outcomeDesc"], status.to_string());
        assert!(notes(&event).contains("status") && notes(&event).contains("14645-"));
    }
}

#[test]
fn a_body_that_is_no_valid_operation_outcome_keeps_its_words() {
    let failure = |body| only(&request(Kind::Read, 502).operation_outcome(body), Balp);
    let event = failure("<h1>Bad Gateway</h1>");
    assert_eq!(
        entity(&event, "OperationOutcome")["what"]["display"],
        "<h1>Bad Gateway</h1>"
    );
    let event = failure(r#"{"resourceType": "OperationOutcome", "issue": [{"code": "oops"}]}"#);
    let issue = r#"{"severity": "error", "code": "processing", "details": {"text": "oops"}}"#;
    assert_eq!(event["contained"][0]["issue"][0], crate::parse(issue));
}

#[test]
fn huge_texts_are_cut() {
    let huge = "é%25=/".repeat(200_000);
    let search = request(Kind::Search, 500)
        .query(&huge)
        .user(&huge)
        .request_id(&huge);
    let event = only(&search.operation_outcome(&huge), Balp);
    assert!(decoded(&entity(&event, "2")["query"]).starts_with(&huge[..63_000]));
    assert!(event.to_string().len() < 100_000);
    assert!(notes(&event).contains("cut"));
}

#[test]
fn nothing_but_the_kind_is_needed() {
    for (kind, guide) in KINDS
        .into_iter()
        .flat_map(|kind| GUIDES.map(|guide| (kind, guide)))
    {
        for status in [200, 403, 500] {
            let event = only(&Interaction::new(kind, "", status), guide).to_string();
            assert!(event.contains("address is unknown") && !event.contains("not valid"));
        }
    }
    let search = only(&request(Kind::Search, 200).query(""), Balp);
    assert!(claims(&search).is_empty());
}

#[test]
fn a_long_query_is_not_copied_whole_for_every_patient() {
    let ids: Vec<_> = (0..20).map(|id| id.to_string()).collect();
    let query = format!("/Observation?code={}", "8".repeat(10_000));
    let events = events(
        &request(Kind::Search, 200).query(&query).patients(ids),
        Balp,
    );
    assert_eq!(decoded(&entity(&events[15], "2")["query"]), query);
    assert_eq!(notes(&events[15]), "");
    assert_eq!(decoded(&entity(&events[16], "2")["query"]), query[..3072]);
    assert!(notes(&events[16]).contains("first event"));
}

#[test]
fn a_base_url_that_is_spelled_like_a_reference_is_still_an_address() {
    let base = "https://hospital.test/api/FHIR/R4";
    let read = Interaction::new(Kind::Read, base, 200).resource("Patient/ada");
    let event = only(&read.patient(format!("{base}/Patient/ada")), Balp);
    assert_eq!(event["agent"][1]["network"]["address"], base);
}
