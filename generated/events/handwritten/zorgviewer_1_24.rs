//! RIVO-Noord's Zorgviewer 1.24.0, on FHIR STU3.
//!
//! Start at [`ZorgviewerAuditEvent`]. It has the rules of [version 1.7.0](crate::zorgviewer), under
//! the canonical URL that the publisher now uses.

include!("../src/zorgviewer_1_24/mod.rs");

pub(crate) use self::tables::CATALOG;

impl ZorgviewerAuditEvent {
    /// Checks that at least one entity has an `X-Request-Id` detail with a value, as the text of the
    /// invariant `zv-ae-1` asks and its expression does not.
    ///
    /// # Errors
    ///
    /// A report with one [`IssueCode::Invariant`](crate::IssueCode::Invariant) error, when there is no
    /// such detail.
    pub fn check_request_id(&self) -> Result<(), crate::Report> {
        let details = self.entities().iter().flat_map(Entity::details);
        crate::zorgviewer::demand_request_id(details, Self::URL)
    }
}
