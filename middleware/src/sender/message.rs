//! What is posted: one event, or a `batch` Bundle of them (IHE ITI-20).

use std::fmt::Write;

use fhir_profilegen_types::__json::Tape;

use crate::event_id::{EVENT_ID_SYSTEM, id_of, new_event_id, type_of};

/// A line of the spool that is a resource.
pub(super) struct Event {
    pub json: String,
    pub resource_type: String,
    pub id: Option<String>,
}

impl Event {
    /// The error says why the line is no resource, which takes damage to the disk or an edit.
    pub fn read(line: &[u8]) -> Result<Self, String> {
        let json = str::from_utf8(line).map_err(|error| error.to_string())?;
        let tape = Tape::parse(json).map_err(|error| error.to_string())?;
        let resource_type = type_of(tape.root()).ok_or("it has no `resourceType`")?;
        Ok(Self {
            json: json.to_owned(),
            resource_type: resource_type.to_owned(),
            id: id_of(tape.root()).map(str::to_owned),
        })
    }

    /// The search that finds this event in a repository, for a conditional create.
    pub fn search(&self) -> Option<String> {
        let mut token = format!("{EVENT_ID_SYSTEM}|");
        for character in self.id.as_ref()?.chars() {
            // These separate the parts of a search value.
            token.extend(matches!(character, '\\' | ',' | '|' | '$').then_some('\\'));
            token.push(character);
        }
        Some(
            form_urlencoded::Serializer::new(String::new())
                .append_pair("_tag", &token)
                .finish(),
        )
    }
}

pub(super) fn batch(events: &[Event], is_conditional: bool) -> String {
    let mut bundle = String::from(r#"{"resourceType":"Bundle","type":"batch","entry":["#);
    for (index, event) in events.iter().enumerate() {
        let Event {
            json,
            resource_type,
            ..
        } = event;
        let (comma, uuid) = (if index == 0 { "" } else { "," }, new_event_id());
        let search = is_conditional.then(|| event.search()).flatten();
        let condition = search
            .map(|it| format!(r#","ifNoneExist":"{it}""#))
            .unwrap_or_default();
        let _ = write!(
            bundle,
            r#"{comma}{{"fullUrl":"urn:uuid:{uuid}","resource":{json},"request":{{"method":"POST","url":"{resource_type}"{condition}}}}}"#
        );
    }
    bundle + "]}"
}
