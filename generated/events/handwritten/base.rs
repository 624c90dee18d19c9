//! Plain AuditEvents, with only the rules of FHIR core: for whatever no profile describes, such as a
//! request that failed.
//!
//! Each release's module comes with any guide of that release. Every guide's event converts to its
//! release's type with `From`, and back with `TryFrom`. The JSON stays as it is, claims included.
//!
//! ```
//! # #[cfg(feature = "balp")] {
//! use fhir_audit_events::base::r4::*;
//!
//! let refusal = AuditEvent::builder()
//!     .r#type(AuditEventId::Rest)
//!     .recorded(Instant::now())
//!     .outcome(AuditEventOutcome::MinorFailure)
//!     .outcome_desc("403 Forbidden")
//!     .agent(Agent::builder().who(Reference::practitioner("p12")).requestor(true))
//!     .source(Source::builder().observer(Reference::device("fhir-server")))
//!     .build()?;
//! assert!(fhir_audit_events::balp::Read::try_from(refusal).is_err());
//! # }
//! # Ok::<(), fhir_audit_events::Report>(())
//! ```
//!
//! `from_json` checks core's rules alone, and reports a profile that the JSON claims as not checked.
//! An event that was converted from a profile's type is checked against that profile whenever it is
//! built again, for as long as it claims it.

/// FHIR STU3's AuditEvent. Start at [`AuditEvent`](stu3::AuditEvent), and import the module with `*`.
#[cfg(feature = "zorgviewer")]
pub mod stu3 {
    include!("../src/base/stu3/mod.rs");
    pub(crate) use self::audit_event::bounds;
}

/// FHIR R4's AuditEvent. Start at [`AuditEvent`](r4::AuditEvent), and import the module with `*`.
#[cfg(any(feature = "balp", feature = "hira"))]
pub mod r4 {
    include!("../src/base/r4/mod.rs");
    #[cfg(feature = "balp")]
    pub(crate) use self::audit_event::bounds;
}

/// FHIR R5's AuditEvent. Start at [`AuditEvent`](r5::AuditEvent), and import the module with `*`.
#[cfg(feature = "uz-core")]
pub mod r5 {
    include!("../src/base/r5/mod.rs");
    pub(crate) use self::audit_event::bounds;
}
