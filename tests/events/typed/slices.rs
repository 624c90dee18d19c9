//! Each item is in the variant of the slice that it matches, however it was made.

use fhir_audit_events::{IssueCode, balp, hira, uz_core};
use fhir_audit_events_tests::built;
use serde_json::json;

use crate::{assert_breaks, json_of, read};

const ROLES: &str = "http://terminology.hl7.org/CodeSystem/extra-security-role-type";

#[test]
fn every_slice_has_a_variant() {
    use hira::{Agent::*, Entity::*};

    let event: hira::HiraAuditEvent = read(&json_of(&built::hira().unwrap())).unwrap();
    assert!(matches!(
        event.agents(),
        [
            Slf(_),
            Dlg(_),
            Caregiver(_),
            Delegatee(_),
            Healthworkforce(_),
            System(_),
            Organisation(_)
        ]
    ));
    assert!(matches!(
        event.entities(),
        [AccessedResource(_), DataSubject(_)]
    ));
}

#[test]
fn reslices_are_nested_enums() {
    use balp::saml_comprehensive::{UserOtherId as Id, *};

    let url = "https://profiles.ihe.net/ITI/BALP/StructureDefinition/ihe-otherId";
    let unsliced = json!({"url": url, "valueIdentifier": {"value": "badge-17"}});
    let event = built::saml_comprehensive().unwrap();
    let mut json = json_of(&event);
    json["agent"][0]["extension"]
        .as_array_mut()
        .unwrap()
        .push(unsliced);
    let event: SamlComprehensive = read(&json).unwrap();
    let user = event.users().next().unwrap();
    assert!(matches!(
        user.extensions(),
        [
            UserExtension::AssuranceLevel(_),
            UserExtension::OtherId(Id::SubjectId(_)),
            UserExtension::OtherId(Id::Npi(_)),
            UserExtension::OtherId(Id::ProviderId(_)),
            UserExtension::OtherId(Id::Other(_)),
        ]
    ));
    assert_eq!(user.other_ids().count(), 4);
    assert_eq!(user.npis().next().unwrap().value(), "1234567893");
}

#[test]
fn a_closed_slicing_has_no_other_and_refuses_one() {
    use balp::iua_get_access_token::*;

    let event = built::iua_get_access_token().unwrap();
    let name = |agent: &Agent| match agent {
        Agent::Client(_) => "client",
        Agent::AuthServer(_) => "auth-server",
        Agent::User(_) => "user",
    };
    let names: Vec<_> = event.agents().iter().map(name).collect();
    assert_eq!(names, ["client", "auth-server", "user"]);
    let mut json = json_of(&event);
    json["agent"][2] = json!({"requestor": true});
    let event = read::<IuaGetAccessToken>(&json);
    assert_breaks(event, IssueCode::SliceUnmatched, "AuditEvent.agent");
}

#[test]
fn a_slice_that_has_no_room_is_refused() {
    use balp::iua_get_access_token::*;

    let detail = EntityDetail::builder()
        .r#type("scope")
        .value_string("openid");
    let response = TokenResponse::builder().what(Reference::from_display("token"));
    let event = built::iua_get_access_token().unwrap().into_builder();
    let event = event.token_response(response.detail(detail)).build();
    assert_breaks(event, IssueCode::TooMany, "AuditEvent.entity");
}

#[test]
fn a_slice_told_apart_by_a_binding_reads_back_as_itself() {
    let mut json = json_of(&built::create().unwrap());
    assert!(read::<balp::Create>(&json).unwrap().user().is_some());
    json["agent"][2].as_object_mut().unwrap().remove("type");
    let event: balp::Create = read(&json).unwrap();
    assert!(event.user().is_none());
    assert!(matches!(event.agents()[2], balp::create::Agent::Other(_)));
}

#[test]
fn build_moves_an_other_into_the_slice_that_it_matches() {
    use hira::*;

    let portal = OtherAgent::builder().name("Portal").requestor(false);
    let portal = portal.role(Coding::new(ROLES, "dataprocessor"));
    let event = built::hira().unwrap().into_builder();
    assert_breaks(
        event.clone().agent(portal.clone()).build(),
        IssueCode::SliceTooMany,
        "AuditEvent.agent:system",
    );
    let event = event.without_system().agent(portal).build().unwrap();
    assert!(matches!(event.agents().last(), Some(Agent::System(_))));
    assert_eq!(event.system().unwrap().name().unwrap(), "Portal");
}

#[test]
fn build_sorts_an_other_inside_a_datatype_too() {
    use uz_core::*;

    let category = Category::builder().coding(CategoryCoding::Other(AuditEventType::Query.into()));
    let event = built::uz_core().unwrap().into_builder().without_category();
    let event = event.category(category).build().unwrap();
    let code = event.categories()[0].dhp_category().unwrap().code();
    assert_eq!(code.get(), Some(AuditEventType::Query));
}

#[test]
fn an_item_that_matches_two_slices_is_refused() {
    use hira::*;

    let both = DataSubject::builder().r#type(AuditEventEntityType::SystemObject);
    let event = built::hira().unwrap().into_builder().data_subject(both);
    assert_breaks(
        event.build(),
        IssueCode::SliceAmbiguous,
        "AuditEvent.entity",
    );
}

#[test]
fn setting_a_single_slice_again_replaces_it_in_place() {
    use balp::read::*;

    let event = built::read().unwrap();
    let client = event.client().clone().into_builder().name("Portal");
    let event = event.into_builder().client(client).build().unwrap();
    assert!(matches!(
        event.agents(),
        [Agent::Client(_), Agent::Server(_), Agent::User(_)]
    ));
    assert_eq!(event.client().name().unwrap(), "Portal");
}
