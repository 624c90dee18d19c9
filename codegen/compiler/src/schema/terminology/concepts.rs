//! The concepts of a code system as a flat list, with their hierarchy.

use std::collections::HashMap;
use std::sync::OnceLock;

use fhir_profilegen_runtime::tables::{self, CodeStatus};

use super::selection::Member;
use crate::load::{CodeSystem, Concept};

/// What the URIs of the properties that FHIR itself defines start with.
const STANDARD: &str = "http://hl7.org/fhir/concept-properties#";

/// A code system, indexed. A concept is named by its place in `all`.
pub(in crate::schema) struct Concepts {
    pub definition: &'static CodeSystem,
    pub table: OnceLock<tables::CodeSystem>,
    pub all: Vec<&'static Concept>,
    /// How many of `all` are the definition's own. The rest are of an earlier edition.
    current: usize,
    places: HashMap<&'static str, usize>,
    /// Each parent and child, whether by nesting or by property.
    pub edges: Vec<(usize, usize)>,
    relatives: OnceLock<Vec<Relatives>>,
}

/// The concepts directly above and below one.
#[derive(Clone, Default)]
pub(super) struct Relatives {
    pub parents: Vec<usize>,
    pub children: Vec<usize>,
}

impl Concepts {
    /// The codes that only the `earlier` edition has are kept as inactive ones.
    pub(super) fn new(
        definition: &'static CodeSystem,
        earlier: Option<&'static CodeSystem>,
    ) -> Concepts {
        let mut concepts = Concepts {
            definition,
            table: OnceLock::new(),
            all: Vec::new(),
            current: 0,
            places: HashMap::with_capacity(definition.concepts.len()),
            edges: Vec::new(),
            relatives: OnceLock::new(),
        };
        concepts.add(&definition.concepts);
        concepts.current = concepts.all.len();
        concepts.add(earlier.map_or(&[], |it| &it.concepts));
        for (place, concept) in concepts.all.iter().enumerate() {
            for (property, value) in &concept.properties {
                match (
                    meaning(definition, property),
                    concepts.places.get(value.as_str()),
                ) {
                    ("parent" | "subsumedBy", Some(&parent)) => {
                        concepts.edges.push((parent, place))
                    }
                    ("child", Some(&child)) => concepts.edges.push((place, child)),
                    _ => {}
                }
            }
        }
        concepts
    }

    fn add(&mut self, roots: &'static [Concept]) {
        let mut pending: Vec<_> = roots.iter().rev().map(|it| (None, it)).collect();
        while let Some((parent, concept)) = pending.pop() {
            let place = *self.places.entry(&concept.code).or_insert_with(|| {
                self.all.push(concept);
                self.all.len() - 1
            });
            self.edges.extend(parent.map(|parent| (parent, place)));
            pending.extend(concept.children.iter().rev().map(|it| (Some(place), it)));
        }
    }

    /// The relatives of each concept, by its place.
    pub(super) fn relatives(&self) -> &[Relatives] {
        self.relatives.get_or_init(|| {
            let mut relatives = vec![Relatives::default(); self.all.len()];
            for &(parent, child) in &self.edges {
                relatives[parent].children.push(child);
                relatives[child].parents.push(parent);
            }
            relatives
        })
    }

    pub(super) fn is_complete(&self) -> bool {
        self.definition.content == "complete" && !self.all.is_empty()
    }

    /// FHIR asks that codes be accepted in any case unless their system says otherwise.
    fn ignores_case(&self) -> bool {
        self.definition.is_case_sensitive != Some(true)
    }

    pub(super) fn place(&self, code: &str) -> Option<usize> {
        self.places.get(code).copied()
    }

    pub(super) fn members(&self) -> impl Iterator<Item = Member> {
        self.all.iter().map(|concept| self.member(concept))
    }

    pub(super) fn member(&self, concept: &'static Concept) -> Member {
        let mut status = CodeStatus::Active;
        for (property, value) in &concept.properties {
            match (meaning(self.definition, property), value.as_str()) {
                ("notSelectable" | "not-selectable" | "abstract", "true") => {
                    status = CodeStatus::Abstract
                }
                ("inactive", "true") | ("status", "retired" | "inactive") => {
                    status = CodeStatus::Inactive;
                    break;
                }
                _ => {}
            }
        }
        if self.current < self.all.len() && self.place(&concept.code) >= Some(self.current) {
            status = CodeStatus::Inactive;
        }
        Member {
            status,
            ignores_case: self.ignores_case(),
            ..Member::new(
                &self.definition.url,
                &concept.code,
                concept.display.as_deref(),
            )
        }
    }
}

/// FHIR's name for a property, which a code system may call something else.
pub(super) fn meaning<'a>(system: &'a CodeSystem, property: &'a str) -> &'a str {
    let declared = system
        .property_uris
        .iter()
        .find(|(code, _)| code == property);
    declared
        .and_then(|(_, uri)| uri.strip_prefix(STANDARD))
        .unwrap_or(property)
}
