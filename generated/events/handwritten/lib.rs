//! Typed builders and validators for FHIR AuditEvents: write the events that a guide asks for, and
//! read anyone's.
//!
//! ```
//! # #[cfg(feature = "balp")] {
//! use fhir_audit_events::interaction::{Guide, Kind};
//! use fhir_audit_events::{EventView, Interaction};
//!
//! // Say what happened, and get valid JSON: an event for each patient.
//! let log = Interaction::new(Kind::Read, "https://fhir.hospital.test/r4", 403)
//!     .client("192.0.2.10")
//!     .user("Practitioner/grace")
//!     .resource("Observation/pulse")
//!     .patient("Patient/ada")
//!     .to_json(Guide::Balp);
//!
//! // Read an event of any release or guide.
//! let event = EventView::from_json(log[0].as_bytes())?;
//! assert_eq!(event.succeeded(), Some(false));
//! assert!(event.patients().any(|it| it.reference() == Some("Patient/ada")));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Where to start
//!
//! | To | Use |
//! | --- | --- |
#![cfg_attr(
    any(
        feature = "balp",
        feature = "hira",
        feature = "uz-core",
        feature = "zorgviewer"
    ),
    doc = "| Record a request to a FHIR server, whether it succeeded or failed | [`Interaction`] |
| Check an event, and read it as the profile that it claims | [`AnyEvent`] |"
)]
//! | Read a log, even where its events break rules | [`EventView`] |
//! | Build an event of one profile, member by member | That profile's `builder()`, in a guide below |
//! | Build an event that no profile describes | [`base`] |
//!
//! # The guides
//!
//! Each guide has a feature: `balp`, `hira`, `uz-core` and `zorgviewer`. All are on by default.
//!
//! | Module | Guide | FHIR |
//! | --- | --- | --- |
#![cfg_attr(
    feature = "balp",
    doc = "| [`balp`] | IHE Basic Audit Log Patterns 1.1.3, with 19 profiles | R4 |"
)]
#![cfg_attr(feature = "hira", doc = "| [`hira`] | Hira audit events 0.1.0 | R4 |")]
#![cfg_attr(feature = "uz-core", doc = "| [`uz_core`] | UZ Core 0.5.0 | R5 |")]
#![cfg_attr(
    feature = "zorgviewer",
    doc = "| [`zorgviewer_1_24`] | RIVO-Noord Zorgviewer 1.24.0 | STU3 |
| [`zorgviewer`] | RIVO-Noord Zorgviewer 1.7.0 | STU3 |"
)]
//!
//! A profile's page lists its elements and has an example. Its `builder()` fills in what the
//! profile fixes, and `build()` does not compile until all that is required has been set. The
//! [`Profile`] trait reads, writes and validates JSON.
//!
//! Setters take a `SystemTime` for a time and an `IpAddr` for a text. The features `jiff`, `chrono`,
//! `time` and `uuid` add those crates' times, dates and ids. `xml` adds `from_xml` and `to_xml`.

#[doc(no_inline)]
pub use fhir_profilegen_types::{self as types, Issue, IssueCode, Profile, Report, Severity};

#[cfg(feature = "balp")]
pub mod balp;
pub mod base;
#[cfg(feature = "hira")]
pub mod hira;
#[cfg(feature = "uz-core")]
pub mod uz_core;
#[cfg(feature = "zorgviewer")]
pub mod zorgviewer;
#[cfg(feature = "zorgviewer")]
pub mod zorgviewer_1_24;

#[cfg(any(
    feature = "balp",
    feature = "hira",
    feature = "uz-core",
    feature = "zorgviewer"
))]
mod any_event;
#[cfg(any(
    feature = "balp",
    feature = "hira",
    feature = "uz-core",
    feature = "zorgviewer"
))]
mod credentials;
#[cfg(any(
    feature = "balp",
    feature = "hira",
    feature = "uz-core",
    feature = "zorgviewer"
))]
pub mod interaction;
mod kind;
pub mod view;

#[cfg(any(
    feature = "balp",
    feature = "hira",
    feature = "uz-core",
    feature = "zorgviewer"
))]
pub use self::{
    any_event::{AnyEvent, AnyEventError},
    interaction::Interaction,
};

pub use self::view::EventView;
