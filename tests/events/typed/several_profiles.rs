//! One event that claims several profiles, through `also` and `claim`.

use fhir_audit_events::balp::{self, oauth_comprehensive as oauth, oauth_opaque::OUser, read::*};
use fhir_audit_events::{IssueCode, hira};
use fhir_audit_events_tests::built;
use serde_json::json;

use crate::{assert_breaks, json_of, read};

fn opaque_user() -> OUser {
    OUser::builder().policy("end-of-a-token").build()
}

/// The client and the user of the comprehensive OAuth profile.
fn oauth_agents() -> (oauth::OClient, oauth::OUser) {
    let event = built::oauth_comprehensive().unwrap();
    (event.o_client().clone(), event.o_user().unwrap().clone())
}

#[test]
fn also_adds_the_item_and_claims_and_checks_its_profile() {
    let event = built::patient_read().unwrap().into_builder();
    let event = event.also(opaque_user()).build().unwrap();
    let (json, both) = (
        json_of(&event),
        [balp::PatientRead::URL, balp::OAuthOpaque::URL],
    );
    assert_eq!(json["meta"]["profile"], json!(both));
    assert!(
        both.iter()
            .all(|url| event.report().checked_against().contains(url))
    );
    assert!(matches!(event.agents().last(), Some(Agent::Other(_))));
    let as_token: balp::OAuthOpaque = read(&json).unwrap();
    assert!(as_token.o_users().eq([&opaque_user()]));
}

#[test]
fn a_profile_is_claimed_once_however_often_it_is_added() {
    let event = built::read().unwrap().into_builder().also(opaque_user());
    let event = event.build().unwrap().into_builder().also(opaque_user());
    let json = json_of(
        &event
            .claim::<balp::OAuthOpaque>()
            .claim::<Read>()
            .build()
            .unwrap(),
    );
    assert_eq!(
        json["meta"]["profile"],
        json!([Read::URL, balp::OAuthOpaque::URL])
    );
    assert_eq!(json["agent"].as_array().unwrap().len(), 5);
}

#[test]
fn claim_checks_the_other_profile() {
    let event = built::read().unwrap().into_builder();
    let unmet = event.clone().claim::<balp::OAuthOpaque>().build();
    assert_breaks(unmet, IssueCode::SliceRequired, "AuditEvent.agent:oUser");

    let patient = OtherEntity::builder()
        .what(Reference::patient("ada"))
        .r#type(AuditEventEntityType::Person)
        .role(AuditEventEntityRole::Patient);
    let event = event
        .entity(patient)
        .claim::<balp::PatientRead>()
        .build()
        .unwrap();
    assert_eq!(
        json_of(&event)["meta"]["profile"][1],
        balp::PatientRead::URL
    );
}

#[test]
fn one_user_fills_a_slice_of_read_and_of_the_comprehensive_oauth_profile() {
    let (client, user) = oauth_agents();
    let event = built::read().unwrap().into_builder().without_user();
    let event = event.also(client).also(user.clone()).build().unwrap();
    assert!(matches!(
        event.agents(),
        [
            Agent::Client(_),
            Agent::Server(_),
            Agent::Other(_),
            Agent::User(_)
        ]
    ));
    assert_eq!(event.user().unwrap().policies()[0], *user.policy());
    let as_token: balp::OAuthComprehensive = read(&json_of(&event)).unwrap();
    assert_eq!(as_token.o_user(), Some(&user));
}

#[test]
fn a_user_for_each_of_the_two_is_one_too_many() {
    let (client, user) = oauth_agents();
    let event = built::read()
        .unwrap()
        .into_builder()
        .also(client)
        .also(user);
    assert_breaks(
        event.build(),
        IssueCode::SliceTooMany,
        "AuditEvent.agent:user",
    );
}

#[test]
fn the_user_of_read_must_meet_the_rules_of_the_oauth_user_too() {
    let event = built::read().unwrap().into_builder().also(oauth_agents().0);
    assert_breaks(
        event.build(),
        IssueCode::Required,
        "AuditEvent.agent:oUser.policy",
    );
}

#[test]
fn a_closed_slicing_refuses_an_added_item() {
    let event = built::iua_get_access_token()
        .unwrap()
        .into_builder()
        .without_user();
    assert_breaks(
        event.also(opaque_user()).build(),
        IssueCode::SliceUnmatched,
        "AuditEvent.agent",
    );
}

#[test]
fn a_profile_of_another_guide_stays_checked_through_an_edit() {
    let event = built::hira().unwrap().into_builder().also(opaque_user());
    let event: hira::HiraAuditEvent = event.build().unwrap();
    assert!(
        event
            .report()
            .checked_against()
            .contains(&balp::OAuthOpaque::URL)
    );

    let token_type = opaque_user().r#type().clone();
    let no_policy = hira::OtherAgent::builder()
        .r#type(token_type)
        .requestor(true);
    let edited = event.into_builder().agent(no_policy).build();
    assert_breaks(edited, IssueCode::Required, "AuditEvent.agent:oUser.policy");
}

#[test]
fn reading_checks_every_claim_of_the_guide() {
    let mut json = json_of(&built::read().unwrap());
    json["meta"]["profile"] = json!([Read::URL, balp::OAuthOpaque::URL]);
    assert_breaks(
        read::<Read>(&json),
        IssueCode::SliceRequired,
        "AuditEvent.agent:oUser",
    );
}
