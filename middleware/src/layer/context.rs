//! The application's word on a request.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fhir_audit_events::interaction::{Claims, Interaction, Party};
use http::Extensions;

type Amendment = Arc<dyn Fn(Interaction) -> Interaction + Send + Sync>;

/// Tells the layer what only your application knows of a request: above all, who the user is.
///
/// The layer puts one in each request's extensions. Clones share it, so what you say is recorded
/// even if the handler then panics, or the client hangs up.
///
/// ```
/// use axum::{Extension, extract::Path, http::StatusCode};
/// use fhir_audit_tower::AuditContext;
///
/// async fn delete(Extension(audit): Extension<AuditContext>, Path(id): Path<String>) -> StatusCode {
///     // Neither the request nor the response of a delete shows whose data it was.
///     audit.user("Practitioner/grace").patient("Patient/ada");
///     StatusCode::NO_CONTENT
/// }
/// ```
#[derive(Clone)]
pub struct AuditContext(Arc<Mutex<Vec<Amendment>>>);

impl AuditContext {
    /// The context in a request's extensions. It is added if they have none, so middleware that
    /// runs before the layer can use it too.
    pub fn of(extensions: &mut Extensions) -> &Self {
        extensions.get_or_insert_with(|| Self(Arc::default()))
    }

    /// The person who asks, as your application has verified.
    pub fn user(&self, user: impl Into<Party>) -> &Self {
        let user = user.into();
        self.amend(move |it| it.user(&user))
    }

    /// The claims of a token that your application has verified. The layer never looks inside one.
    pub fn verified_claims(&self, claims: Claims) -> &Self {
        self.amend(move |it| it.verified_claims(claims.clone()))
    }

    /// Adds a patient to those whom the layer finds.
    pub fn patient(&self, patient: impl Into<Party>) -> &Self {
        let patient = patient.into();
        self.amend(move |it| it.patient(&patient))
    }

    /// Marks a refusal that is made to look like a 404 or an empty result. In a batch it marks
    /// the Bundle, and not the entries.
    pub fn refused(&self) -> &Self {
        self.amend(Interaction::refused)
    }

    /// Says anything else that an [`Interaction`] takes: `audit.amend(Interaction::break_glass)`.
    ///
    /// It is applied after what the layer found. The entries of a Bundle get only
    /// [what they have in common](Interaction::entry) with it.
    pub fn amend(&self, set: impl Fn(Interaction) -> Interaction + Send + Sync + 'static) -> &Self {
        self.amendments().push(Arc::new(set));
        self
    }

    pub(super) fn apply(&self, interaction: Interaction) -> Interaction {
        let amendments = self.amendments().clone();
        amendments.iter().fold(interaction, |it, set| set(it))
    }

    fn amendments(&self) -> MutexGuard<'_, Vec<Amendment>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for AuditContext {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AuditContext").finish_non_exhaustive()
    }
}
