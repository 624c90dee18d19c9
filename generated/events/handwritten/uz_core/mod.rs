//! The Uzbekistan Digital Health Platform's UZ Core 0.5.0, on FHIR R5.
//!
//! Start at [`UzCoreAuditEvent`]. These helpers follow the guide's prose:
//!
//! - To write: [`AgentBuilder::break_glass`], [`Outcome::from_http_status`] and
//!   [`Entity::from_raw_search`].
//! - To read the platform's log: [`read_url`], [`Search`], [`SearchPage`] and
//!   [`UzCoreAuditEvent::is_break_glass`].

include!("../../src/uz_core/mod.rs");

mod access;
mod search_page;
mod urls;

pub use self::search_page::SearchPage;
pub(crate) use self::tables::CATALOG;
pub use self::urls::{Search, UrlError, read_url};

// Released signatures name these bounds by this path. Their builders now live in `base`.
#[doc(hidden)]
pub mod audit_event {
    pub mod bounds {
        pub use crate::base::r5::bounds::{
            AgentHasWho, AgentLocationTarget, AgentNetworkReferenceTarget, AgentWhoTarget,
            EntityDetailHasType, EntityDetailHasValue, SourceHasObserver, SourceObserverTarget,
            SourceSiteTarget,
        };
    }
}
