//! Turns value sets and code systems into tables.
//!
//! `expand` works out a value set's `selection` from the `concepts` of its code systems, by way of
//! each `filter`. What cannot be worked out stays in the table, with the reason.

mod concepts;
mod display;
mod expand;
mod filter;
mod open_systems;
mod selection;

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use fhir_profilegen_definitions::{Kind, corrections};
use fhir_profilegen_runtime::tables::{
    Catalog, CodeStatus, CodeSystem, Codes, Include, Link, ValueSet,
};

pub(super) use self::concepts::Concepts;
use self::display::SystemDisplays;
use self::selection::{Member, Selection};
use super::{Schema, address, leak, leak_all, without_version};
use crate::load::Origin;
use crate::{Error, Release, load};

/// A code of a value set.
#[derive(Clone, Debug, PartialEq)]
pub struct Concept {
    /// The URL of its code system.
    pub system: String,
    /// The code itself.
    pub code: String,
    /// Its name; empty when it has none.
    pub display: String,
}

/// A value set and what is known of its codes.
pub(super) struct Expanded {
    definition: &'static Arc<load::ValueSet>,
    selection: Selection,
    /// Whether it owes nothing to definitions that are only for validation.
    is_stable: bool,
}

impl Schema {
    /// The codes that may be chosen from a value set, in its own order, if all can be listed.
    /// Inactive codes are among them, and abstract ones are not. A list that comes from definitions
    /// that are [only for validation](Schema::is_only_for_validation) is not given.
    ///
    /// # Panics
    ///
    /// If the table is not this schema's.
    pub fn codes(&self, value_set: &ValueSet) -> Option<Vec<Concept>> {
        let expanded = self.expanded(value_set);
        (expanded.is_stable && expanded.selection.is_complete())
            .then(|| self.listed_codes(value_set))
    }

    /// Like [`Schema::codes`], for as much of a value set as can be listed.
    pub fn listed_codes(&self, value_set: &ValueSet) -> Vec<Concept> {
        let members = self.expanded(value_set).selection.members().iter();
        let members = members.filter(|it| it.doubt.is_none() && it.status != CodeStatus::Abstract);
        let concept = |member: &Member| Concept {
            system: member.system.into(),
            code: member.code.into(),
            display: member.display.into(),
        };
        members.map(concept).collect()
    }

    /// What `value_set` was compiled from.
    ///
    /// # Panics
    ///
    /// If the table is not this schema's.
    pub fn value_set_definition(&self, value_set: &ValueSet) -> Arc<load::ValueSet> {
        self.expanded(value_set).definition.clone()
    }

    /// Fails unless `canonical` names a value set or a code system that can be read.
    pub fn require_terminology(&self, canonical: &str) -> Result<(), Error> {
        match self.find_value_set(canonical)?.is_some() || self.concepts(canonical)?.is_some() {
            true => Ok(()),
            false => Err(self.not_at_hand(canonical)),
        }
    }

