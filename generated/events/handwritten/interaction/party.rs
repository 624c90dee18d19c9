//! A person, a system or an organization, named by whatever is known of it.

use std::net::{IpAddr, SocketAddr};

use fhir_profilegen_types::{Primitive, ReferenceTo, Text};

use super::literal::Literal;
use super::text::{Cleaner, Term};

/// The most roles of one party, and the most purposes of one request, that are kept.
pub(super) const CODES: usize = 64;

/// What an agent and an observer may refer to, since R4.
pub(super) const AGENTS: &[&str] = &[
    "Device",
    "Organization",
    "Patient",
    "Practitioner",
    "PractitionerRole",
    "RelatedPerson",
];

/// A client, a server, a user, an organization or a patient.
///
/// Wherever one is wanted, these will do as well:
///
/// | Value | Is taken for |
/// | --- | --- |
/// | `"Practitioner/grace"`, or the same after a base URL; `Reference::practitioner("grace")` | A reference |
/// | An `IpAddr`, a `SocketAddr`, `"192.0.2.10"`, any other `"https://…"` | A network address |
/// | Any other text | A name for people to read; for a patient, an id if it is one |
///
/// ```
/// use fhir_audit_events::interaction::Party;
///
/// let server = Party::from("Device/fhir-api").with_address("https://fhir.hospital.test/r4");
/// let nurse = Party::from_identifier("https://hospital.test/staff", "1042")
///     .with_display("Sanne de Vries")
///     .with_role("http://snomed.info/sct", "224535009");
/// ```
///
/// A reference to a type that a guide does not allow in that place is written as text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Party {
    /// Always a well-formed literal reference.
    pub(super) reference: Option<String>,
    /// What was given in place of a reference, and is none.
    pub(super) text: Option<String>,
    pub(super) identifier: Option<Term>,
    /// The identifier that a token's claim took the place of.
    pub(super) alt_id: Option<String>,
    pub(super) display: Option<String>,
    pub(super) address: Option<String>,
    pub(super) roles: Vec<Term>,
    pub(super) cleaner: Cleaner,
}

impl Party {
    /// One that is known by an identifier, such as a staff number, an NHI number or a BSN.
    pub fn from_identifier(system: impl AsRef<str>, value: impl AsRef<str>) -> Self {
        Self::default().with_identifier(system, value)
    }

    /// One that is known only by a name for people to read, whatever that looks like.
    pub fn from_display(display: impl AsRef<str>) -> Self {
        Self::default().with_display(display)
    }

    /// Sets its identifier.
    pub fn with_identifier(mut self, system: impl AsRef<str>, value: impl AsRef<str>) -> Self {
        self.identifier = self.cleaner.term(Some(system.as_ref()), value.as_ref());
        self
    }

    /// Sets its name for people to read.
    pub fn with_display(mut self, display: impl AsRef<str>) -> Self {
        self.display = self.cleaner.text(display.as_ref());
        self
    }

    /// Sets a client's or a server's IP address, host name or URL.
    pub fn with_address(mut self, address: impl ToString) -> Self {
        self.address = self.cleaner.text(address.to_string());
        self
    }

    /// Adds a role in which a user acted.
    pub fn with_role(mut self, system: impl AsRef<str>, code: impl AsRef<str>) -> Self {
        let role = self.cleaner.term(Some(system.as_ref()), code.as_ref());
        self.roles.extend(role);
        self
    }

    pub(super) fn resource_type(&self) -> Option<&str> {
        // It is well-formed, so it need not be checked again.
        let mut segments = self.reference.as_ref()?.rsplit('/').skip(1);
        match segments.next()? {
            "_history" => segments.nth(1),
            resource_type => Some(resource_type),
        }
    }

    /// Its reference if that is to one of `targets`, and a display with all that is left to say.
    pub(super) fn reference_and_display(&self, targets: &[&str]) -> (Option<&str>, Option<String>) {
        let is_allowed = (self.resource_type()).is_some_and(|name| targets.contains(&name));
        let (reference, rest) = match is_allowed {
            true => (self.reference.as_deref(), None),
            false => (None, self.reference.as_ref().or(self.text.as_ref())),
        };
        let display = match (&self.display, rest) {
            (Some(display), Some(rest)) => Some(format!("{display} ({rest})")),
            (None, None) if reference.is_none() && self.identifier.is_none() => {
                self.address.clone()
            }
            (display, rest) => display.as_ref().or(rest).cloned(),
        };
        (reference, display)
    }

    /// Some text that names it. `None` when nothing is known of it.
    pub(super) fn label(&self) -> Option<&str> {
        let identifier = self.identifier.as_ref().map(|it| &it.value);
        let name = self.display.as_ref().or(self.reference.as_ref());
        let label = name.or(self.text.as_ref()).or(identifier);
        label.or(self.address.as_ref()).map(String::as_str)
    }

    pub(super) fn replace_identifier(&mut self, identifier: &Term) {
        let own = self.identifier.replace(identifier.clone());
        self.alt_id = own.filter(|own| own != identifier).map(|own| own.to_text());
    }
}

impl From<&str> for Party {
    fn from(text: &str) -> Self {
        let mut party = Self::default();
        let Some(text) = party.cleaner.text(text) else {
            return party;
        };
        let is_url = text.starts_with("https://") || text.starts_with("http://");
        if let Some(literal) = Literal::parse(&text) {
            // A base URL such as `https://hospital.test/FHIR/R4` is spelled like a reference.
            let may_be_base = is_url && !AGENTS.contains(&literal.resource_type);
            party.address = may_be_base.then(|| text.clone());
            party.reference = Some(text);
        } else if is_url || text.parse::<IpAddr>().is_ok() {
            party.address = Some(text);
        } else if let Ok(socket) = text.parse::<SocketAddr>() {
            return socket.into();
        } else {
            party.text = Some(text);
        }
        party
    }
}

impl From<String> for Party {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&String> for Party {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<&Party> for Party {
    fn from(party: &Party) -> Self {
        party.clone()
    }
}

impl From<IpAddr> for Party {
    fn from(address: IpAddr) -> Self {
        Self {
            address: Some(address.to_canonical().to_string()),
            ..Self::default()
        }
    }
}

/// Leaves out the port.
impl From<SocketAddr> for Party {
    fn from(address: SocketAddr) -> Self {
        address.ip().into()
    }
}

impl<T> From<ReferenceTo<T>> for Party {
    fn from(reference: ReferenceTo<T>) -> Self {
        Primitive::<Text>::from(reference).as_str().into()
    }
}
