use fhir_audit_events::hira::*;
use fhir_audit_events_tests::built;
use serde_json::json;

use crate::json_of;

#[test]
fn an_agent_in_no_slice_has_the_same_confidence_level_as_one_in_a_slice() {
    let event = (built::hira().unwrap().into_builder())
        .slf(Slf::builder().requestor(true).confidence_level("2N"))
        .agent(OtherAgent::builder().requestor(true).confidence_level("2N"))
        .agent(OtherAgent::builder().requestor(false));
    let event = event.build().unwrap();
    let agents = &json_of(&event)["agent"];
    assert_eq!(agents[0]["extension"], agents[7]["extension"]);
    let level = |index: usize| event.agents()[index].confidence_level();
    assert_eq!(
        [0, 1, 7, 8].map(level),
        [Some("2N"), Some("3N"), Some("2N"), None]
    );
}

#[test]
fn a_data_subject_is_identified_by_nhi() {
    let event = built::hira().unwrap().into_builder().without_data_subject();
    let event = event
        .data_subject(DataSubject::from_nhi("ZZZ0016"))
        .build()
        .unwrap();
    let nhi =
        json!({"system": "https://standards.digital.health.nz/ns/nhi-id", "value": "ZZZ0016"});
    assert_eq!(
        json_of(&event)["entity"][1]["what"],
        json!({"identifier": nhi})
    );
}
