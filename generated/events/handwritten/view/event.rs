//! The view of a whole event.

use std::str::FromStr;

use fhir_profilegen_types::__json::{self as json, Kind as JsonKind, Node, Tape};
use fhir_profilegen_types::__private::serde::{Deserialize, Deserializer, de};
use fhir_profilegen_types::__private::transcribe;
use fhir_profilegen_types::Instant;

use super::identity::Contained;
use super::lenient::{all, text};
use super::outcome::Outcome;
use super::{Action, AgentView, CodingView, EntityView, Kind, PatientView, ViewError, request_id};

/// An AuditEvent of STU3, R4 or R5, valid or not, as an auditor asks about it.
///
/// Get one from JSON with [`from_json`](Self::from_json) or `parse`, and from a typed event with
/// [`view()`](super::ToView::view) or `EventView::from(&event)`.
///
/// ```
/// use fhir_audit_events::EventView;
///
/// fn refusals(log: &str, patient: &str) -> Result<Vec<EventView>, Box<dyn std::error::Error>> {
///     let mut views = log.lines().map(str::parse).collect::<Result<Vec<EventView>, _>>()?;
///     views.retain(|view| view.succeeded() == Some(false));
///     views.retain(|view| view.patients().any(|it| it.matches(patient)));
///     Ok(views)
/// }
///
/// let log = r#"{"resourceType":"AuditEvent","outcome":"4","entity":[{"what":{"reference":"Patient/1"}}]}
/// {"resourceType":"AuditEvent","outcome":{"code":{"code":"error"}},"patient":{"reference":"Patient/1"}}"#;
/// assert_eq!(refusals(log, "Patient/1")?.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventView {
    id: Option<String>,
    recorded: Option<Instant>,
    outcome: Outcome,
    action: Option<Action>,
    codes: Vec<CodingView>,
    kind_in_words: Option<Kind>,
    agents: Vec<AgentView>,
    entities: Vec<EntityView>,
    patients: Vec<PatientView>,
    request_id: Option<String>,
    claims: Vec<String>,
}

impl EventView {
    /// Reads an AuditEvent, whatever it claims and whichever rules it breaks. The JSON may be in
    /// UTF-8 or UTF-16, with or without a byte-order mark.
    ///
    /// # Errors
    ///
    /// When it is not JSON, is past the [limits](fhir_profilegen_types::limits) on size and depth,
    /// or has no `"resourceType": "AuditEvent"`.
    pub fn from_json(json: &[u8]) -> Result<Self, ViewError> {
        let text = json::decode(json).map_err(ViewError::malformed)?;
        let tape = Tape::parse(&text).map_err(ViewError::malformed)?;
        ViewError::check_resource_type(tape.root())?;
        Ok(Self::read(tape.root()))
    }

    fn read(event: Node) -> Self {
        let contained = &Contained::read(event);
        let parts = |key| all(event, key).filter(|it| it.kind() == JsonKind::Object);
        let entities: Vec<_> = parts("entity")
            .map(|it| EntityView::read(it, contained))
            .collect();
        let claims = all(event, "meta").flat_map(|meta| all(meta, "profile"));
        EventView {
            id: text(event, "id").map(String::from),
            recorded: text(event, "recorded").and_then(|it| it.trim().parse().ok()),
            outcome: Outcome::read(event),
            action: CodingView::read_all(event, &["action"])
                .iter()
                .find_map(Action::of),
            codes: CodingView::read_all(event, &["type", "category", "subtype", "code"]),
            kind_in_words: all(event, "code").find_map(|it| Kind::named(text(it, "text")?)),
            agents: parts("agent")
                .map(|it| AgentView::read(it, contained))
                .collect(),
            patients: PatientView::read_all(event, &entities, contained),
            request_id: request_id::read(event, &entities),
            claims: claims.filter_map(Node::as_str).map(String::from).collect(),
            entities,
        }
    }

