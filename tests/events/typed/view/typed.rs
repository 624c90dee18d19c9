//! Views of typed events.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use fhir_audit_events::types::r4::target;
use fhir_audit_events::view::{ToView, ViewError};
use fhir_audit_events::{AnyEvent, EventView, Profile};
use fhir_audit_events_tests::built;
use serde_json::json;

fn assert_viewed_as_its_json(event: impl Profile + ToView + Into<AnyEvent>) {
    let expected = EventView::from_json(event.to_json().as_bytes()).unwrap();
    assert!(expected.recorded().is_some() && expected.agents().count() > 0);
    assert_eq!(event.view(), expected);
    assert_eq!(EventView::from(&event), expected);
    let any: AnyEvent = event.into();
    assert_eq!(any.view(), expected);
    assert_eq!(EventView::from(&any), expected);
}

#[test]
fn a_typed_event_of_each_release_gives_the_view_of_its_json() {
    assert_viewed_as_its_json(built::zorgviewer().unwrap());
    assert_viewed_as_its_json(built::patient_read().unwrap());
    assert_viewed_as_its_json(built::hira().unwrap());
    assert_viewed_as_its_json(built::uz_core().unwrap());
}

#[test]
fn being_a_profile_of_audit_event_is_enough() {
    fn view<P: Profile<Resource = target::AuditEvent>>(event: &P) -> EventView {
        EventView::from(event)
    }
    assert_eq!(view(&built::patient_read().unwrap()).patients().count(), 1);
}

#[test]
fn views_can_be_kept_shared_and_sorted() {
    fn keep<T: Clone + Debug + Send + Sync + RefUnwindSafe + 'static>() {}
    keep::<EventView>();
    keep::<ViewError>();

    let times = [
        "2025-01-01T00:00:00Z",
        "unknown",
        "2025-01-01T10:00:00+13:00",
    ];
    let mut views = times.map(|time| super::view(json!({"id": time, "recorded": time})));
    views.sort_by_key(|view| view.recorded());
    assert_eq!(
        views.each_ref().map(|it| it.id().unwrap()),
        [times[1], times[2], times[0]]
    );
}
