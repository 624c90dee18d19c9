//! Reads anyone's AuditEvents: STU3, R4 or R5, of any profile or none, valid or not.
//!
//! An [`EventView`] answers an auditor's questions in the same terms for each release. It checks no
//! rule. What is absent or cannot be read is `None`, and costs no other answer.
//!
//! ```
//! use fhir_audit_events::EventView;
//!
//! let view = EventView::from_json(br#"{
//!     "resourceType": "AuditEvent",
//!     "recorded": "2025-02-15T14:02:52Z",
//!     "outcome": "4",
//!     "agent": [{"who": {"reference": "Practitioner/9"}, "name": "Dr Ngata", "requestor": true}],
//!     "entity": [{"what": {"reference": "Patient/1"}}]
//! }"#)?;
//!
//! assert_eq!(view.succeeded(), Some(false));
//! let patients: Vec<_> = view.patients().filter_map(|it| it.reference()).collect();
//! assert_eq!(patients, ["Patient/1"]);
//! let who: Vec<_> = view.requestors().map(|it| it.to_string()).collect();
//! assert_eq!(who, ["Dr Ngata (Practitioner/9)"]);
//! # Ok::<(), fhir_audit_events::view::ViewError>(())
//! ```
//!
//! A typed event gives its view through [`ToView`] or `From`.
//!
//! Getters give text as the event has it. `Display` and `Debug` escape control characters, so what
//! they print is safe on a terminal.

mod activity;
mod agent;
mod coding;
mod entity;
mod error;
mod event;
mod identifier;
mod identity;
mod lenient;
mod literal;
mod outcome;
mod patient;
mod printable;
mod request_id;
mod typed;

pub use crate::kind::Kind;

pub use self::{
    activity::Action, agent::AgentView, coding::CodingView, entity::EntityView, error::ViewError,
    event::EventView, identifier::IdentifierView, patient::PatientView, typed::ToView,
};
