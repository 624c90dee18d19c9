use fhir_audit_events::IssueCode;
use fhir_audit_events::zorgviewer::*;
use fhir_audit_events_tests::built;

use crate::assert_breaks;

const DETAIL: &str = "AuditEvent.entity.detail";

#[test]
fn one_request_id_on_any_entity_is_enough() {
    let event = (built::zorgviewer().unwrap().into_builder().without_entity())
        .entity(Entity::builder().name("Letter"))
        .entity(Entity::builder().detail(EntityDetail::from_request_id("r-1")));
    let event = event.build().unwrap();
    event.check_request_id().unwrap();
    let id = event.entities()[1].details()[0].value().value().unwrap();
    assert_eq!(id.decode().unwrap(), b"r-1");
}

#[test]
fn an_event_without_one_builds_but_fails_the_check() {
    let masked = Extension::builder()
        .url("https://clinic.test/absent")
        .value_code("masked");
    let valueless = EntityDetail::builder().r#type("X-Request-Id");
    let valueless = valueless.value(Primitive::absent(masked.build()));
    let event = built::zorgviewer().unwrap().into_builder().without_entity();
    for event in [
        event.clone(),
        event.clone().entity(Entity::builder().name("Letter")),
        event.entity(Entity::builder().detail(valueless)),
    ] {
        assert_breaks(
            event.build().unwrap().check_request_id(),
            IssueCode::Invariant,
            DETAIL,
        );
    }
}

#[test]
fn the_published_expression_refuses_any_other_detail() {
    let other = EntityDetail::builder()
        .r#type("X-Correlation-Id")
        .value(b"c-1");
    let event = built::zorgviewer().unwrap().into_builder();
    assert_breaks(
        event.entity(Entity::builder().detail(other)).build(),
        IssueCode::Invariant,
        DETAIL,
    );
}
