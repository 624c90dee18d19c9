//! The entity for a search, and the events for the patients that it returned.

use std::collections::HashSet;

use fhir_profilegen_types::Base64Binary;

use super::patient_query::{Patient, Reference};
use super::query::QueryEntity;

impl QueryEntity {
    /// The entity for a search exactly as it was received, which it holds in base64.
    ///
    /// Give it the request line, and the body of a `POST`. Leave out the `Authorization` header and
    /// any `access_token` parameter: base64 hides nothing.
    ///
    /// ```
    /// use fhir_audit_events::balp::query::QueryEntity;
    ///
    /// let search = QueryEntity::from_raw_search("GET /Patient?name=ada");
    /// assert_eq!(search.query(), "R0VUIC9QYXRpZW50P25hbWU9YWRh");
    /// ```
    pub fn from_raw_search(request: impl AsRef<[u8]>) -> Self {
        Self::builder().query(Base64Binary::encode(request)).build()
    }
}

/// Calls `build` once for each patient in a search's results, as the guide asks.
///
/// Pass the subject of every result. References with the same URL, whatever its version, count
/// once; so do those with no URL and the same identifier. The order is that of first mention.
/// With no patients there are no events, so record that search as a [`Query`](super::Query).
///
/// `build` may make a [`PatientQuery`](super::PatientQuery), or any profile derived from it.
///
/// # Errors
///
/// The first that `build` returns.
///
/// ```
/// use fhir_audit_events::balp::{patient_query::*, per_patient};
///
/// # let network = AgentNetwork::builder().address("192.0.2.1").build();
/// # let client = Client::builder().who(Reference::device("app")).requestor(true).network(&network);
/// # let server = Server::builder().who(Reference::device("api")).requestor(false).network(&network);
/// let search = PatientQuery::builder()
///     .any_search(SearchInteraction::SearchType)
///     .recorded(Instant::now())
///     .client(client)
///     .server(server)
///     .source(Source::builder().observer(Reference::device("api")))
///     .query(QueryEntity::from_raw_search("GET /Observation?code=8867-4"));
///
/// let subjects = ["ada", "ben", "ada"].map(Reference::patient);
/// let events = per_patient(subjects, |patient| search.clone().patient(patient).build())?;
/// assert_eq!(events.len(), 2);
/// # Ok::<(), fhir_audit_events::Report>(())
/// ```
pub fn per_patient<Event, Error>(
    patients: impl IntoIterator<Item = impl Into<Reference>>,
    build: impl FnMut(Patient) -> Result<Event, Error>,
) -> Result<Vec<Event>, Error> {
    let mut seen = HashSet::new();
    (patients.into_iter().map(Into::into))
        .filter(|patient| Identity::of(patient).is_none_or(|identity| seen.insert(identity)))
        .map(|patient| Patient::builder().what(patient).build())
        .map(build)
        .collect()
}

#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Url(String),
    Identifier { system: String, value: String },
}

impl Identity {
    /// A display, or an identifier with no system, may be the same for two patients.
    fn of(patient: &Reference) -> Option<Self> {
        if let Some(url) = patient.reference().and_then(|url| url.value()) {
            let versionless = url.split_once("/_history/").map_or(&**url, |(url, _)| url);
            return Some(Identity::Url(versionless.into()));
        }
        let identifier = patient.identifier()?;
        let system = identifier.system()?.value()?.to_string();
        let value = identifier.value()?.value()?.to_string();
        Some(Identity::Identifier { system, value })
    }
}
