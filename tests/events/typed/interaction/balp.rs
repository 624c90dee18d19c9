use fhir_audit_events::balp;
use fhir_audit_events::interaction::{Claims, Guide::Balp, Kind, Party};
use fhir_audit_events_tests::built::interactions::*;
use serde_json::{Value, json};

use super::{claims, entity, events, items, notes, only};

fn agent_types(event: &Value) -> Vec<&str> {
    let types = items(&event["agent"]).map(|agent| &agent["type"]["coding"][0]["code"]);
    types.map(|code| code.as_str().unwrap()).collect()
}

#[test]
fn each_kind_has_its_profile_and_its_agents() {
    let (reads, writes) = (["110152", "110153", "IRCP"], ["110153", "110152", "AUT"]);
    for (kind, profile, action, agents) in [
        (Kind::Read, Some("Read"), "R", reads),
        (Kind::Vread, Some("Read"), "R", reads),
        (
            Kind::Search,
            Some("Query"),
            "E",
            ["110153", "110152", "IRCP"],
        ),
        (Kind::Create, Some("Create"), "C", writes),
        (Kind::Update, Some("Update"), "U", writes),
        (Kind::Patch, Some("Update"), "U", writes),
        (
            Kind::Delete,
            Some("Delete"),
            "D",
            ["110150", "custodian", "AUT"],
        ),
        (Kind::History, None, "R", reads),
        (Kind::Operation, None, "E", ["110153", "110152", "IRCP"]),
        (Kind::Batch, None, "E", writes),
        (Kind::Transaction, None, "E", writes),
        (Kind::Capabilities, None, "R", reads),
    ] {
        let event = only(&request(kind, 200), Balp);
        assert_eq!(claims(&event), profile.as_slice());
        assert_eq!(event["subtype"][0]["code"], kind.code());
        assert_eq!(event["action"], action);
        assert_eq!(agent_types(&event), agents);
        assert_eq!(notes(&event), "");

        let twin = only(&request(kind, 200).patient("ada"), Balp);
        assert_eq!(
            claims(&twin),
            profile.map(|it| format!("Patient{it}")).as_slice()
        );
        assert_eq!(entity(&twin, "1")["what"]["reference"], "Patient/ada");
    }
}

#[test]
fn a_failure_keeps_the_shape_and_drops_the_claim() {
    for kind in KINDS {
        let success = only(&request(kind, 200).patient("ada"), Balp);
        for (status, outcome) in [(401, "4"), (403, "4"), (404, "4"), (500, "8"), (503, "8")] {
            let mut expected = success.clone();
            expected.as_object_mut().unwrap().remove("meta");
            expected["outcome"] = outcome.into();
            expected["outcomeDesc"] = status.to_string().into();
            assert_eq!(only(&request(kind, status).patient("ada"), Balp), expected);
        }
    }
}

#[test]
fn a_hidden_refusal_is_a_failure() {
    let event = only(&request(Kind::Search, 200).refused(), Balp);
    assert_eq!(event["outcome"], "4");
    assert_eq!(event["outcomeDesc"], "200 refused");
    assert!(claims(&event).is_empty());
}

#[test]
fn only_a_failure_contains_the_operation_outcome() {
    let event = only(&request(Kind::Read, 403).operation_outcome(FORBIDDEN), Balp);
    assert_eq!(
        event["contained"][0]["issue"],
        crate::parse(FORBIDDEN)["issue"]
    );
    assert_eq!(
        entity(&event, "OperationOutcome")["what"]["reference"],
        "#outcome"
    );
    assert_eq!(notes(&event), "");
    let event = only(&request(Kind::Read, 200).operation_outcome(FORBIDDEN), Balp);
    assert!(event["contained"].is_null());
}

#[test]
fn each_patient_gets_one_event_with_its_own_tag() {
    let nhi = Party::from_identifier("https://standards.digital.health.nz/ns/nhi-id", "ZZZ0016");
    let search = request(Kind::Search, 200)
        .patients([
            "Patient/ada/_history/2",
            "ben",
            "ada",
            &format!("{BASE}/Patient/ada"),
        ])
        .patients([&nhi, &nhi])
        .patient("https://elsewhere.test/Patient/ada")
        .tag("https://hospital.test/events", "e1");
    let events = events(&search, Balp);
    let patients: Vec<_> = events.iter().map(|it| &entity(it, "1")["what"]).collect();
    assert_eq!(patients[0]["reference"], "Patient/ada");
    assert_eq!(patients[1]["reference"], "Patient/ben");
    assert_eq!(patients[2]["identifier"]["value"], "ZZZ0016");
    assert_eq!(
        patients[3]["reference"],
        "https://elsewhere.test/Patient/ada"
    );
    let tags: Vec<_> = events
        .iter()
        .map(|it| &it["meta"]["tag"][0]["code"])
        .collect();
    assert_eq!(tags, ["e1", "e1.2", "e1.3", "e1.4"]);
}

