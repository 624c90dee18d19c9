//! What a verified OAuth token says, in the terms of RFC 9068 and IHE's IUA.

use std::fmt;

use fhir_profilegen_types::__json::{Node, Tape};

use super::Party;
use super::text::{Cleaner, Term};

/// The claims of an access token that **your application has verified**. Nothing here checks a
/// signature, and claims that anyone could have written do not belong in an audit log.
///
/// | Claims | BALP's token profile |
/// | --- | --- |
/// | `jti`, `sub` and `client_id` | `OAuthComprehensive` |
/// | `jti` | `OAuthMinimal` |
/// | No `jti` | `OAuthOpaque`, if the [token](super::Interaction::authorization) is given too |
///
/// Whatever the profile, `sub` names the user and `client_id` the client.
///
/// ```
/// use fhir_audit_events::interaction::Claims;
///
/// let claims = Claims::new("https://login.hospital.test", "grace")
///     .with_token_id("0b9e4a77")
///     .with_client_id("portal");
/// let json = r#"{"iss": "https://login.hospital.test", "sub": "grace",
///                "jti": "0b9e4a77", "client_id": "portal", "exp": 1750000000}"#;
/// assert_eq!(Claims::from_json(json), claims);
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Claims {
    /// `sub`, with `iss` as its system.
    pub(super) subject: Option<Term>,
    pub(super) token_id: Option<String>,
    pub(super) client_id: Option<Term>,
    pub(super) name: Option<String>,
    pub(super) roles: Vec<Term>,
    pub(super) purposes: Vec<Term>,
    pub(super) organization: Option<Party>,
    pub(super) national_provider_id: Option<String>,
    pub(super) person_id: Option<String>,
    pub(super) home_community_id: Option<String>,
    pub(super) consent_id: Option<String>,
    pub(super) consent_policy: Option<String>,
    pub(super) patient_id: Option<Term>,
    pub(super) cleaner: Cleaner,
}

impl Claims {
    /// The claims `iss` and `sub`.
    pub fn new(issuer: impl AsRef<str>, subject: impl AsRef<str>) -> Self {
        let mut claims = Self::default();
        claims.subject = claims.cleaner.term(Some(issuer.as_ref()), subject.as_ref());
        claims
    }

    /// Sets `jti`.
    pub fn with_token_id(mut self, jti: impl AsRef<str>) -> Self {
        self.token_id = self.cleaner.text(jti.as_ref());
        self
    }

    /// Sets `client_id`.
    pub fn with_client_id(mut self, client_id: impl AsRef<str>) -> Self {
        self.client_id = self.cleaner.term(None, client_id.as_ref());
        self
    }

    /// Reads a JWT's payload or an introspection response. What cannot be read is left out, and the
    /// event says so.
    ///
    /// | Where | Claims that are read |
    /// | --- | --- |
    /// | At the top | `iss`, `sub`, `jti`, and `client_id` or else `azp` |
    /// | `extensions.ihe_iua` | `subject_name`, `subject_role`, `purpose_of_use`, `subject_organization`, `subject_organization_id`, `national_provider_identifier`, `person_id`, `home_community_id` |
    /// | `extensions.ihe_bppc` | `doc_id`, `acp`, and `patient_id`, which counts as one more patient |
    pub fn from_json(json: impl AsRef<[u8]>) -> Self {
        let json = String::from_utf8_lossy(json.as_ref());
        let tape = Tape::parse(&json).ok();
        let top = tape.as_ref().map(Tape::root);
        let extension = |name| top?.get("extensions")?.get(name);
        let (iua, bppc) = (extension("ihe_iua"), extension("ihe_bppc"));

        let mut reader = Reader::default();
        reader.0.has_altered = top.is_none_or(|top| top.members().next().is_none());
        let issuer = reader.text(top, "iss");
        let organization = Party {
            display: reader.text(iua, "subject_organization"),
            identifier: reader.identifier(iua, "subject_organization_id", None),
            ..Party::default()
        };
        Self {
            subject: reader.identifier(top, "sub", issuer),
            token_id: reader.text(top, "jti"),
            client_id: (reader.identifier(top, "client_id", None))
                .or_else(|| reader.identifier(top, "azp", None)),
            name: reader.text(iua, "subject_name"),
            roles: reader.codes(iua, "subject_role"),
            purposes: reader.codes(iua, "purpose_of_use"),
            organization: organization.label().is_some().then_some(organization),
            national_provider_id: reader.text(iua, "national_provider_identifier"),
            person_id: reader.text(iua, "person_id"),
            home_community_id: reader.text(iua, "home_community_id"),
            consent_id: reader.text(bppc, "doc_id"),
            consent_policy: reader.text(bppc, "acp"),
            patient_id: reader.identifier(bppc, "patient_id", None),
            cleaner: reader.0,
        }
    }
}

/// Leaves out `jti`, which some issuers make the token itself.
impl fmt::Debug for Claims {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Claims")
            .field("sub", &self.subject.as_ref().map(Term::to_text))
            .field("client_id", &self.client_id.as_ref().map(Term::to_text))
            .finish_non_exhaustive()
    }
}

#[derive(Default)]
struct Reader(Cleaner);

impl Reader {
    fn text(&mut self, object: Option<Node>, key: &str) -> Option<String> {
        let value = object?.get(key).filter(|value| !value.is_null())?;
        self.0.text(value.as_str().unwrap_or(value.raw()))
    }

    fn identifier(
        &mut self,
        object: Option<Node>,
        key: &str,
        system: Option<String>,
    ) -> Option<Term> {
        let value = self.text(object, key)?;
        Some(Term { system, value })
    }

    /// One Coding or several. A string stands for a code with no system.
    fn codes(&mut self, object: Option<Node>, key: &str) -> Vec<Term> {
        let claim = object.and_then(|object| object.get(key));
        let codings = claim.into_iter().flat_map(Node::one_or_many);
        let codes = codings.filter(|it| !it.is_null()).filter_map(|coding| {
            let code = coding.get("code").unwrap_or(coding);
            let system = coding.get("system").and_then(Node::as_str);
            self.0.term(system, code.as_str().unwrap_or(code.raw()))
        });
        codes.collect()
    }
}
