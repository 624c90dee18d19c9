//! The URLs that read and search the platform's audit log.
//!
//! A value is escaped for FHIR's search syntax first, and then for the URL.

use std::fmt::{self, Write as _};

use fhir_profilegen_types::RefersTo;

use super::{AuditEventAction, AuditEventOutcome, AuditEventType, DateTime, Reference};

/// The URL of the event with this id, on the server at `base_url`.
///
/// # Errors
///
/// When `id` is not a FHIR id, or is `.` or `..`, which would lead to another path.
///
/// ```
/// use fhir_audit_events::uz_core::read_url;
///
/// assert_eq!(read_url("https://dhp.test/fhir", "42")?, "https://dhp.test/fhir/AuditEvent/42");
/// # Ok::<(), fhir_audit_events::uz_core::UrlError>(())
/// ```
pub fn read_url(base_url: &str, id: &str) -> Result<String, UrlError> {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-.".contains(&byte);
    if id.len() > 64 || matches!(id, "" | "." | "..") || !id.bytes().all(is_allowed) {
        return Err(UrlError::InvalidId);
    }
    Ok(format!("{}/{id}", type_url(base_url)))
}

fn type_url(base_url: &str) -> String {
    format!("{}/AuditEvent", base_url.trim_end_matches('/'))
}

/// A search of the audit log. An event must meet every condition that is added.
///
/// A reference that has an identifier and no URL is searched with the `:identifier` modifier.
///
/// ```
/// use fhir_audit_events::uz_core::{AuditEventOutcome, Reference, Search};
///
/// let refusals = Search::new()
///     .patient(Reference::patient("bobur"))
///     .outcome(AuditEventOutcome::Error);
/// assert_eq!(
///     refusals.url("https://dhp.test/fhir")?,
///     "https://dhp.test/fhir/AuditEvent?patient=Patient/bobur\
///      &outcome=http://hl7.org/fhir/issue-severity%7Cerror",
/// );
/// # Ok::<(), fhir_audit_events::uz_core::UrlError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Search {
    /// Escaped, and led by `?` unless it is empty.
    query: String,
    error: Option<UrlError>,
}

impl Search {
    /// A search with no conditions yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Events about this patient.
    pub fn patient(
        self,
        patient: impl Into<Reference> + RefersTo<Target: bounds::Patient>,
    ) -> Self {
        self.reference("patient", &patient.into())
    }

    /// Events in which this person took part.
    pub fn agent(self, agent: impl Into<Reference> + RefersTo<Target: bounds::Agent>) -> Self {
        self.reference("agent", &agent.into())
    }

    /// Events that touched this resource.
    pub fn entity(self, entity: impl Into<Reference>) -> Self {
        self.reference("entity", &entity.into())
    }

    /// Events recorded at this date or time, or later.
    pub fn since(self, start: impl Into<DateTime>) -> Self {
        self.with("date", &[&format!("ge{}", start.into())])
    }

    /// Events with this action.
    pub fn action(self, action: AuditEventAction) -> Self {
        self.with("action", &[action.code()])
    }

    /// Events in this category.
    pub fn category(self, category: AuditEventType) -> Self {
        self.with("category", &[category.system(), category.code()])
    }

    /// Events with this outcome.
    pub fn outcome(self, outcome: AuditEventOutcome) -> Self {
        self.with("outcome", &[outcome.system(), outcome.code()])
    }

    /// Its URL on the server at `base_url`.
    ///
    /// # Errors
    ///
    /// When a reference has a malformed id, or names nothing to search by. A server would ignore an
    /// empty parameter and return everyone's events.
    pub fn url(&self, base_url: &str) -> Result<String, UrlError> {
        match self.error {
            Some(error) => Err(error),
            None => Ok(type_url(base_url) + &self.query),
        }
    }

    fn reference(mut self, parameter: &'static str, reference: &Reference) -> Self {
        let url = reference.reference().map_or("", |url| url.as_str());
        if url.trim().contains(char::is_whitespace) {
            self.error.get_or_insert(UrlError::InvalidId);
            return self;
        }
        if !url.trim().is_empty() && !url.ends_with('/') {
            return self.with(parameter, &[url]);
        }
        if let Some(identifier) = reference.identifier()
            && let Some(value) = identifier.value()
            && !value.as_str().trim().is_empty()
        {
            let system = identifier.system().map_or("", |system| system.as_str());
            return self.with(
                &format!("{parameter}:identifier"),
                &[system, value.as_str()],
            );
        }
        self.error
            .get_or_insert(UrlError::EmptyReference { parameter });
        self
    }

    /// Adds a parameter whose value is `parts`, joined by `|`.
    fn with(mut self, name: &str, parts: &[&str]) -> Self {
        let lead = if self.query.is_empty() { '?' } else { '&' };
        let parts: Vec<String> = parts.iter().map(|part| Escaped(part).to_string()).collect();
        self.query += &format!("{lead}{name}={}", parts.join("%7C"));
        self
    }
}

struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.bytes().try_for_each(|byte| match byte {
            // FHIR's separators take a backslash.
            b'\\' | b',' | b'$' | b'|' => write!(f, "%5C%{byte:02X}"),
            _ if byte.is_ascii_alphanumeric() || b"-._~:/".contains(&byte) => {
                f.write_char(char::from(byte))
            }
            _ => write!(f, "%{byte:02X}"),
        })
    }
}

/// Why there is no URL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UrlError {
    /// The id is not 1 to 64 letters, digits, hyphens and dots, or is `.` or `..`.
    InvalidId,
    /// A reference has neither an id nor an identifier's value.
    #[non_exhaustive]
    EmptyReference {
        /// The search parameter that it was given for.
        parameter: &'static str,
    },
}

impl fmt::Display for UrlError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidId => f.write_str(
                "an id is 1 to 64 letters, digits, hyphens and dots, and is neither `.` nor `..`",
            ),
            Self::EmptyReference { parameter } => {
                write!(
                    f,
                    "the reference for `{parameter}` has no id and no identifier"
                )
            }
        }
    }
}

impl std::error::Error for UrlError {}

mod bounds {
    use fhir_profilegen_types::__private::allow_targets;
    use fhir_profilegen_types::r5::target;

    #[diagnostic::on_unimplemented(message = "the parameter `patient` cannot refer to `{Self}`")]
    pub trait Patient {}
    allow_targets!(Patient, Patient);

    #[diagnostic::on_unimplemented(message = "the parameter `agent` cannot refer to `{Self}`")]
    pub trait Agent {}
    allow_targets!(
        Agent,
        PractitionerRole,
        Practitioner,
        Patient,
        RelatedPerson
    );
}
