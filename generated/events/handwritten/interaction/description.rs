//! What the caller says of a request. It may still hold credentials.

use std::fmt;

use fhir_profilegen_types::Instant;

use super::text::{Cleaner, Term};
use super::{Claims, Kind, Party};

pub(super) const ACT_REASON: &str = "http://terminology.hl7.org/CodeSystem/v3-ActReason";

/// What happened in one request to a FHIR server, whether it succeeded or not.
///
/// Start with [`new`](Self::new), add what you know, and finish with the method of your guide, such
/// as `to_balp()`, or with [`to_json`](Self::to_json). Each gives at least one valid event.
///
/// ```
/// # #[cfg(feature = "balp")] {
/// use fhir_audit_events::interaction::{Interaction, Kind};
/// use fhir_audit_events::Profile;
///
/// let request_id = Some("4f2d6c1e");
/// let events = Interaction::new(Kind::Search, "https://fhir.hospital.test/r4", 200)
///     .client("192.0.2.10")
///     .user("Practitioner/grace")
///     .query("GET /r4/Observation?code=8867-4")
///     .patients(["Patient/ada", "Patient/ben", "Patient/ada"])
///     .maybe(request_id, Interaction::request_id)
///     .to_balp();
///
/// assert_eq!(events.len(), 2);
/// for event in events {
///     println!("{}", event.to_json());
/// }
/// # }
/// ```
///
/// # Odd data
///
/// No setter refuses anything. What FHIR cannot hold in its proper place is kept as text, with
/// control characters escaped, and the event gets a [note](Self::note). A text is cut at 1 KiB and
/// a query at 64 KiB. An event claims only the profiles that it meets.
///
/// # Credentials
///
/// These are removed from the query and from every other text, in any case and however often they
/// are percent-encoded:
///
/// - the headers `Authorization` and `Cookie`, and user information in a URL;
/// - parameters such as `access_token`, `id_token`, `client_secret`, `password` and `api_key`;
/// - a JWT, and a token that follows `Bearer` or `Basic`.
///
/// What was removed from the query, the [token](Self::authorization) and any
/// [secret](Self::secret) are also removed where the query, the request id, a note or the
/// OperationOutcome repeats them. Well-formed references are left alone, so that a client cannot
/// hide a patient by sending that patient's id as a password.
#[derive(Clone)]
#[must_use = "an `Interaction` records nothing until you ask it for events"]
pub struct Interaction {
    pub(super) kind: Kind,
    pub(super) status: u16,
    pub(super) is_refused: bool,
    pub(super) resource: Option<Party>,
    pub(super) query: Option<Vec<u8>>,
    pub(super) patients: Vec<Party>,
    pub(super) operation_outcome: Option<Vec<u8>>,
    pub(super) tag: Option<Term>,
    pub(super) notes: Vec<String>,
    pub(super) context: Context,
}

/// What the entries of a Bundle have in common with it.
#[derive(Clone)]
pub(super) struct Context {
    pub time: Instant,
    /// A time that was given, and that FHIR cannot spell.
    pub impossible_time: Option<Instant>,
    pub server: Party,
    pub client: Party,
    pub user: Option<Party>,
    pub organization: Option<Party>,
    pub observer: Option<Party>,
    pub request_id: Option<Vec<u8>>,
    pub bearer_token: Option<Vec<u8>>,
    pub claims: Option<Box<Claims>>,
    pub secrets: Vec<Vec<u8>>,
    pub purposes: Vec<Term>,
    pub cleaner: Cleaner,
    #[cfg(feature = "hira")]
    pub hira: super::hira_details::HiraDetails,
}