#[test]
fn a_patient_resource_is_its_own_patient() {
    let event = request(Kind::Vread, 200).resource("Patient/ada/_history/2");
    let event = balp::PatientRead::try_from(event.to_balp().remove(0)).unwrap();
    assert_eq!(event.patient().what().reference().unwrap(), "Patient/ada");
    assert_eq!(
        event.data().what().reference().unwrap(),
        "Patient/ada/_history/2"
    );
}

#[test]
fn an_entry_shares_the_parties_and_not_the_patients() {
    let bundle = request(Kind::Batch, 200).patient("ada").bearer_token(TOKEN);
    let entry = bundle
        .entry(Kind::Delete, 204)
        .resource("Observation/pulse");
    let alone = request(Kind::Delete, 204).bearer_token(TOKEN);
    assert_eq!(entry.to_json(Balp), alone.to_json(Balp));
}

#[test]
fn a_token_adds_its_profile_also_to_a_failure() {
    let subject = Claims::new("https://login.hospital.test", "grace");
    let minimal = subject.clone().with_token_id("j 1");
    for (verified, profile, policy) in [
        (subject, "Opaque", "k3JdQ8vXw1LmZr7TbN0yHc5PfA9sGe2U"),
        (
            minimal.clone(),
            "Minimal",
            "urn:ietf:params:oauth:jti:j%201",
        ),
        (minimal.with_client_id("portal"), "Comprehensive", "j%201"),
    ] {
        for (status, expected) in [(200, &["Read", profile][..]), (403, &[profile])] {
            let read = request(Kind::Read, status).bearer_token(TOKEN);
            let event = only(&read.verified_claims(verified.clone()), Balp);
            assert_eq!(claims(&event), expected);
            let user = items(&event["agent"]).find(|it| it["policy"] == json!([policy]));
            assert_eq!(user.unwrap()["who"]["identifier"]["value"], "grace");
        }
    }
}

#[test]
fn one_agent_serves_both_profiles_where_their_types_agree() {
    for (kind, agents) in [
        (
            Kind::Read,
            &["110152", "110153", "IRCP", "110150", "PROV"][..],
        ),
        (
            Kind::Delete,
            &["110150", "custodian", "AUT", "IRCP", "PROV"],
        ),
    ] {
        let event = only(
            &request(kind, 200).verified_claims(Claims::from_json(IUA_CLAIMS)),
            Balp,
        );
        assert_eq!(agent_types(&event), agents);
    }
}

#[test]
fn iua_claims_go_where_the_guide_puts_them() {
    let read = request(Kind::Read, 200).verified_claims(Claims::from_json(IUA_CLAIMS));
    let event = only(&read, Balp);
    for (pointer, value) in [
        (
            "/agent/2/who/identifier/system",
            "https://login.hospital.test",
        ),
        ("/agent/2/who/display", "Grace Okafor"),
        ("/agent/2/role/0/coding/0/code", "309343006"),
        ("/agent/2/purposeOfUse/0/coding/0/code", "TREAT"),
        ("/agent/2/extension/0/valueIdentifier/value", "1234567893"),
        ("/agent/2/extension/1/valueIdentifier/value", "badge-17"),
        ("/agent/3/who/identifier/value", "portal"),
        ("/agent/4/who/display", "City Hospital"),
        ("/agent/4/who/identifier/value", "urn:oid:2.999.7"),
        ("/entity/2/what/identifier/value", "urn:oid:2.999.8"),
        (
            "/entity/2/what/identifier/assigner/identifier/value",
            "urn:oid:2.999.1",
        ),
        ("/entity/2/detail/0/valueString", "urn:oid:2.999.2"),
    ] {
        assert_eq!(event.pointer(pointer), Some(&value.into()), "{pointer}");
    }
    assert_eq!(notes(&event), "");
    assert!(!event.to_string().contains("audience"));
}
