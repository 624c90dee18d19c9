//! One access to a patient's record, as a line of the report.

use std::fmt;

use fhir_audit_events::EventView;
use fhir_audit_events::view::AgentView;

/// An event that is about the patient.
pub struct Access<'a>(&'a EventView);

impl<'a> Access<'a> {
    pub fn to(patient: &str, view: &'a EventView) -> Option<Self> {
        // Zorgviewer's patient is an entity of the type Person, with no role.
        let mut persons = view.entities().filter(|entity| {
            entity.roles().next().is_none() && entity.types().any(|it| it.code() == "1")
        });
        let is_about =
            view.patients().any(|it| it.matches(patient)) || persons.any(|it| it.matches(patient));
        is_about.then_some(Access(view))
    }
}

// The log's text reaches the terminal only through a view's `Display` or through `{:?}`. Both
// escape control characters.
impl fmt::Display for Access<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let view = self.0;
        let verdict = match view.succeeded() {
            Some(true) => "allowed",
            Some(false) => "REFUSED or failed",
            None => "outcome unknown",
        };
        let time = view
            .recorded()
            .map_or("time unknown".into(), |it| it.to_string());
        let what = (view.kind().map(|it| it.to_string()))
            .or_else(|| view.action().map(|it| it.to_string()))
            .unwrap_or("access".into());
        write!(f, "{time}, {verdict}: {what} ")?;
        match (names(view.requestors()), names(view.agents())) {
            (Some(requestors), _) => write!(f, "by {requestors}")?,
            (None, Some(agents)) => write!(f, "with no requestor, involving {agents}")?,
            (None, None) => write!(f, "with no agent")?,
        }
        match view.outcome_desc() {
            Some(reason) if view.succeeded() != Some(true) => write!(f, ": {reason:?}"),
            _ => Ok(()),
        }
    }
}

fn names<'a>(agents: impl Iterator<Item = &'a AgentView>) -> Option<String> {
    let names: Vec<_> = agents.map(ToString::to_string).collect();
    (!names.is_empty()).then(|| names.join("; "))
}