impl Interaction {
    /// A request to `server`, such as its base URL, that has just been answered with this HTTP status.
    ///
    /// | Status | `outcome` | In R5 |
    /// | --- | --- | --- |
    /// | 100 to 399 | `0`, success | `success` |
    /// | 500 to 599 | `8`, serious failure | `fatal` |
    /// | Any other, such as 401, 403 or 404 | `4`, minor failure | `error` |
    pub fn new(kind: Kind, server: impl Into<Party>, status: u16) -> Self {
        let context = Context {
            time: Instant::now(),
            impossible_time: None,
            server: server.into(),
            client: Party::default(),
            user: None,
            organization: None,
            observer: None,
            request_id: None,
            bearer_token: None,
            claims: None,
            secrets: Vec::new(),
            purposes: Vec::new(),
            cleaner: Cleaner::default(),
            #[cfg(feature = "hira")]
            hira: Default::default(),
        };
        Self::in_context(kind, status, context)
    }

    /// An entry of this batch or transaction, by its own status.
    ///
    /// It has the same agents, observer, credentials, purposes, request id and time, and nothing
    /// else: not the patients, and not [`refused`](Self::refused). When a transaction was rolled
    /// back, give each entry the status of the whole.
    pub fn entry(&self, kind: Kind, status: u16) -> Self {
        let mut context = self.context.clone();
        if let Some(query) = &self.query {
            crate::credentials::strip(query, |secret| context.secrets.push(secret.into()));
        }
        Self::in_context(kind, status, context)
    }

    fn in_context(kind: Kind, status: u16, context: Context) -> Self {
        Self {
            kind,
            status,
            is_refused: false,
            resource: None,
            query: None,
            patients: Vec::new(),
            operation_outcome: None,
            tag: None,
            notes: Vec::new(),
            context,
        }
    }

