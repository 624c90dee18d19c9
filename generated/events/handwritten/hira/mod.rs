//! Te Whatu Ora's Hira audit events 0.1.0, on FHIR R4.
//!
//! Start at [`HiraAuditEvent`]. Each agent's builder has a short way to give its
//! [`confidence_level`](SystemBuilder::confidence_level), and [`DataSubject::from_nhi`] names a
//! patient by NHI number.

include!("../../src/hira/mod.rs");

mod confidence_level;
mod nhi;

pub(crate) use self::tables::CATALOG;