    fn expanded(&self, value_set: &ValueSet) -> &'static Expanded {
        let source = self.value_set_sources.get(&address(value_set));
        source.expect("the value set is one of this schema's")
    }

    /// A link to the value set that `referrer` means by `canonical`.
    pub(super) fn value_set_link(
        &self,
        referrer: &'static load::StructureDefinition,
        canonical: &'static str,
    ) -> Link<ValueSet> {
        let schema = self.this();
        Link::deferred(canonical, move || {
            schema.value_set(&schema.as_meant_by(&referrer.origin, Kind::ValueSet, canonical))
        })
    }

    fn as_meant_by<'a>(&self, referrer: &Origin, kind: Kind, canonical: &'a str) -> Cow<'a, str> {
        (self.library()).as_meant_by(referrer, kind, self.release, canonical)
    }

    pub(super) fn compile_value_set(
        &self,
        canonical: &str,
    ) -> Result<Option<&'static ValueSet>, Error> {
        let Some(definition) = self.find_value_set(canonical)? else {
            return Ok(None);
        };
        let key = versioned(&definition.url, &definition.version);
        Ok(Some(self.value_sets.get_or_make(key.as_str(), || {
            let definition = leak(definition);
            let (selection, pins, is_stable) = expand::expand(self, definition);
            let includes = self.includes(&selection).leak();
            let table = ValueSet::new(&definition.url, includes)
                .pins(leak_all(pins))
                .open_systems(open_systems::find(self, definition, includes).leak());
            let table = leak(table.version(definition.version.as_deref().unwrap_or_default()));
            let expanded = leak(Expanded {
                definition,
                selection,
                is_stable,
            });
            self.value_set_sources.insert(address(table), expanded);
            table
        })))
    }

    /// A snapshot made from an earlier patch of a release pins core's value sets to that patch.
    fn find_value_set(&self, canonical: &str) -> Result<Option<Arc<load::ValueSet>>, Error> {
        let find = |canonical| self.library().value_set(self.release, canonical);
        match (find(canonical)?, canonical.split_once('|')) {
            (None, Some((url, version)))
                if url.starts_with("http://hl7.org/fhir/ValueSet/")
                    && Release::from_version(version) == Some(self.release) =>
            {
                find(url)
            }
            (found, _) => Ok(found),
        }
    }

    pub(super) fn compile_code_system(&self, url: &str) -> Option<&'static CodeSystem> {
        let concepts = self.concepts(url).ok()??;
        if let Some(base) = concepts
            .definition
            .supplements
            .as_deref()
            .map(without_version)
        {
            let table = CodeSystem::new(&concepts.definition.url, self.codes_of(&[]));
            return Some(
                concepts
                    .table
                    .get_or_init(|| table.is_fragment(true).supplements(base)),
            );
        }
        let is_fragment = concepts.definition.content == "fragment" && !concepts.all.is_empty();
        (concepts.is_complete() || is_fragment).then(|| {
            concepts.table.get_or_init(|| {
                let load::CodeSystem { url, version, .. } = concepts.definition;
                let members: Vec<_> = concepts.members().collect();
                let codes = self.codes_of(&members.iter().collect::<Vec<_>>());
                CodeSystem::new(url, codes)
                    .version(version.as_deref().unwrap_or_default())
                    .is_fragment(is_fragment)
                    .displays(Some(leak(SystemDisplays::new(self.this(), concepts))))
            })
        })
    }

    fn concepts(&self, canonical: &str) -> Result<Option<&'static Concepts>, Error> {
        let definition = self.library().code_system(self.release, canonical)?;
        Ok(definition.map(|definition| {
            let key = versioned(&definition.url, &definition.version);
            self.concepts.get_or_make(key.as_str(), || {
                let earlier = self.edition_of_release(&definition);
                leak(Concepts::new(leak::<Arc<_>>(definition), earlier))
            })
        }))
    }

    /// The edition that the release was published with, where a later one has dropped its codes.
    fn edition_of_release(&self, later: &load::CodeSystem) -> Option<&'static load::CodeSystem> {
        let version = self.release.version();
        if !later.origin.is_built_in || !corrections::has_dropped_codes(&later.url, version) {
            return None;
        }
        let canonical = format!("{}|{version}", later.url);
        let edition = self.library().code_system(self.release, &canonical);
        Some(leak::<Arc<_>>(edition.ok()??))
    }

    fn includes(&self, selection: &Selection) -> Vec<Include> {
        let mut groups: Vec<Vec<&Member>> = Vec::new();
        let mut places = HashMap::new();
        for member in selection.members() {
            let place = *places
                .entry((member.system, member.doubt))
                .or_insert_with(|| {
                    groups.push(Vec::new());
                    groups.len() - 1
                });
            groups[place].push(member);
        }
        let listed = groups.iter().map(|group| {
            let (system, codes) = (group[0].system, self.codes_of(group));
            match group[0].doubt {
                None => Include::Listed { system, codes },
                Some(reason) => Include::Unknown {
                    system,
                    among: Some(codes),
                    except: None,
                    reason,
                },
            }
        });
        let open = selection.gaps().iter().map(|gap| Include::Unknown {
            system: gap.system,
            among: None,
            except: (!gap.except.is_empty())
                .then(|| self.codes_of(&Vec::from_iter(gap.except.values()))),
            reason: gap.reason,
        });
        listed.chain(open).collect()
    }

    fn codes_of(&self, members: &[&Member]) -> &'static Codes {
        // These characters separate the entries of the list, and no valid code has them.
        let valid = members.iter().filter(|it| !it.code.contains(['\n', '\t']));
        let lines = valid.flat_map(|it| [it.code, it.status.mark(), "\n"]);
        self.intern_codes(lines.collect(), members.iter().any(|it| it.ignores_case))
    }

    pub(super) fn intern_codes(&self, lines: String, ignores_case: bool) -> &'static Codes {
        let content = (lines, ignores_case);
        let make = || leak(Codes::new(content.0.clone().leak()).ignores_case(ignores_case));
        self.codes.get_or_make(&content, make)
    }
}

fn versioned(url: &str, version: &Option<String>) -> String {
    match version {
        Some(version) => format!("{url}|{version}"),
        None => url.to_owned(),
    }
}
