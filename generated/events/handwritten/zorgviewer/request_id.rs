//! The `X-Request-Id` detail, and the rule `zv-ae-1` as its text states it.

use fhir_profilegen_types::{Issue, IssueCode, Release, Report, Severity};

use super::{Base64Binary, Entity, EntityDetail, Profile, ZorgviewerAuditEvent};

const HEADER: &str = "X-Request-Id";

impl EntityDetail {
    /// The detail for the value of an `X-Request-Id` header, which it holds in base64.
    ///
    /// ```
    /// use fhir_audit_events::zorgviewer::EntityDetail;
    ///
    /// let detail = EntityDetail::from_request_id("4f2d6c1e");
    /// assert_eq!(detail.r#type(), "X-Request-Id");
    /// assert_eq!(detail.value(), "NGYyZDZjMWU=");
    /// ```
    pub fn from_request_id(id: impl AsRef<[u8]>) -> Self {
        let id = Base64Binary::encode(id);
        Self::builder().r#type(HEADER).value(id).build()
    }
}

impl ZorgviewerAuditEvent {
    /// Checks that at least one entity has an `X-Request-Id` detail with a value.
    ///
    /// The text of the invariant `zv-ae-1` asks for that. Its expression, which is what `build()`
    /// and `from_json` evaluate, is true of an event that has no details.
    ///
    /// # Errors
    ///
    /// A report with one [`IssueCode::Invariant`] error, when there is no such detail.
    ///
    /// ```
    /// use fhir_audit_events::zorgviewer::*;
    ///
    /// let event = ZorgviewerAuditEvent::builder()
    ///     .r#type(AuditEventId::PatientRecord)
    ///     .recorded(Instant::now())
    ///     .agent(Agent::builder().requestor(true))
    ///     .source(Source::builder().identifier(Identifier::builder().value("viewer")));
    /// assert!(event.clone().build()?.check_request_id().is_err());
    ///
    /// let entity = Entity::builder().detail(EntityDetail::from_request_id("4f2d6c1e"));
    /// event.entity(entity).build()?.check_request_id()?;
    /// # Ok::<(), fhir_audit_events::Report>(())
    /// ```
    pub fn check_request_id(&self) -> Result<(), Report> {
        let details = self.entities().iter().flat_map(Entity::details);
        demand_request_id(details, Self::URL)
    }
}

/// `zv-ae-1` of the profile at `url`, for an event with these details.
pub(crate) fn demand_request_id<'a>(
    mut details: impl Iterator<Item = &'a EntityDetail>,
    url: &'static str,
) -> Result<(), Report> {
    if details.any(|detail| detail.r#type() == HEADER && detail.value().value().is_some()) {
        return Ok(());
    }
    let message = "zv-ae-1: no entity has a detail of the type `X-Request-Id` with a value";
    let issue = Issue::new(Severity::Error, IssueCode::Invariant, "AuditEvent", message)
        .with_rule(url, "AuditEvent.entity.detail")
        .with_hint("give an entity `EntityDetail::from_request_id(id)`");
    Err(Report::new(Release::Stu3, vec![url], vec![issue]))
}
