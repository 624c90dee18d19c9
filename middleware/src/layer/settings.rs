//! What a layer was told, which all its requests share.

use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fhir_audit_events::interaction::{Guide, Party};

use crate::spool::Spool;

#[derive(Clone)]
pub(super) struct Settings {
    pub spool: Spool,
    /// With no slash at its end.
    pub base_url: String,
    pub server: Party,
    pub observer: Option<Party>,
    pub guide: Guide,
    pub body_limit: usize,
    pub is_trusted_proxy: Arc<dyn Fn(IpAddr) -> bool + Send + Sync>,
    pub fails_open: bool,
    /// Whether the last append failed.
    pub is_spool_failing: Arc<AtomicBool>,
}
