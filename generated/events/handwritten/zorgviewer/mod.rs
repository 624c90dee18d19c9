//! RIVO-Noord's Zorgviewer 1.7.0, on FHIR STU3. Today's servers write
//! [version 1.24.0](crate::zorgviewer_1_24), which has another canonical URL.
//!
//! Start at [`ZorgviewerAuditEvent`]. The guide asks each event for an `X-Request-Id`: record it with
//! [`EntityDetail::from_request_id`], and demand it with [`ZorgviewerAuditEvent::check_request_id`].

include!("../../src/zorgviewer/mod.rs");

mod request_id;

pub(crate) use self::request_id::demand_request_id;
pub(crate) use self::tables::CATALOG;

// Released signatures name these bounds by this path. Their builders now live in `base`.
#[doc(hidden)]
pub mod audit_event {
    pub mod bounds {
        pub use crate::base::stu3::bounds::{EntityDetailHasType, EntityDetailHasValue};
    }
}
