use fhir_audit_events::interaction::{Guide, HiraRole, Kind, Party};
use fhir_audit_events::{hira, uz_core, zorgviewer, zorgviewer_1_24};
use fhir_audit_events_tests::built::interactions::*;

use super::{claims, decoded, entity, events, notes, only};

#[test]
fn hira_puts_each_party_in_its_slice() {
    let read = request(Kind::Read, 200)
        .patient("tama")
        .organization("Organization/clinic");
    let event = hira::HiraAuditEvent::try_from(read.to_hira().remove(0)).unwrap();
    use hira::Agent::*;
    assert!(matches!(
        event.agents(),
        [Healthworkforce(_), Organisation(_), System(_)]
    ));

    let read = read.user("RelatedPerson/mere").hira_confidence_level("3N");
    let agents = |role| {
        let event = read.clone().hira_role(role).to_hira().remove(0);
        hira::HiraAuditEvent::try_from(event)
            .unwrap()
            .agents()
            .to_vec()
    };
    assert!(matches!(
        agents(HiraRole::Patient)[..],
        [Slf(_), Organisation(_), _]
    ));
    assert!(matches!(
        agents(HiraRole::Caregiver)[..],
        [Caregiver(_), Dlg(_), ..]
    ));
    assert!(matches!(
        agents(HiraRole::Delegatee)[..],
        [Delegatee(_), Dlg(_), ..]
    ));
    assert_eq!(agents(HiraRole::Patient)[0].confidence_level(), Some("3N"));
}

#[test]
fn hira_has_one_event_with_the_patients_and_the_error() {
    let search = request(Kind::Search, 403)
        .patients(["ada", "ben"])
        .request_id("r-1");
    let event = only(&search.operation_outcome(FORBIDDEN), Guide::Hira);
    assert_eq!(claims(&event), ["hira-audit-event"]);
    assert_eq!(event["outcome"], "4");
    assert_eq!(event["entity"][2]["what"]["reference"], "Patient/ben");
    let details = &entity(&event, "2")["detail"];
    assert_eq!(details[0]["valueString"], "r-1");
    assert!(decoded(&details[1]["valueBase64Binary"]).contains("No care relationship"));

    let crowd = request(Kind::Search, 200).patients((0..1001).map(|id| id.to_string()));
    assert_eq!(events(&crowd, Guide::Hira).len(), 2);
}

#[test]
fn uz_core_is_claimed_for_the_kinds_that_it_has_a_code_for() {
    for kind in KINDS {
        let event = only(&request(kind, 403).patient("bobur"), Guide::UzCore);
        let has_no_code = matches!(kind, Kind::Operation | Kind::Batch | Kind::Transaction);
        assert_eq!(claims(&event).is_empty(), has_no_code);
        let (text, codings) = (&event["code"]["text"], &event["code"]["coding"]);
        assert!(*text == kind.code() || codings[0]["code"] == kind.code());
        assert!(codings[1].is_null());
        assert_eq!(event["outcome"]["code"]["code"], "error");
        assert_eq!(event["patient"]["reference"], "Patient/bobur");
    }
}

#[test]
fn uz_core_shows_broken_glass_and_notes_what_it_does_not_list() {
    let read = request(Kind::Read, 200);
    let act_reason = "http://terminology.hl7.org/CodeSystem/v3-ActReason";
    for (read, is_emergency) in [
        (read.clone().break_glass(), true),
        (read.clone().purpose_of_use(act_reason, "BTG"), true),
        (read.clone().purpose_of_use(act_reason, "TREAT"), false),
    ] {
        let event = uz_core::UzCoreAuditEvent::try_from(read.to_uz_core().remove(0)).unwrap();
        assert_eq!(event.is_break_glass(), is_emergency);
    }
    let event = only(&read.purpose_of_use(act_reason, "HRESCH"), Guide::UzCore);
    assert_eq!(claims(&event), ["uz-core-auditevent"]);
    assert!(
        event["entity"][2]["detail"][0]["valueString"]
            .to_string()
            .contains("HRESCH")
    );
}

#[test]
fn zorgviewer_is_claimed_only_with_a_request_id() {
    let bsn = Party::from_identifier("http://fhir.nl/fhir/NamingSystem/bsn", "999911120");
    let read = request(Kind::Read, 200).patient(bsn).request_id("r-1");
    let event = only(&read, Guide::Zorgviewer);
    assert_eq!(entity(&event, "1")["identifier"]["value"], "999911120");
    assert_eq!(decoded(&entity(&event, "1")["detail"][0]["value"]), "r-1");
    assert_eq!(
        event["meta"]["profile"][0],
        <zorgviewer_1_24::ZorgviewerAuditEvent as zorgviewer::Profile>::URL
    );
    let older = zorgviewer::ZorgviewerAuditEvent::try_from(read.to_zorgviewer_1_7().remove(0));
    older.unwrap().check_request_id().unwrap();

    let event = only(&read.request_id(""), Guide::Zorgviewer);
    assert!(claims(&event).is_empty());
    assert!(notes(&event).contains("request id"));
}
