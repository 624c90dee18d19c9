//! The publishers' examples, read through the typed API.

mod views;

use std::path::Path;

use fhir_audit_events::{AnyEvent, IssueCode, Profile, balp, hira, zorgviewer};
use fhir_audit_events_tests::profile;
use serde_json::Value;

struct Example {
    file: String,
    json: Vec<u8>,
    profiles: Vec<String>,
    is_valid: bool,
}

fn examples() -> Vec<Example> {
    let read = |file: &str| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("../../../shared/reference")
            .join(file);
        std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    };
    let example = |listed: &Value| {
        let file = listed["file"].as_str().unwrap();
        Example {
            file: file.into(),
            json: read(file),
            profiles: serde_json::from_value(listed["profiles"].clone()).unwrap(),
            is_valid: listed["valid"] == true,
        }
    };
    let list = parse(read("examples.json"));
    list.as_array().unwrap().iter().map(example).collect()
}

fn parse(json: impl AsRef<[u8]>) -> Value {
    serde_json::from_slice(json.as_ref()).unwrap()
}

/// The valid examples of a profile, of which there is at least one.
fn valid<P: Profile>() -> Vec<P> {
    let is_chosen = |it: &Example| it.is_valid && it.profiles.iter().any(|url| url == P::URL);
    let chosen = examples().into_iter().filter(is_chosen);
    let events: Vec<P> = chosen.map(|it| P::from_json(&it.json).unwrap()).collect();
    assert!(!events.is_empty(), "{} has no example", P::URL);
    events
}

#[test]
fn every_example_gets_its_verdict() {
    let examples = examples();
    assert_eq!(examples.len(), 55);
    for example in examples {
        assert!(!example.profiles.is_empty());
        for profile in example.profiles.iter().map(|url| profile(url)) {
            let report = (profile.validate_json)(&example.json);
            let is_read = (profile.from_json)(&example.json).is_ok();
            let verdicts = [report.is_valid(), is_read];
            assert_eq!(
                verdicts, [example.is_valid; 2],
                "{}: {report}",
                example.file
            );
        }
    }
}

#[test]
fn a_valid_example_comes_back_equal_as_read_and_from_its_fields() {
    for example in examples().iter().filter(|it| it.is_valid) {
        for url in &example.profiles {
            let event = (profile(url).from_json)(&example.json).unwrap();
            for json in [event.json(), event.rebuilt().unwrap()] {
                assert_eq!(parse(json), parse(&example.json), "{}", example.file);
            }
        }
    }
}

#[test]
fn an_example_that_claims_a_profile_is_read_as_one_of_its_own() {
    for example in examples().iter().filter(|it| it.is_valid) {
        let claims = parse(&example.json)["meta"]["profile"].is_array();
        let event = AnyEvent::from_json(&example.json);
        assert_eq!(event.is_ok(), claims, "{}", example.file);
        assert!(
            event
                .iter()
                .all(|it| example.profiles.contains(&it.profile_url().into()))
        );
    }
}

#[test]
fn the_invalid_example_has_two_organisations() {
    let invalid = examples().into_iter().find(|it| !it.is_valid).unwrap();
    let report = hira::HiraAuditEvent::from_json(&invalid.json).unwrap_err();
    let errors: Vec<_> = report
        .errors()
        .map(|it| (it.code(), it.element_id()))
        .collect();
    assert_eq!(
        errors,
        [(
            IssueCode::SliceTooMany,
            Some("AuditEvent.agent:organisation")
        )]
    );
}

#[test]
fn hiras_agents_are_other_unless_they_are_a_system_or_an_organisation() {
    let mut patients = 0;
    for event in valid::<hira::HiraAuditEvent>() {
        let json = parse(event.to_json());
        for (agent, json) in event.agents().iter().zip(json["agent"].as_array().unwrap()) {
            match (json["role"][0]["coding"][0]["code"].as_str(), agent) {
                (Some("PAT"), hira::Agent::Other(_)) => patients += 1,
                (Some("dataprocessor"), hira::Agent::System(_))
                | (Some("PROV"), hira::Agent::Organisation(_)) => {}
                (Some("PAT" | "dataprocessor" | "PROV"), _) => panic!("{agent:?}"),
                _ => assert!(matches!(agent, hira::Agent::Other(_)), "{agent:?}"),
            }
            let level = &json["extension"][0]["extension"][0]["valueString"];
            assert_eq!(agent.confidence_level(), level.as_str());
        }
    }
    assert!(patients > 0);
}

