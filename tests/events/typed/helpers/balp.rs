use fhir_audit_events::balp::{self, TokenError, oauth_opaque::OUser, patient_query::*};
use fhir_audit_events_tests::built;

use crate::json_of;

const END: &str = "k3JdQ8vXw1LmZr7TbN0yHc5PfA9sG_-=";

#[test]
fn only_the_end_of_a_token_is_kept() {
    let start = "secret.secret.secret.secret.1234";
    for header in [
        format!("Bearer {start}{END}"),
        format!("bearer {start}.{start}.{END}"),
        format!("  BEARER   {start}{END}\r\n"),
    ] {
        let user = OUser::from_authorization(&header).unwrap();
        assert_eq!(user.policy(), END);
        let event = built::read().unwrap().into_builder().also(user);
        let event = event.build().unwrap();
        assert!(!format!("{event:?}{}", event.to_json()).contains("secret"));
    }
}

#[test]
fn at_most_half_of_a_token_is_kept() {
    let characters = END.repeat(3);
    for (length, kept) in [(33, 16), (34, 17), (63, 31), (64, 32), (65, 32), (96, 32)] {
        let token = &characters[..length];
        let user = OUser::from_bearer_token(token).unwrap();
        assert_eq!(user.policy(), &token[length - kept..]);
    }
}

#[test]
fn what_is_no_long_bearer_token_is_refused_without_being_quoted() {
    for (header, error) in [
        (format!("Bearer {END}"), TokenError::TooShort),
        (format!("Bearer {END}  "), TokenError::TooShort),
        (format!("Bearer Bearer {END}"), TokenError::Malformed),
        (format!("Bearer é{END}"), TokenError::Malformed),
        (format!("Bearer \0{END}"), TokenError::Malformed),
        ("Bearer".into(), TokenError::Malformed),
        (format!("Basic secret{END}"), TokenError::NotBearer),
        (format!("Bearer{END}"), TokenError::NotBearer),
        (String::new(), TokenError::NotBearer),
    ] {
        assert_eq!(OUser::from_authorization(&header), Err(error), "{header}");
        assert!(!format!("{error} {error:?}").contains(&END[..4]));
    }
}

#[test]
fn a_header_is_not_taken_for_a_token() {
    let header = format!("Bearer {}", &END[..30]);
    assert_eq!(OUser::from_bearer_token(header), Err(TokenError::Malformed));
}

#[test]
fn every_interaction_takes_a_request_id() {
    macro_rules! check {
        ($($name:ident),*) => {$(
            let transaction = balp::$name::Transaction::from_request_id("r-1");
            let event = built::$name().unwrap().into_builder().transaction(transaction);
            let entity = &json_of(&event.build().unwrap())["entity"][0];
            assert_eq!(entity["type"]["code"], "XrequestId");
            assert_eq!(entity["what"]["identifier"]["value"], "r-1");
        )*};
    }
    check!(create, read, update, delete, query);
    check!(
        patient_create,
        patient_read,
        patient_update,
        patient_delete,
        patient_query
    );
}

#[test]
fn a_raw_search_is_kept_byte_for_byte() {
    let search = b"GET /Patient?name=%00'--\xff\n";
    let event = built::patient_query().unwrap().into_builder();
    let event = event
        .query(QueryEntity::from_raw_search(search))
        .build()
        .unwrap();
    assert_eq!(
        event.query().query().value().unwrap().decode().unwrap(),
        search
    );
}

fn events_for(patients: &[Reference]) -> Result<Vec<PatientQuery>, fhir_audit_events::Report> {
    let search = built::patient_query().unwrap().into_builder();
    balp::per_patient(patients, |patient| search.clone().patient(patient).build())
}

#[test]
fn a_search_gives_one_event_for_each_distinct_patient() {
    let patients = [
        Reference::from_url("Patient/ben"),
        Reference::from_url("Patient/ada"),
        Reference::patient("ben").with_display("Ben").into(),
        Reference::from_url("Patient/ada/_history/2"),
        Reference::from_identifier("urn:oid:2.999.1", "7"),
        Reference::from_identifier("urn:oid:2.999.2", "7"),
        Reference::from_identifier("urn:oid:2.999.1", "7"),
        Reference::from_display("J. Smith"),
        Reference::from_display("J. Smith"),
    ];
    let events = events_for(&patients).unwrap();
    let recorded: Vec<_> = events.iter().map(|it| it.patient().what()).collect();
    assert_eq!(recorded, [0, 1, 4, 5, 7, 8].map(|index| &patients[index]));
    assert!(events.iter().all(|it| it.query() == events[0].query()));
    assert_eq!(events_for(&[]).unwrap(), []);
}

#[test]
fn a_subject_that_is_no_patient_is_reported() {
    let report = events_for(&[Reference::from_url("Group/ward")]).unwrap_err();
    assert!(
        report.to_string().contains("entity:patient.what"),
        "{report}"
    );
}
