//! A profile converts to its parent and to its release's plain event, and back.

use fhir_audit_events::base::{r4, r5, stu3};
use fhir_audit_events::{IssueCode, Profile, Report, balp, hira, uz_core, zorgviewer};
use fhir_audit_events_tests::built;

use crate::{assert_breaks, json_of};

#[track_caller]
fn assert_converts<Narrow, Wide>(event: Result<Narrow, Report>)
where
    Narrow: Profile + Clone + TryFrom<Wide, Error = Report>,
    Wide: Profile + From<Narrow>,
{
    let event = event.unwrap();
    let wide = Wide::from(event.clone());
    assert_eq!(wide.to_json(), event.to_json());
    assert_eq!(Narrow::try_from(wide).unwrap().to_json(), event.to_json());
}

#[test]
fn every_profile_converts_to_its_plain_event_and_back_with_the_same_json() {
    macro_rules! each {
        ($plain:ty: $($event:ident),*) => { $(assert_converts::<_, $plain>(built::$event());)* };
    }
    each!(r4::AuditEvent: create, patient_create, read, patient_read, update, patient_update);
    each!(r4::AuditEvent: delete, patient_delete, query, patient_query, oauth_opaque);
    each!(r4::AuditEvent: oauth_minimal, oauth_comprehensive, saml_minimal, saml_comprehensive);
    each!(r4::AuditEvent: iua_get_access_token, authz_consent, privacy_disclosure_source);
    each!(r4::AuditEvent: privacy_disclosure_recipient, hira);
    each!(r5::AuditEvent: uz_core);
    each!(stu3::AuditEvent: zorgviewer, zorgviewer_1_24);
}

#[test]
fn a_patient_profile_converts_to_its_parent_and_back() {
    assert_converts::<_, balp::Create>(built::patient_create());
    assert_converts::<_, balp::Read>(built::patient_read());
    assert_converts::<_, balp::Update>(built::patient_update());
    assert_converts::<_, balp::Delete>(built::patient_delete());
    assert_converts::<_, balp::Query>(built::patient_query());
}

#[test]
fn a_converted_event_has_all_its_fields() {
    let event = built::patient_read().unwrap();
    let plain = r4::AuditEvent::from(event.clone());
    assert_eq!(plain.agents().len(), event.agents().len());
    assert_eq!(
        json_of(&plain.into_builder().build().unwrap()),
        json_of(&event)
    );
    let parent = balp::Read::from(event.clone());
    assert_eq!(
        json_of(&parent.into_builder().build().unwrap()),
        json_of(&event)
    );
}

#[test]
fn narrowing_checks_the_narrower_profile() {
    let without_patient = balp::PatientRead::try_from(built::read().unwrap());
    let entity = "AuditEvent.entity:patient";
    assert_breaks(without_patient, IssueCode::SliceRequired, entity);
    let read = r4::AuditEvent::from(built::read().unwrap());
    assert!(hira::HiraAuditEvent::try_from(read).is_err());
}

#[test]
fn a_plain_event_cannot_keep_a_claim_that_an_edit_breaks() {
    let plain = r4::AuditEvent::from(built::read().unwrap()).into_builder();
    let failed = plain.outcome(r4::AuditEventOutcome::MinorFailure).build();
    let report = failed.unwrap_err();
    let mut ids = report.errors().map(|it| it.element_id());
    assert!(ids.any(|id| id == Some("AuditEvent.outcome")), "{report}");
}

#[test]
fn a_plain_event_claims_nothing_and_takes_a_guides_parts() {
    let like = built::read().unwrap();
    let refusal = r4::AuditEvent::builder()
        .r#type(r4::AuditEventId::Rest)
        .recorded(like.recorded().clone())
        .outcome(balp::read::AuditEventOutcome::MinorFailure)
        .agent(r4::Agent::builder().requestor(true))
        .source(like.source().clone());
    let refusal = json_of(&refusal.build().unwrap());
    assert_eq!(refusal["outcome"], "4");
    assert_eq!(refusal.get("meta"), None);

    let _: stu3::EntityDetail = zorgviewer::EntityDetail::from_request_id("1");
    let _: r5::AuditEventSeverity = uz_core::AuditEventSeverity::Alert;
}
