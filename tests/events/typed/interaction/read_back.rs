//! `EventView` finds in every guide's events what `Interaction` was told.

use fhir_audit_events::EventView;
use fhir_audit_events::interaction::{Guide, Interaction, Kind, Party};
use fhir_audit_events_tests::built::interactions::*;

fn views(interaction: &Interaction, guide: Guide) -> Vec<EventView> {
    let events = interaction.to_json(guide);
    events.iter().map(|json| json.parse().unwrap()).collect()
}

#[test]
fn every_kind_gives_back_its_patients_requestor_outcome_and_request_id() {
    let bsn = Party::from_identifier("http://fhir.nl/fhir/NamingSystem/bsn", "999911120");
    for (kind, guide) in KINDS
        .into_iter()
        .flat_map(|kind| GUIDES.map(|guide| (kind, guide)))
    {
        for (status, succeeded) in [(200, true), (403, false), (500, false)] {
            let request = request(kind, status).request_id("r-1").bearer_token(TOKEN);
            let views = views(&request.patient("ada").patient(&bsn), guide);
            let case = format!("{guide:?} {kind} {status}");
            let patients: Vec<_> = views.iter().flat_map(EventView::patients).collect();
            assert_eq!(patients.len(), 2, "{case}");
            assert_eq!(patients[0].reference(), Some("Patient/ada"), "{case}");
            assert_eq!(
                patients[1].identifier().unwrap().value(),
                "999911120",
                "{case}"
            );
            for view in &views {
                assert_eq!(view.kind(), Some(kind), "{case}");
                assert_eq!(view.succeeded(), Some(succeeded), "{case}");
                assert!(
                    view.outcome_desc().unwrap().contains(&status.to_string()),
                    "{case}"
                );
                assert_eq!(view.request_id(), Some("r-1"), "{case}");
                let mut requestors: Vec<_> = view.requestors().map(|it| it.reference()).collect();
                requestors.dedup();
                assert_eq!(requestors, [Some("Practitioner/grace")], "{case}");
            }
        }
    }
}

#[test]
fn without_a_user_the_client_is_the_requestor() {
    let search = Interaction::new(Kind::Search, BASE, 401).client("192.0.2.10");
    for guide in GUIDES {
        let [view] = views(&search.clone().query("/Patient?name=Li"), guide)
            .try_into()
            .unwrap();
        let addresses: Vec<_> = view.requestors().map(|it| it.address()).collect();
        assert_eq!(addresses, [Some("192.0.2.10")], "{guide:?}");
        assert_eq!(view.query(), Some("/Patient?name=Li"), "{guide:?}");
        assert_eq!(view.patients().count(), 0, "{guide:?}");
    }
}
