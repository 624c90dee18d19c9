//! What is fit to be written of an interaction, the same for every guide: no credentials, each
//! patient once, the token's claims merged in, and a note for all that was lost.

use std::borrow::Cow;
use std::collections::HashSet;

use fhir_profilegen_types::Base64Binary;

use super::activity::Outcome;
use super::description::Context;
use super::literal::{Literal, is_id, is_type_name};
use super::operation_outcome::ErrorBody;
use super::party::CODES;
use super::text::{Cleaner, Term, is_plain_url, to_uri};
use super::{Claims, Interaction, Kind, Party};
use crate::credentials::{self, Secrets};

/// The most bytes of a query that are kept.
const QUERY_BYTES: usize = 64 << 10;

const MOST_NOTES: usize = 32;

pub(super) struct Facts<'a> {
    pub kind: Kind,
    pub outcome: Outcome,
    /// The HTTP status, and whether it hides a refusal.
    pub status: String,
    pub context: &'a Context,
    pub client: Party,
    pub user: Option<Party>,
    pub organization: Option<&'a Party>,
    pub purposes: Vec<Term>,
    /// A verified `jti`, as a URI.
    pub token_id: Option<String>,
    /// The end of a bearer token, as a URI.
    pub token_end: Option<String>,
    pub resource: Option<Party>,
    pub query: Option<Base64Binary>,
    pub patients: Vec<Party>,
    pub request_id: Option<String>,
    pub error_body: Option<ErrorBody>,
    pub tag: Option<&'a Term>,
    pub notes: Vec<String>,
}

impl<'a> Facts<'a> {
    pub fn of(interaction: &'a Interaction) -> Self {
        let Interaction {
            context,
            status,
            is_refused,
            ..
        } = interaction;
        let mut facts = Self {
            kind: interaction.kind,
            outcome: Outcome::of(*status, *is_refused),
            status: status.to_string() + if *is_refused { " refused" } else { "" },
            context,
            client: context.client.clone(),
            user: context.user.clone(),
            organization: context.organization.as_ref(),
            purposes: context.purposes.clone(),
            token_id: None,
            token_end: None,
            resource: None,
            query: None,
            patients: Vec::new(),
            request_id: None,
            error_body: None,
            tag: interaction.tag.as_ref(),
            notes: Vec::new(),
        };
        let mut secrets = Secrets::default();
        for secret in context.bearer_token.iter().chain(&context.secrets) {
            secrets.add(secret);
        }
        facts.add_query(interaction.query.as_deref(), &mut secrets);
        facts.add_token();
        if let Some(claims) = &context.claims {
            facts.add_claims(claims, &secrets);
        }
        facts.add_resource(interaction.resource.as_ref(), &secrets);
        facts.add_patients(&interaction.patients, &secrets);
        facts.add_texts(interaction, &secrets);
        facts.check_parties();
        if !(100..600).contains(status) {
            facts.note("the status is not one of HTTP's");
        }
        if let Some(time) = &context.impossible_time {
            facts.note(&format!("the time was given as {time}"));
        }
        facts
    }