/// Asserts that the items of a sliced element are in the variants that their type codes call for,
/// and that the rest are `Other`.
macro_rules! assert_sorted {
    ($module:ident::$profile:ident, $getter:ident, $key:literal, $slices:ident,
     { $($codes:pat => $variant:ident),* }) => {
        for event in valid::<balp::$profile>() {
            use balp::$module::$slices;

            let json = parse(event.to_json());
            let items = json[$key].as_array().unwrap();
            assert_eq!(event.$getter().len(), items.len());
            for (item, json) in event.$getter().iter().zip(items) {
                let codings = json["type"]["coding"].as_array().into_iter().flatten();
                let mut codes = codings.chain([&json["type"]]).filter_map(|it| it["code"].as_str());
                let is_in_its_slice = codes.find_map(|code| match code {
                    $($codes => Some(matches!(item, $slices::$variant(_))),)*
                    _ => None,
                });
                let is_sorted = is_in_its_slice.unwrap_or(matches!(item, $slices::Other(_)));
                assert!(is_sorted, "{item:?}");
            }
        }
    };
}

#[test]
fn balps_items_are_in_the_variants_of_their_codes() {
    assert_sorted!(patient_read::PatientRead, agents, "agent", Agent,
        { "110152" => Client, "110153" => Server, "IRCP" => User });
    assert_sorted!(patient_read::PatientRead, entities, "entity", Entity,
        { "1" => Patient, "2" => Data, "XrequestId" => Transaction });
    assert_sorted!(patient_create::PatientCreate, agents, "agent", Agent,
        { "110153" => Client, "110152" => Server, "AUT" | "INF" | "CST" => User });
    assert_sorted!(patient_update::PatientUpdate, agents, "agent", Agent,
        { "110153" => Client, "110152" => Server, "AUT" | "INF" | "CST" => User });
    assert_sorted!(patient_delete::PatientDelete, agents, "agent", Agent,
        { "110150" => Client, "custodian" => Server, "AUT" | "INF" | "CST" => User });
    assert_sorted!(patient_query::PatientQuery, entities, "entity", Entity,
        { "1" => Patient, "2" => Query, "XrequestId" => Transaction });
    assert_sorted!(oauth_opaque::OAuthOpaque, agents, "agent", Agent,
        { "UserOauthAgent" => OUser });
    assert_sorted!(oauth_comprehensive::OAuthComprehensive, agents, "agent", Agent,
        { "110150" => OClient, "IRCP" => OUser });
    assert_sorted!(saml_comprehensive::SamlComprehensive, agents, "agent", Agent,
        { "UserSamlAgent" => User, "PROV" => Userorg, "homeCommunityId" => HomeCommunityId });
}

#[test]
fn a_saml_users_other_ids_are_in_their_reslices() {
    let events = valid::<balp::SamlComprehensive>();
    let mut users = events.iter().flat_map(|event| event.users());
    assert!(users.any(|user| {
        let counts = [
            user.subject_ids().count(),
            user.npis().count(),
            user.provider_ids().count(),
        ];
        counts == [1, 1, 1] && user.other_ids().count() == 3
    }));
}

#[test]
fn uz_cores_categories_and_times_are_in_their_slices() {
    for event in valid::<fhir_audit_events::uz_core::UzCoreAuditEvent>() {
        assert!(event.categories()[0].dhp_category().is_some());
        assert!(event.occurred_date_time().is_some());
    }
}

#[test]
fn zorgviewers_example_has_its_request_id() {
    for event in valid::<zorgviewer::ZorgviewerAuditEvent>() {
        event.check_request_id().unwrap();
    }
}

#[test]
fn the_example_of_zorgviewer_1_24_is_known_once_it_claims_its_profile() {
    use fhir_audit_events::zorgviewer_1_24::ZorgviewerAuditEvent;

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(
        "../../../shared/reference/newer/hl7.fhir.nl.zorgviewer/package/example/AuditEvent-Zorgviewer.json",
    );
    let event = ZorgviewerAuditEvent::from_json(&std::fs::read(path).unwrap()).unwrap();
    event.check_request_id().unwrap();
    let mut json = parse(event.to_json());
    json["meta"]["profile"] = serde_json::json!([ZorgviewerAuditEvent::URL]);
    let any = json.to_string().parse();
    assert!(matches!(any, Ok(AnyEvent::ZorgviewerAuditEventV1_24(_))));
}
