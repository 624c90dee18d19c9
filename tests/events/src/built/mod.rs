//! An event for each profile. Together they fill every slice that a valid event can hold.

mod decisions;
pub mod interactions;
mod national;
mod restful;
mod tokens;

use std::time::{Duration, SystemTime};

use fhir_audit_events::Report;
use fhir_audit_events::balp::read::{
    AgentNetwork, AuditEventAgentNetworkType, AuditEventSourceType, Reference, Source,
};

pub use self::decisions::*;
pub use self::national::*;
pub use self::restful::*;
pub use self::tokens::*;
use crate::Event;

/// All of them.
pub fn all() -> Result<Vec<Box<dyn Event>>, Report> {
    Ok(vec![
        Box::new(create()?),
        Box::new(patient_create()?),
        Box::new(read()?),
        Box::new(patient_read()?),
        Box::new(update()?),
        Box::new(patient_update()?),
        Box::new(delete()?),
        Box::new(patient_delete()?),
        Box::new(query()?),
        Box::new(patient_query()?),
        Box::new(oauth_opaque()?),
        Box::new(oauth_minimal()?),
        Box::new(oauth_comprehensive()?),
        Box::new(saml_minimal()?),
        Box::new(saml_comprehensive()?),
        Box::new(iua_get_access_token()?),
        Box::new(authz_consent()?),
        Box::new(privacy_disclosure_source()?),
        Box::new(privacy_disclosure_recipient()?),
        Box::new(hira()?),
        Box::new(uz_core()?),
        Box::new(zorgviewer()?),
        Box::new(zorgviewer_1_24()?),
    ])
}

const REQUEST_ID: &str = "4f2d6c1e-8a57-4b0c-9d31-7e5a2c90b6f4";

/// Fixed, so that every run gives the same events.
fn recorded() -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_secs(1_750_000_000)
}

/// The source of the BALP events.
fn source() -> Source {
    Source::builder()
        .site("ward-7")
        .observer(Reference::device("fhir-server"))
        .r#type(AuditEventSourceType::ApplicationServer)
        .build()
}

fn network(address: &str) -> AgentNetwork {
    AgentNetwork::builder()
        .address(address)
        .r#type(AuditEventAgentNetworkType::IpAddress)
        .build()
}
