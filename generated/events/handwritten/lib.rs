//! Typed builders and validators for FHIR AuditEvents.

#[doc(no_inline)]
pub use fhir_profilegen_types::{self as types, Issue, IssueCode, Profile, Report, Severity};

/// IHE Basic Audit Log Patterns 1.1.3, on FHIR R4.
#[cfg(feature = "balp")]
pub mod balp {
    include!("../src/balp/mod.rs");
}

/// Te Whatu Ora's Hira audit events 0.1.0, on FHIR R4.
#[cfg(feature = "hira")]
pub mod hira {
    include!("../src/hira/mod.rs");
}

/// The Uzbekistan Digital Health Platform's UZ Core 0.5.0, on FHIR R5.
#[cfg(feature = "uz-core")]
pub mod uz_core {
    include!("../src/uz_core/mod.rs");
}

/// RIVO-Noord's Zorgviewer 1.7.0, on FHIR STU3.
#[cfg(feature = "zorgviewer")]
pub mod zorgviewer {
    include!("../src/zorgviewer/mod.rs");
}
