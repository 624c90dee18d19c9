//! Views of typed events.

use fhir_profilegen_types::Profile;

use super::EventView;

/// Gives `view()` to every profile of AuditEvent, those that you generate included.
///
/// A guide of the profile's release must be among this crate's features.
///
/// ```
/// use fhir_audit_events::view::ToView;
///
/// fn failed(event: &impl ToView) -> bool {
///     event.view().succeeded() == Some(false)
/// }
/// ```
///
/// A profile of another resource has none:
///
/// ```compile_fail
/// use fhir_audit_events::{EventView, Profile, types::r4::target};
///
/// fn view<P: Profile<Resource = target::Patient>>(patient: &P) -> EventView {
///     EventView::from(patient)
/// }
/// ```
pub trait ToView {
    /// The event in the terms that all releases and guides share.
    #[must_use]
    fn view(&self) -> EventView;
}

/// The `Profile::Resource` of an AuditEvent. It is not exported, so nothing else can be one.
#[diagnostic::on_unimplemented(
    message = "only an AuditEvent has an `EventView`, and this is a profile of `{Self}`",
    note = "for an AuditEvent, turn on a guide of its release in `fhir-audit-events`"
)]
pub trait AuditEventResource {}

#[cfg(feature = "zorgviewer")]
impl AuditEventResource for fhir_profilegen_types::stu3::target::AuditEvent {}
#[cfg(any(feature = "balp", feature = "hira"))]
impl AuditEventResource for fhir_profilegen_types::r4::target::AuditEvent {}
#[cfg(feature = "uz-core")]
impl AuditEventResource for fhir_profilegen_types::r5::target::AuditEvent {}

impl<P: Profile<Resource: AuditEventResource>> ToView for P {
    fn view(&self) -> EventView {
        of_validated(&self.to_json())
    }
}

impl<E: ToView> From<&E> for EventView {
    fn from(event: &E) -> Self {
        event.view()
    }
}

fn of_validated(json: &str) -> EventView {
    json.parse()
        .expect("a typed event is an AuditEvent, in JSON that is within the limits")
}

#[cfg(any(
    feature = "balp",
    feature = "hira",
    feature = "uz-core",
    feature = "zorgviewer"
))]
mod any_event {
    use super::{EventView, ToView, of_validated};
    use crate::AnyEvent;

    impl AnyEvent {
        /// The event in the terms that all releases and guides share.
        #[must_use]
        pub fn view(&self) -> EventView {
            of_validated(&self.to_json())
        }
    }

    impl ToView for AnyEvent {
        fn view(&self) -> EventView {
            AnyEvent::view(self)
        }
    }
}
