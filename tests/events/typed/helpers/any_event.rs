use fhir_audit_events::{AnyEvent, AnyEventError, IssueCode, Profile, balp};
use fhir_audit_events_tests::built;
use serde_json::json;

fn claiming(claims: &[&str]) -> Result<AnyEvent, AnyEventError> {
    let user = balp::oauth_opaque::OUser::builder().policy("end").build();
    let event = built::patient_read().unwrap().into_builder().also(user);
    let mut json = crate::json_of(&event.build().unwrap());
    json["meta"]["profile"] = json!(claims);
    AnyEvent::from_json(json.to_string().as_bytes())
}

#[test]
fn each_event_is_read_as_the_profile_that_it_claims() {
    for built in built::all().unwrap() {
        let event = AnyEvent::from_json(built.json().as_bytes()).unwrap();
        assert_eq!(event.profile_url(), built.profile().url);
        assert_eq!(event.to_json(), built.json());
        assert_eq!(json!(event), crate::parse(&event.to_json()));
    }
}

#[test]
fn the_most_telling_claim_wins_in_any_order() {
    let (token, parent, derived) = (
        balp::OAuthOpaque::URL,
        balp::Read::URL,
        balp::PatientRead::URL,
    );
    for (claims, winner) in [
        (&[token, parent, derived][..], derived),
        (&[derived, token], derived),
        (&[token, parent], parent),
        (&["https://hospital.test/profile", token], token),
    ] {
        assert_eq!(claiming(claims).unwrap().profile_url(), winner);
    }
}

#[test]
fn a_claim_counts_only_for_the_version_at_hand() {
    let versioned = |version| claiming(&[&format!("{}|{version}", balp::Read::URL)]);
    assert!(matches!(versioned("1.1.3"), Ok(AnyEvent::Read(_))));
    assert!(matches!(
        versioned("2.0.0"),
        Err(AnyEventError::NoKnownProfile { .. })
    ));
}

#[test]
fn an_unknown_claim_is_named_with_its_control_characters_escaped() {
    let lookalike = format!("{}Twice\u{1b}", balp::Read::URL);
    let message = claiming(&[&lookalike]).unwrap_err().to_string();
    assert!(
        message.contains("ReadTwice") && !message.contains('\u{1b}'),
        "{message}"
    );
}

#[test]
fn a_broken_claim_or_broken_json_gives_its_report() {
    for (result, code) in [
        (
            claiming(&[balp::Read::URL, balp::Query::URL]),
            IssueCode::SliceRequired,
        ),
        (AnyEvent::from_json(b"{\"meta\":"), IssueCode::Syntax),
    ] {
        let Err(AnyEventError::Invalid(report)) = result else {
            panic!("expected a report, found {result:?}");
        };
        assert!(report.errors().any(|it| it.code() == code), "{report}");
    }
}
