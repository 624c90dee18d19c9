//! Each guide's way to write the facts, and the parts that they write alike.

#[cfg(feature = "balp")]
pub(super) mod balp;
#[cfg(feature = "hira")]
pub(super) mod hira;
#[cfg(feature = "uz-core")]
pub(super) mod uz_core;
#[cfg(feature = "zorgviewer")]
pub(super) mod zorgviewer;

use std::net::IpAddr;

use fhir_profilegen_types::{Profile, Release};

use super::Party;
use super::facts::Facts;
use super::json::Json;
use super::operation_outcome::{self, ErrorBody};

const DICOM: &str = "http://dicom.nema.org/resources/ontology/DCM";
const ENTITY_TYPE: &str = "http://terminology.hl7.org/CodeSystem/audit-entity-type";
const INTERACTION: &str = "http://hl7.org/fhir/restful-interaction";
const OBJECT_ROLE: &str = "http://terminology.hl7.org/CodeSystem/object-role";
const SECURITY_ROLE: &str = "http://terminology.hl7.org/CodeSystem/extra-security-role-type";

const REST: (&str, &str) = (
    "http://terminology.hl7.org/CodeSystem/audit-event-type",
    "rest",
);

/// A query may name thousands of patients, and a copy of it for each would fill a disk. So later
/// events have only its first 3 KiB, which are this many characters of base64.
const REPEATED_QUERY: usize = 4096;
const EVENTS_WITH_WHOLE_QUERY: usize = 16;

/// The name of the entity that holds the notes.
const INCOMPLETE: &str = "Incomplete record";

pub(super) trait GuideWriter {
    /// The plain AuditEvent of the guide's release.
    type Plain;

    const PATIENTS_IN_ONE_EVENT: usize = 1;

    /// Notes what the guide needs and the facts lack, and drops what it has no place for.
    fn adapt(_: &mut Facts) {}

    /// Writes an event and checks it against what it claims. `None` when it is not valid.
    fn event<O: Output<Self::Plain>>(draft: Draft) -> Option<O>;
}

/// The form in which the caller wants a valid event.
pub(super) trait Output<Plain>: Sized {
    /// Validates against `P`, and against the other claims of the same guide.
    fn checked<P: Profile + Into<Plain>>(draft: Draft, json: String) -> Option<Self>;
}

/// One event that is yet to be written.
#[derive(Clone, Copy)]
pub(super) struct Draft<'a> {
    pub facts: &'a Facts<'a>,
    pub patients: &'a [Party],
    /// Its place among the events of the interaction.
    pub index: usize,
    pub systems: Systems,
}

/// Which of the caller's codes and identifiers are written with their systems, and not as text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Systems {
    All,
    OnlyTheTags,
    None,
}

impl<'a> Draft<'a> {
    /// The event, with the members that `write` adds after `meta`.
    fn resource(self, claims: &[Option<&str>], write: impl FnOnce(&mut Json)) -> String {
        Json::document(self.systems == Systems::All, |out| {
            out.text("resourceType", "AuditEvent");
            out.object("meta", |out| {
                out.texts("profile", claims.iter().flatten().copied());
                out.single("tag", |out| self.tag(out));
            });
            write(out);
        })
    }

    fn tag(self, out: &mut Json) {
        let Some(tag) = self.facts.tag else { return };
        let suffix = match self.index {
            0 => String::new(),
            index => format!(".{}", index + 1),
        };
        // An id is never one of HL7's codes, and a repository would know that.
        let is_own = |(system, _): &(&str, &str)| !system.contains("hl7.org/") && *system != DICOM;
        let coding = tag.as_coding().filter(is_own);
        match coding.filter(|_| self.systems != Systems::None) {
            Some((system, id)) => {
                out.text("system", system);
                out.text("code", &*(id.to_owned() + &suffix));
            }
            None => out.text("display", &*(tag.to_text() + &suffix)),
        }
    }

    fn contained_outcome(self, out: &mut Json, release: Release) {
        if let Some(ErrorBody::Issues(issues)) = &self.facts.error_body {
            out.single("contained", |out| {
                operation_outcome::write(out, issues, release)
            });
        }
    }

    /// The Reference to the contained OperationOutcome, or the text that came in its place.
    fn outcome_reference(self, out: &mut Json, key: &str) {
        out.object(key, |out| match &self.facts.error_body {
            Some(ErrorBody::Issues(_)) => out.text("reference", "#outcome"),
            Some(ErrorBody::Text(text)) => out.text("display", &**text),
            None => {}
        });
    }

    /// `action`, `recorded`, `outcome` and `outcomeDesc`, as they are before R5.
    fn action_and_outcome(self, out: &mut Json) {
        out.text("action", self.facts.kind.action());
        out.text("recorded", self.facts.context.time.as_str());
        out.text("outcome", self.facts.outcome.code());
        out.text("outcomeDesc", &*self.facts.status);
    }

    /// The query in base64.
    fn query(self) -> Option<&'a str> {
        let query = self.facts.query.as_deref()?;
        Some(if self.has_cut_query() {
            &query[..REPEATED_QUERY]
        } else {
            query
        })
    }

    fn has_cut_query(self) -> bool {
        let is_long = |query: &str| query.len() > REPEATED_QUERY;
        self.index >= EVENTS_WITH_WHOLE_QUERY && self.facts.query.as_deref().is_some_and(is_long)
    }

    fn notes(self) -> Option<String> {
        let cut = "the query was cut, and is whole in the request's first event";
        let retry = "a code or an identifier broke a rule, so all are recorded as text";
        let notes = self.facts.notes.iter().map(String::as_str);
        let notes = notes.chain(self.has_cut_query().then_some(cut));
        let notes: Vec<_> = notes
            .chain((self.systems != Systems::All).then_some(retry))
            .collect();
        (!notes.is_empty()).then(|| notes.join("; "))
    }

    /// The entity with the notes, as it is before R5.
    fn notes_entity(self, out: &mut Json, entity_types: &str) {
        if let Some(notes) = self.notes() {
            out.item(|out| {
                out.coding("type", (entity_types, "4"));
                out.text("name", INCOMPLETE);
                out.text("description", &*notes);
            });
        }
    }

    /// The code in `object-role` of the data that was asked for.
    fn data_role(self) -> &'static str {
        if self.facts.is_query() { "24" } else { "4" }
    }
}

/// The members of an agent's `network`, as they are before R5.
fn network_address(out: &mut Json, address: &str) {
    let (host_name, ip_address, uri) = ("1", "2", "5");
    let network_type = match address.parse::<IpAddr>() {
        Ok(_) => ip_address,
        Err(_) if address.contains("://") => uri,
        Err(_) => host_name,
    };
    out.text("address", address);
    out.text("type", network_type);
}
