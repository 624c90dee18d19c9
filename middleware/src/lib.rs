#![cfg_attr(all(feature = "axum", feature = "sender"), doc = include_str!("../README.md"))]
#![cfg_attr(
    not(all(feature = "axum", feature = "sender")),
    doc = "Keeps FHIR AuditEvents on disk."
)]

mod event_id;
#[cfg(feature = "layer")]
mod layer;
#[cfg(feature = "sender")]
mod sender;
// Half of it is there for the sender.
#[cfg_attr(not(feature = "sender"), allow(dead_code, unused_imports))]
mod spool;

#[cfg(feature = "layer")]
#[doc(no_inline)]
pub use fhir_audit_events::interaction::{Claims, Guide, Interaction, Party};

pub use self::event_id::EVENT_ID_SYSTEM;
#[cfg(feature = "layer")]
pub use self::layer::{AuditBody, AuditContext, AuditLayer, AuditService};
#[cfg(feature = "sender")]
pub use self::sender::{ClientCredentials, Sender, SenderBuilder, SenderError};
pub use self::spool::{Append, Backlog, Spool, SpoolBuilder, SpoolError};

#[cfg(all(doctest, feature = "sender"))]
#[doc = include_str!("../../docs/spool.md")]
struct SpoolPage;

#[cfg(all(doctest, feature = "axum", feature = "sender", feature = "hira"))]
#[doc = include_str!("../../docs/middleware.md")]
struct MiddlewarePage;
