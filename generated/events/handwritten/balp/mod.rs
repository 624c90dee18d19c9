//! IHE Basic Audit Log Patterns 1.1.3, on FHIR R4.
//!
//! Import the module of one profile, such as `balp::patient_read::*`, for all that its builder takes.
//! These helpers follow the guide's prose:
//!
//! - [`OUser::from_authorization`](oauth_opaque::OUser::from_authorization) records the end of a
//!   bearer token. Any event takes that agent through [`also`](PatientReadBuilder::also).
//! - [`Transaction::from_request_id`](read::Transaction::from_request_id) records an `X-Request-Id`.
//! - [`QueryEntity::from_raw_search`](query::QueryEntity::from_raw_search) records a search.
//! - [`per_patient`] gives an event for each patient that a search returned.

include!("../../src/balp/mod.rs");

mod bearer_token;
mod request_id;
mod search;

pub use self::bearer_token::TokenError;
pub use self::search::per_patient;
pub(crate) use self::tables::CATALOG;

// Released signatures name these bounds by this path. Their builders now live in `base`.
#[doc(hidden)]
pub mod audit_event {
    pub mod bounds {
        pub use crate::base::r4::bounds::{
            AgentHasRequestor, AgentLocationTarget, AgentWhoTarget, EntityDetailHasType,
            EntityDetailHasValue, SourceHasObserver, SourceObserverTarget,
        };
    }
}
