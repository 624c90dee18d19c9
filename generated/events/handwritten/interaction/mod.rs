//! One description of a request, which turns into any guide's events.
//!
//! Say what happened with an [`Interaction`], and ask it for the events of your guide. That never
//! fails: a refusal is recorded as one, odd data gives a thinner event, and credentials stay out.
//!
//! ```
//! # #[cfg(feature = "balp")] {
//! use fhir_audit_events::interaction::{Interaction, Kind};
//! use fhir_audit_events::{Profile, balp};
//!
//! let read = |status| {
//!     Interaction::new(Kind::Read, "https://fhir.hospital.test/r4", status)
//!         .client("192.0.2.10")
//!         .user("Practitioner/grace")
//!         .resource("Observation/pulse")
//!         .patient("Patient/ada")
//! };
//!
//! let allowed = read(200).to_balp().remove(0);
//! assert!(balp::PatientRead::try_from(allowed).is_ok());
//!
//! let refused = read(403).to_balp().remove(0);
//! assert!(refused.to_json().contains(r#""outcome":"4","outcomeDesc":"403""#));
//! # }
//! ```

// No one guide writes every fact.
#![cfg_attr(
    not(all(
        feature = "balp",
        feature = "hira",
        feature = "uz-core",
        feature = "zorgviewer"
    )),
    allow(dead_code)
)]

mod activity;
mod claims;
mod description;
mod events;
mod facts;
mod guides;
#[cfg(feature = "hira")]
mod hira_details;
mod json;
mod literal;
mod operation_outcome;
mod party;
mod text;

pub use self::claims::Claims;
pub use self::description::Interaction;
pub use self::events::Guide;
#[cfg(feature = "hira")]
pub use self::hira_details::HiraRole;
pub use self::party::Party;
pub use crate::kind::Kind;