    /// The event's own id.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// When it was recorded, or `None` if that is not a FHIR instant. A time with no zone is not.
    ///
    /// It is a copy, so that `views.sort_by_key(EventView::recorded)` compiles.
    pub fn recorded(&self) -> Option<Instant> {
        self.recorded.clone()
    }

    /// Whether what it records succeeded, or `None` if the event does not say.
    ///
    /// | Outcome | Answer |
    /// | --- | --- |
    /// | `0`, `success` | `Some(true)` |
    /// | `4`, `8`, `12`, `error`, `fatal` | `Some(false)` |
    /// | None, `warning`, `information`, or a code that is not HL7's | `None` |
    pub fn succeeded(&self) -> Option<bool> {
        self.outcome.succeeded()
    }

    /// The outcome's code, whether or not [`succeeded`](Self::succeeded) knows it.
    pub fn outcome(&self) -> Option<&CodingView> {
        self.outcome.codings.first()
    }

    /// The outcome in words, which often hold the HTTP status: `outcomeDesc`, or R5's first
    /// `outcome.detail`.
    pub fn outcome_desc(&self) -> Option<&str> {
        self.outcome.description.as_deref()
    }

    /// Whether it created, read, updated, deleted or executed something.
    pub fn action(&self) -> Option<Action> {
        self.action
    }

    /// The RESTful interaction, if one of its [`codes`](Self::codes) names one.
    ///
    /// A guide may lack a code such as `vread`, so R5's `code.text` comes first if it spells one.
    pub fn kind(&self) -> Option<Kind> {
        (self.kind_in_words).or_else(|| self.codes().find_map(Kind::of))
    }

    /// The codes that say what happened, broadest first: `type` and `subtype`, or R5's `category`
    /// and `code`. They tell of a login, an export and all else that is no [`Kind`].
    pub fn codes(&self) -> impl Iterator<Item = &CodingView> + Clone {
        self.codes.iter()
    }

    /// The agents that asked. Many events mark none, so see [`agents`](Self::agents) too.
    ///
    /// One person may be two of them: BALP has an agent for the user, and another for the user's token.
    pub fn requestors(&self) -> impl Iterator<Item = &AgentView> + Clone {
        self.agents().filter(|agent| agent.is_requestor())
    }

    /// All agents, requestors included.
    pub fn agents(&self) -> impl Iterator<Item = &AgentView> + Clone {
        self.agents.iter()
    }

    /// The patients, each once: R5's `patient`, and every entity that has the role Patient or
    /// refers to a Patient. A Group is never one.
    ///
    /// Zorgviewer's example names its patient as a person with no role, who is only among the
    /// [`entities`](Self::entities).
    pub fn patients(&self) -> impl Iterator<Item = &PatientView> + Clone {
        self.patients.iter()
    }

    /// All entities, those that are patients included.
    pub fn entities(&self) -> impl Iterator<Item = &EntityView> + Clone {
        self.entities.iter()
    }

    /// The first [query of an entity](EntityView::query), decoded from base64.
    pub fn query(&self) -> Option<&str> {
        self.entities().find_map(EntityView::query)
    }

    /// The id of the request, from BALP's entity, Zorgviewer's or Hira's detail, or a detail or an
    /// extension with a name like `request-id`.
    pub fn request_id(&self) -> Option<&str> {
        self.request_id.as_deref()
    }

    /// The profiles in `meta.profile`, as they are spelled. None has been checked.
    pub fn claims(&self) -> impl Iterator<Item = &str> + Clone {
        self.claims.iter().map(String::as_str)
    }
}

impl FromStr for EventView {
    type Err = ViewError;

    fn from_str(json: &str) -> Result<Self, ViewError> {
        Self::from_json(json.as_bytes())
    }
}

impl<'de> Deserialize<'de> for EventView {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = transcribe(deserializer, None)?;
        json.parse().map_err(de::Error::custom)
    }
}
