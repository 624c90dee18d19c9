//! Finds an event's patients, each once.

use std::collections::HashMap;

use fhir_profilegen_types::__json::Node;

use super::identity::{Contained, Identity, has_identity};
use super::lenient::all;
use super::literal::{Literal, Selector};
use super::{EntityView, IdentifierView};

const PATIENT_ROLE: &str = "1";
const QUERY_ROLE: &str = "24";

/// A patient whom an event is about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PatientView {
    identity: Identity,
}

has_identity!(PatientView);

impl PatientView {
    pub(super) fn read_all(
        event: Node,
        entities: &[EntityView],
        contained: &Contained,
    ) -> Vec<Self> {
        let own = all(event, "patient").map(|it| Identity::of_reference(it, contained));
        let own: Vec<_> = own.filter(|it| *it != Identity::default()).collect();
        let entities = entities.iter().filter(|it| is_patient(it));
        let mentions = own.iter().chain(entities.map(|it| &it.identity));
        // Some servers give the patient's role to whatever is in `subject`.
        merged(mentions.filter(|it| !it.is_a("Group")).collect())
    }
}

fn is_patient(entity: &EntityView) -> bool {
    let selector = entity.identity.literal().map(|it| it.selector);
    // `Patient?name=Li` stands for one patient, unless it is the search that the event records.
    let is_search = !matches!(selector, Some(Selector::Id(_)))
        && entity.identifier().is_none()
        && (entity.has_role(QUERY_ROLE) || entity.query().is_some());
    entity.has_role(PATIENT_ROLE) || entity.identity.is_a("Patient") && !is_search
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Literal(Literal<'a>),
    Spelled(&'a str),
    Identifier(&'a IdentifierView),
}

fn reference_key(mention: &Identity) -> Option<Key<'_>> {
    let spelled = mention.reference.as_deref().map(Key::Spelled);
    mention.literal().map(Key::Literal).or(spelled)
}

/// Mentions are of one patient when they have the same reference, whatever its version. One that
/// has only an identifier goes with the first reference that has that identifier.
fn merged(mentions: Vec<&Identity>) -> Vec<PatientView> {
    let mut references = HashMap::new();
    for mention in &mentions {
        if let (Some(identifier), Some(key)) = (&mention.identifier, reference_key(mention)) {
            references.entry(identifier).or_insert(key);
        }
    }
    let (mut patients, mut places) = (Vec::<Identity>::new(), HashMap::new());
    for mention in mentions {
        let key = reference_key(mention).or_else(|| {
            let identifier = mention.identifier.as_ref()?;
            Some(
                *references
                    .get(identifier)
                    .unwrap_or(&Key::Identifier(identifier)),
            )
        });
        let next = patients.len();
        let place = key.map_or(next, |key| *places.entry(key).or_insert(next));
        match patients.get_mut(place) {
            Some(patient) => {
                fill(&mut patient.reference, &mention.reference);
                fill(&mut patient.identifier, &mention.identifier);
                fill(&mut patient.name, &mention.name);
            }
            None => patients.push(mention.clone()),
        }
    }
    patients
        .into_iter()
        .map(|identity| PatientView { identity })
        .collect()
}

fn fill<T: Clone>(gap: &mut Option<T>, value: &Option<T>) {
    if gap.is_none() {
        gap.clone_from(value);
    }
}
