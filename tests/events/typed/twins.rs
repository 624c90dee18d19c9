//! Parts with the same rules convert into each other, and a constrained Reference acts as one.

use fhir_audit_events::base::r4;
use fhir_audit_events::types::r4::Reference;
use fhir_audit_events::{IssueCode, balp, hira};
use fhir_audit_events_tests::built;

use crate::{assert_breaks, json_of};

#[test]
fn one_transaction_serves_all_five_interactions() {
    let transaction = balp::read::Transaction::from_request_id("4f2d");
    let created = balp::create::Transaction::from(transaction.clone());
    let updated = balp::update::Transaction::from(created);
    let deleted = balp::delete::Transaction::from(updated);
    let searched = balp::query::Transaction::from(deleted);
    assert_eq!(balp::read::Transaction::from(searched), transaction);

    let event = built::create().unwrap().into_builder();
    let event = json_of(&event.transaction(transaction).build().unwrap());
    let entities = event["entity"].as_array().unwrap();
    assert!(
        entities
            .iter()
            .any(|it| it["what"]["identifier"]["value"] == "4f2d")
    );
}

#[test]
fn every_code_converts_to_the_same_code_of_its_twin() {
    use fhir_audit_events::types::CodeEnum;

    for code in hira::AuditEventAction::all() {
        let twin = r4::AuditEventAction::from(code);
        assert_eq!(twin.code(), code.code());
        assert_eq!(hira::AuditEventAction::from(twin), code);
    }
}

fn observed_by(
    observer: impl Into<hira::SourceObserver>,
) -> Result<hira::HiraAuditEvent, fhir_audit_events::Report> {
    let source = hira::Source::builder().observer(observer);
    built::hira().unwrap().into_builder().source(source).build()
}

#[test]
fn a_constrained_reference_takes_the_shortcuts_of_a_reference() {
    let named = observed_by(Reference::device("gateway").with_display("Gateway")).unwrap();
    assert_eq!(
        json_of(&named)["source"]["observer"],
        serde_json::json!({"reference": "Device/gateway", "display": "Gateway"})
    );
    let text = observed_by(hira::SourceObserver::from_display("Gateway")).unwrap();
    assert_eq!(text.source().observer().display(), "Gateway");
}

#[test]
fn a_shortcut_that_lacks_what_the_profile_requires_fails_the_build() {
    let unnamed = observed_by(Reference::device("gateway"));
    let display = "AuditEvent.source.observer.display";
    assert_breaks(unnamed, IssueCode::Required, display);
}
