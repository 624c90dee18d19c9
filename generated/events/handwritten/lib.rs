//! Typed builders and validators for FHIR AuditEvents.
//!
//! Each guide has a module and a feature of its name. All four are on by default.
//!
//! | Module | Guide | FHIR | Profiles |
//! | --- | --- | --- | --- |
//! | `balp` | IHE Basic Audit Log Patterns 1.1.3 | R4 | 19, each with a module for its parts |
//! | `hira` | Hira audit events 0.1.0 | R4 | `HiraAuditEvent` |
//! | `uz_core` | UZ Core 0.5.0 | R5 | `UzCoreAuditEvent` |
//! | `zorgviewer` | RIVO-Noord Zorgviewer 1.7.0 | STU3 | `ZorgviewerAuditEvent` |
//!
//! A profile's page lists its elements and has an example. Its `builder()` fills in what the
//! profile fixes, and `build()` does not compile until all that is required has been set. The
//! [`Profile`] trait reads, writes and validates JSON, and `AnyEvent` reads an event as whichever
//! profile it claims.
//!
//! Setters take a `SystemTime` for a time and an `IpAddr` for a text. The features `jiff`, `chrono`,
//! `time` and `uuid` add those crates' times, dates and ids.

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