    /// Calls `set` if there is a value: `.maybe(user, Interaction::user)`.
    pub fn maybe<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }

    /// The system that sent the request. Its address will do.
    pub fn client(mut self, client: impl Into<Party>) -> Self {
        self.context.client = client.into();
        self
    }

    /// The person who asked, as your application has verified. Without one, the client is the requestor.
    pub fn user(mut self, user: impl Into<Party>) -> Self {
        self.context.user = Some(user.into());
        self
    }

    /// The organization for which the user acted.
    pub fn organization(mut self, organization: impl Into<Party>) -> Self {
        self.context.organization = Some(organization.into());
        self
    }

    /// The system that writes this record, when it is not the server: a gateway, or the client.
    pub fn observer(mut self, observer: impl Into<Party>) -> Self {
        self.context.observer = Some(observer.into());
        self
    }

    /// The resource, such as `Observation/1` or `Observation/1/_history/2`, or its type when it has
    /// no id. A Patient counts as a [patient](Self::patient) too.
    pub fn resource(mut self, reference: impl AsRef<str>) -> Self {
        self.resource = Some(reference.as_ref().into());
        self
    }

    /// The request as it was received: its URL or request line, and any headers and form body.
    /// [Credentials](Self#credentials) are removed.
    ///
    /// A search needs it. It also tells the name of an operation and the condition of an update.
    pub fn query(mut self, request: impl AsRef<[u8]>) -> Self {
        self.query = Some(request.as_ref().into());
        self
    }

    /// Adds a patient whose data was asked for: `"Patient/ada"`, the id alone, or a
    /// [`Party::from_identifier`].
    ///
    /// A patient counts once, whatever the version, and with or without the server's base URL.
    pub fn patient(mut self, patient: impl Into<Party>) -> Self {
        self.patients.push(patient.into());
        self
    }

    /// Adds [patients](Self::patient), such as the subject of each result of a search.
    pub fn patients(mut self, patients: impl IntoIterator<Item = impl Into<Party>>) -> Self {
        self.patients.extend(patients.into_iter().map(Into::into));
        self
    }

    /// The value of the `X-Request-Id` header. An `http::HeaderValue` will do.
    pub fn request_id(mut self, id: impl AsRef<[u8]>) -> Self {
        self.context.request_id = Some(id.as_ref().into());
        self
    }

    /// When it happened, if that was not when [`new`](Self::new) was called. A `SystemTime` will do.
    pub fn at(mut self, time: impl Into<Instant>) -> Self {
        let time = time.into();
        // Not every release or validator takes a leap second, or more than nine decimals.
        let fraction = time.split_once('.').map_or("", |(_, fraction)| fraction);
        let decimals = fraction.bytes().take_while(u8::is_ascii_digit).count();
        let is_unusual = time.get(17..19) == Some("60") || decimals > 9;
        let usual = is_unusual.then(|| time.to_system_time()).flatten();
        let time = usual.map_or(time, Instant::from);
        match time.parse() {
            Ok(time) => (self.context.time, self.context.impossible_time) = (time, None),
            Err(_) => self.context.impossible_time = Some(time),
        }
        self
    }

    /// Marks it as refused whatever the status, for a refusal that was made to look like a 404 or an
    /// empty result. The outcome is a minor failure, described as `404 refused`.
    pub fn refused(mut self) -> Self {
        self.is_refused = true;
        self
    }

    /// The body of the response to a failure. It is ignored for a success.
    ///
    /// Of an OperationOutcome in JSON, the event contains the first 16 issues: the severity, code,
    /// details, diagnostics and expressions of each. Any other body is kept as text.
    pub fn operation_outcome(mut self, body: impl AsRef<[u8]>) -> Self {
        self.operation_outcome = Some(body.as_ref().into());
        self
    }

    /// The value of the `Authorization` header. An `http::HeaderValue` will do.
    ///
    /// A `Bearer` token is recorded as by [`bearer_token`](Self::bearer_token). Any other scheme's
    /// value is a [secret](Self::secret).
    pub fn authorization(self, header: impl AsRef<[u8]>) -> Self {
        match crate::credentials::bearer_token(header.as_ref()) {
            Some(token) => self.bearer_token(token),
            None => self.secret(header),
        }
    }

    /// An access token, verified or not. Only its end is recorded: 32 characters, and never more than half.
    pub fn bearer_token(mut self, token: impl AsRef<[u8]>) -> Self {
        let earlier = self.context.bearer_token.replace(token.as_ref().into());
        self.context.secrets.extend(earlier);
        self
    }

    /// The claims of a token that your application has verified.
    pub fn verified_claims(mut self, claims: Claims) -> Self {
        self.context.claims = Some(Box::new(claims));
        self
    }

    /// Adds a value that [must stay out](Self#credentials) of the events, such as the `Cookie` header's.
    pub fn secret(mut self, value: impl AsRef<[u8]>) -> Self {
        self.context.secrets.push(value.as_ref().into());
        self
    }

    /// Adds a reason for the request, such as `TREAT` of `http://terminology.hl7.org/CodeSystem/v3-ActReason`.
    pub fn purpose_of_use(mut self, system: impl AsRef<str>, code: impl AsRef<str>) -> Self {
        let context = &mut self.context;
        let purpose = context.cleaner.term(Some(system.as_ref()), code.as_ref());
        context.purposes.extend(purpose);
        self
    }

    /// Marks emergency access, by the purpose `ETREAT`.
    pub fn break_glass(self) -> Self {
        self.purpose_of_use(ACT_REASON, "ETREAT")
    }

    /// Adds a remark on what the record lacks, such as "the response was too large to search for patients".
    ///
    /// Notes share one entity, named `Incomplete record`. A complete record does not have it.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Gives each event a code of its own in `meta.tag`, by which a repository can tell a duplicate.
    /// The first has `id`, such as a new UUID, and the others `id.2`, `id.3` and so on. The system
    /// should be a URI of your own.
    pub fn tag(mut self, system: impl AsRef<str>, id: impl AsRef<str>) -> Self {
        self.tag = (self.context.cleaner).term(Some(system.as_ref()), id.as_ref());
        self
    }
}

/// Shows nothing that came from the request, as any of it may be a credential.
impl fmt::Debug for Interaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interaction")
            .field("kind", &self.kind)
            .field("status", &self.status)
            .field("time", &self.context.time)
            .finish_non_exhaustive()
    }
}