    pub fn note(&mut self, note: &str) {
        if self.notes.len() < MOST_NOTES && !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.into());
        }
    }

    /// Whether its events are valid without a look: all is well-formed, and there is no code or
    /// identifier whose system might have rules. Debug builds assert that the validator agrees.
    pub fn is_plainly_sound(&self) -> bool {
        let is_plain = |party: &Party| {
            let system = party
                .identifier
                .as_ref()
                .and_then(|it| it.system.as_deref());
            party.roles.is_empty() && system.is_none_or(is_plain_url)
        };
        let systems = [&self.client, &self.context.server, self.observer()];
        let people = [self.user.as_ref(), self.organization]
            .into_iter()
            .flatten();
        let tag_system = self.tag.and_then(|tag| tag.system.as_deref());
        self.notes.is_empty()
            && self.error_body.is_none()
            && self.purposes.is_empty()
            && tag_system.is_none_or(|system| system.starts_with("urn:uuid:"))
            && people.chain(systems).chain(&self.patients).all(is_plain)
    }

    /// The system that writes the record.
    pub fn observer(&self) -> &Party {
        (self.context.observer.as_ref()).unwrap_or(&self.context.server)
    }

    /// What identifies the token in a requestor's `policy`.
    pub fn policy(&self) -> Option<&str> {
        self.token_id.as_deref().or(self.token_end.as_deref())
    }

    /// Whether the data that was asked for is a query's result, and not a resource.
    pub fn is_query(&self) -> bool {
        let is_open = !self.kind.is_about_one_resource() && self.resource.is_none();
        self.kind == Kind::Search || (is_open && self.query.is_some())
    }

    fn note_changes(&mut self, cleaner: Cleaner, what: &str) {
        if cleaner.has_altered {
            self.note(&format!("{what} could not be recorded as given"));
        }
    }

    fn add_query(&mut self, query: Option<&[u8]>, secrets: &mut Secrets) {
        let given = query.unwrap_or_default();
        let stripped = credentials::strip(given, |secret| secrets.add(secret));
        let (kept, rest) = stripped.split_at(stripped.len().min(QUERY_BYTES));
        let kept = secrets.remove(kept);
        if matches!(stripped, Cow::Owned(_)) || matches!(kept, Cow::Owned(_)) {
            self.note("a credential was removed from the query");
        }
        if !rest.is_empty() || kept.len() > QUERY_BYTES {
            self.note("the query was cut at 64 KiB");
        }
        if !kept.is_empty() {
            self.query = Some(Base64Binary::encode(&kept[..kept.len().min(QUERY_BYTES)]));
        } else if self.kind == Kind::Search {
            self.note("the query is unknown");
        }
    }

    fn add_token(&mut self) {
        let Some(token) = &self.context.bearer_token else {
            return;
        };
        match credentials::token_end(token).filter(|end| !end.is_empty()) {
            Some(end) => self.token_end = Some(to_uri(end)),
            None => self.note("the bearer token is malformed"),
        }
    }

    fn add_claims(&mut self, claims: &'a Claims, secrets: &Secrets) {
        self.note_changes(claims.cleaner, "the token's claims");
        let is_secret = |id: &str| matches!(secrets.remove(id.as_bytes()), Cow::Owned(_));
        self.token_id = claims
            .token_id
            .as_deref()
            .filter(|id| !is_secret(id))
            .map(to_uri);
        if let Some(client_id) = &claims.client_id {
            self.client.replace_identifier(client_id);
        }
        if claims.subject.is_some() || claims.name.is_some() || self.user.is_some() {
            let user = self.user.get_or_insert_default();
            if let Some(subject) = &claims.subject {
                user.replace_identifier(subject);
            }
            user.display = user.display.take().or_else(|| claims.name.clone());
            user.roles.extend_from_slice(&claims.roles);
        }
        self.purposes.extend_from_slice(&claims.purposes);
        self.organization = self.organization.or(claims.organization.as_ref());
    }

    fn add_resource(&mut self, resource: Option<&Party>, secrets: &Secrets) {
        let mut resource = resource.map(|resource| as_target(resource, secrets));
        if let Some(resource) = &mut resource {
            let is_malformed = resource.text.as_deref().is_some_and(|it| !is_type_name(it));
            resource.cleaner.has_altered |= is_malformed;
            self.note_changes(resource.cleaner, "the resource");
        }
        self.resource = resource.filter(|resource| resource.label().is_some());
        if self.resource.is_none() && self.kind.is_about_one_resource() {
            self.note("the resource is unknown");
        }
    }

    fn add_patients(&mut self, given: &[Party], secrets: &Secrets) {
        let resource = self.resource.clone().filter(|resource| {
            resource.resource_type() == Some("Patient")
                || (resource.text.as_ref()).is_some_and(|text| text.starts_with("Patient/"))
        });
        let claimed = (self.context.claims.as_ref()).and_then(|claims| claims.patient_id.clone());
        let claimed = claimed.map(|id| Party {
            identifier: Some(id),
            ..Party::default()
        });
        let base = (self.context.server.address.as_deref()).map(|it| it.trim_end_matches('/'));
        let mut seen = HashSet::new();
        for patient in given.iter().chain(&resource).chain(&claimed) {
            let Some(patient) = self.as_patient(patient, secrets) else {
                continue;
            };
            let identity = match (&patient.reference, &patient.identifier) {
                (Some(url), _) => {
                    let local = base.and_then(|base| url.strip_prefix(base)?.strip_prefix('/'));
                    Identity::Url(local.unwrap_or(url).into())
                }
                (None, Some(identifier)) => Identity::Identifier(identifier.clone()),
                (None, None) => Identity::Text(patient.text.clone(), patient.display.clone()),
            };
            if seen.insert(identity) {
                self.patients.push(patient);
            }
        }
    }

    /// The reference has no version, which would hide the event from a search by patient.
    fn as_patient(&mut self, given: &Party, secrets: &Secrets) -> Option<Party> {
        let mut patient = match given.text.as_deref().filter(|text| is_id(text)) {
            Some(id) => Party {
                reference: Some(format!("Patient/{id}")),
                text: None,
                ..given.clone()
            },
            None => as_target(given, secrets),
        };
        if let Some(literal) = patient.reference.as_deref().and_then(Literal::parse) {
            if literal.resource_type != "Patient" {
                self.note(&format!("{} was given as a patient", literal.versionless));
                return None;
            }
            patient.reference = Some(literal.versionless.into());
        }
        patient.cleaner.has_altered |= patient.text.is_some() || has_malformed_term(&patient);
        self.note_changes(patient.cleaner, "a patient");
        patient.label().is_some().then_some(patient)
    }

    fn add_texts(&mut self, interaction: &Interaction, secrets: &Secrets) {
        if let Some(id) = &self.context.request_id {
            let mut cleaner = Cleaner::default();
            self.request_id = without_secrets(id, secrets, &mut cleaner);
            self.note_changes(cleaner, "the request id");
        }
        if let Some(body) = &interaction.operation_outcome
            && self.outcome != Outcome::Success
        {
            let mut cleaner = Cleaner::default();
            self.error_body = ErrorBody::read(body, secrets, &mut cleaner);
            self.note_changes(cleaner, "the OperationOutcome");
        }
        for note in &interaction.notes {
            if let Some(note) = without_secrets(note.as_bytes(), secrets, &mut Cleaner::default()) {
                self.note(&note);
            }
        }
    }

    fn check_parties(&mut self) {
        let parties = [
            ("the server", Some(&self.context.server)),
            ("the client", Some(&self.client)),
            ("the user", self.user.as_ref()),
            ("the organization", self.organization),
            ("the observer", self.context.observer.as_ref()),
        ];
        let changes = parties.map(|(name, party)| {
            let has_altered = party.is_some_and(|party| {
                party.cleaner.has_altered || has_malformed_term(party) || party.roles.len() > CODES
            });
            (Cleaner { has_altered }, name)
        });
        for (cleaner, name) in changes {
            self.note_changes(cleaner, name);
        }
        if self.client.address.is_none() {
            self.note("the client's address is unknown");
        }
        let mut codes = self.purposes.iter().chain(self.tag);
        let has_altered = self.context.cleaner.has_altered
            || codes.any(|code| code.as_coding().is_none())
            || self.purposes.len() > CODES;
        self.note_changes(Cleaner { has_altered }, "a code");

        self.purposes.truncate(CODES);
        self.user.take_if(|user| user.label().is_none());
        self.user
            .iter_mut()
            .for_each(|user| user.roles.truncate(CODES));
        self.organization
            .take_if(|organization| organization.label().is_none());
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Url(String),
    Identifier(Term),
    Text(Option<String>, Option<String>),
}

/// A resource or a patient. It has no address, so a URL that is no reference is text, and that text
/// came from the request.
fn as_target(given: &Party, secrets: &Secrets) -> Party {
    let mut target = given.clone();
    let address = target.address.take().filter(|_| target.reference.is_none());
    let text = target.text.take().or(address);
    target.text = text.and_then(|it| without_secrets(it.as_bytes(), secrets, &mut target.cleaner));
    target
}

fn without_secrets(raw: &[u8], secrets: &Secrets, cleaner: &mut Cleaner) -> Option<String> {
    let kept = secrets.remove(raw);
    cleaner.has_altered |= matches!(kept, Cow::Owned(_));
    cleaner.text(kept)
}

fn has_malformed_term(party: &Party) -> bool {
    let is_malformed = |it: &Term| it.system.is_some() && it.sound_system().is_none();
    party.identifier.as_ref().is_some_and(is_malformed)
        || party.roles.iter().any(|role| role.as_coding().is_none())
}
