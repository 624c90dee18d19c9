//! Works out the codes of a value set from its includes and excludes, or from its own expansion.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use fhir_profilegen_definitions::Kind;
use fhir_profilegen_runtime::tables::CodeStatus;

use super::concepts::Concepts;
use super::selection::{Member, Selection};
use super::{filter, versioned};
use crate::load::{ConceptSet, Expansion, Filter, Origin, ValueSet};
use crate::schema::{Schema, leak, without_version};

/// How deeply value sets may include one another.
const DEPTH: usize = 32;

/// The URL and version of each code system of which a value set asks for one version.
type Pins = BTreeSet<(&'static str, &'static str)>;

/// The codes, their pins, and whether they are what they would be without the definitions that are only for
/// validation. Those are used only if the others do not list every code.
pub(super) fn expand(schema: &Schema, value_set: &'static ValueSet) -> (Selection, Pins, bool) {
    let mut expander = Expander {
        schema,
        open: Vec::new(),
        done: HashMap::new(),
        pins: Pins::new(),
        uses_all: false,
        has_skipped: Cell::new(false),
    };
    let is_stable = !expander.skips(&value_set.origin, &value_set.url);
    let selection = expander.value_set(value_set);
    if is_stable && (selection.is_complete() || !expander.has_skipped.get()) {
        return (selection, expander.pins, true);
    }
    (expander.uses_all, expander.done) = (true, HashMap::new());
    (expander.value_set(value_set), expander.pins, false)
}

/// One expansion. Value sets can include each other in a cycle, and where that is broken depends on
/// which one came first. So results are remembered only within one expansion.
struct Expander<'a> {
    schema: &'a Schema,
    open: Vec<&'static ValueSet>,
    done: HashMap<String, Selection>,
    pins: Pins,
    /// Whether it uses the definitions that are only for validation.
    uses_all: bool,
    has_skipped: Cell<bool>,
}

impl Expander<'_> {
    fn value_set(&mut self, value_set: &'static ValueSet) -> Selection {
        self.open.push(value_set);
        let composed = self.compose(value_set);
        let selection = match &value_set.expansion {
            Some(given) if !composed.is_complete() && !given.contains.is_empty() => {
                let listed = self.given(given);
                if given.is_complete {
                    listed
                } else {
                    listed.union(composed)
                }
            }
            _ => composed,
        };
        self.open.pop();
        selection
    }

    fn skips(&self, origin: &Origin, url: &str) -> bool {
        let skips = !self.uses_all && self.schema.is_only_for_validation(origin, url);
        self.has_skipped.update(|it| it || skips);
        skips
    }

    fn compose(&mut self, value_set: &'static ValueSet) -> Selection {
        if value_set.includes.is_empty() {
            let reason = format!("the value set {} does not list its codes", value_set.url);
            return Selection::unknown("", reason);
        }
        let mut selection = Selection::default();
        for include in &value_set.includes {
            let pin = self.pin(include);
            self.pins.extend(pin);
            selection = selection.union(self.concept_set(include, value_set));
        }
        if !value_set.excludes.is_empty() {
            let pins = std::mem::take(&mut self.pins);
            selection = self.exclude(&selection, value_set);
            self.pins = pins;
        }
        if value_set.has_inactive == Some(false) {
            selection = selection.filter(|member| member.status != CodeStatus::Inactive);
        }
        selection
    }

    /// Gathers all the excludes first, so that the selection is gone through only once.
    fn exclude(&mut self, selection: &Selection, value_set: &'static ValueSet) -> Selection {
        let (mut systems, mut excluded) = (HashSet::new(), Selection::default());
        for exclude in &value_set.excludes {
            // One version of a system is only the codes that it has, if those are known.
            let is_one_version = |system| {
                exclude.version.is_some() && self.concepts(system, &exclude.version).is_ok()
            };
            match whole_system(exclude) {
                Some(system) if exclude.value_sets.is_empty() && !is_one_version(system) => {
                    systems.insert(system);
                }
                _ => excluded = excluded.union(self.concept_set(exclude, value_set)),
            }
        }
        selection.without_systems(&systems).difference(&excluded)
    }

    /// The version that an include asks for, of a system of which some version is at hand.
    fn pin(&self, include: &'static ConceptSet) -> Option<(&'static str, &'static str)> {
        let system = include.system.as_deref()?;
        let default = self
            .schema
            .concepts(system)
            .ok()?
            .filter(|it| !it.all.is_empty())?;
        let stated = include.version.as_deref().filter(|it| *it != "*");
        let version = match self.concepts(system, &include.version) {
            // With no version stated, the value set's own package may still mean an earlier one.
            Ok(meant) if stated.is_some() || !std::ptr::eq(meant, default) => {
                meant.definition.version.as_deref()
            }
            _ => stated,
        };
        Some((system, version?))
    }

    fn concept_set(&mut self, set: &'static ConceptSet, owner: &ValueSet) -> Selection {
        let nested = set.value_sets.iter().map(|it| self.nested(it));
        let nested = nested.reduce(|a, b| a.intersection(&b));
        match (nested, &set.system) {
            (Some(nested), Some(system)) if whole_system(set).is_some() => nested.in_system(system),
            (Some(nested), Some(system)) => {
                self.of_system(system, set, owner).intersection(&nested)
            }
            (Some(nested), None) => nested,
            (None, Some(system)) => self.of_system(system, set, owner),
            (None, None) => {
                let reason = format!("a part of the value set {} names no system", owner.url);
                Selection::unknown("", reason)
            }
        }
    }

    fn nested(&mut self, canonical: &'static str) -> Selection {
        let canonical = &*self.as_meant(Kind::ValueSet, canonical);
        if let Some(done) = self.done.get(canonical) {
            return done.clone();
        }
        let unknown =
            |fault: &str| Selection::unknown("", format!("the value set {canonical} {fault}"));
        let selection = match self.schema.find_value_set(canonical) {
            Ok(Some(it)) if self.skips(&it.origin, &it.url) => unknown("is not at hand"),
            Ok(Some(nested)) => {
                let is_open = |it: &&ValueSet| it.url == nested.url && it.version == nested.version;
                if self.open.iter().any(is_open) {
                    unknown("includes itself")
                } else if self.open.len() >= DEPTH {
                    unknown(&format!(
                        "is nested deeper than the limit of {DEPTH} levels"
                    ))
                } else {
                    self.value_set(leak::<Arc<_>>(nested))
                }
            }
            Ok(None) => unknown("is not at hand"),
            Err(error) => unknown(&format!("cannot be read ({})", error.cause())),
        };
        self.done.insert(canonical.into(), selection.clone());
        selection
    }

    /// What the value set that is being expanded means by `canonical`.
    fn as_meant<'a>(&self, kind: Kind, canonical: &'a str) -> Cow<'a, str> {
        match self.open.last() {
            Some(owner) => self.schema.as_meant_by(&owner.origin, kind, canonical),
            None => canonical.into(),
        }
    }

    fn of_system(
        &self,
        system: &'static str,
        set: &'static ConceptSet,
        owner: &ValueSet,
    ) -> Selection {
        if !set.concepts.is_empty() {
            let concepts = self
                .concepts(system, &set.version)
                .or_else(|_| self.concepts(system, &None));
            let concepts = concepts.ok();
            let listed = set.concepts.iter();
            return listed
                .map(|it| listed_member(concepts, system, &it.code, &it.display))
                .collect();
        }
        let concepts = match self.concepts(system, &set.version) {
            Ok(concepts) => concepts,
            Err(reason) => return Selection::unknown(system, reason),
        };
        let supplements = self.supplements(owner, system);
        let (mut passed, mut doubt): (Option<Vec<usize>>, _) = (None, None);
        for filter in &set.filters {
            match (filter::apply(filter, concepts, &supplements), &mut passed) {
                (Some(places), Some(passed)) => {
                    passed.retain(|it| places.binary_search(it).is_ok())
                }
                (Some(places), None) => passed = Some(places),
                (None, _) => {
                    let Filter {
                        property,
                        op,
                        value,
                    } = filter;
                    let reason = format!(
                        "the filter `{property} {op} {value}` on {system} cannot be applied"
                    );
                    doubt = Some(&*reason.leak());
                }
            }
        }
        let places = passed.unwrap_or_else(|| (0..concepts.all.len()).collect());
        let member = |place: usize| Member {
            doubt,
            ..concepts.member(concepts.all[place])
        };
        let selection = Selection::from_iter(places.into_iter().map(member));
        if concepts.is_complete() {
            return selection;
        }
        let reason = format!("not all the codes of {system} are at hand");
        selection.union(Selection::unknown(system, reason))
    }

    fn concepts(
        &self,
        system: &str,
        version: &Option<String>,
    ) -> Result<&'static Concepts, String> {
        let canonical = versioned(system, &version.clone().filter(|it| it != "*"));
        let meant = self.as_meant(Kind::CodeSystem, &canonical);
        let is_usable =
            |it: &Concepts| !it.all.is_empty() && !self.skips(&it.definition.origin, system);
        match self.schema.concepts(&meant) {
            Ok(Some(concepts)) if is_usable(concepts) => Ok(concepts),
            Ok(_) => Err(format!("the code system {canonical} is not at hand")),
            Err(error) => Err(format!(
                "the code system {canonical} cannot be read ({})",
                error.cause()
            )),
        }
    }

    /// Supplements add no codes, but may add the properties that a filter tests.
    fn supplements(&self, owner: &ValueSet, system: &str) -> Vec<&'static Concepts> {
        let found = owner
            .supplements
            .iter()
            .filter_map(|it| self.schema.concepts(it).ok()?);
        let supplemented =
            |it: &Concepts| it.definition.supplements.as_deref().map(without_version);
        found
            .filter(|it| supplemented(it) == Some(system))
            .collect()
    }

    fn given(&self, expansion: &'static Expansion) -> Selection {
        let runs = expansion.contains.chunk_by(|a, b| a.system == b.system);
        let members = runs.flat_map(|run| {
            let concepts = self.concepts(&run[0].system, &None).ok();
            run.iter().map(move |it| {
                let member = listed_member(concepts, &it.system, &it.code, &it.display);
                let status = if it.is_abstract {
                    CodeStatus::Abstract
                } else {
                    member.status
                };
                Member { status, ..member }
            })
        });
        members.filter(|member| !member.code.is_empty()).collect()
    }
}

fn whole_system(set: &ConceptSet) -> Option<&str> {
    let is_whole = set.concepts.is_empty() && set.filters.is_empty();
    set.system.as_deref().filter(|_| is_whole)
}

/// A code that a value set spells out. Its code system, if at hand, knows its status and its name.
fn listed_member(
    concepts: Option<&Concepts>,
    system: &'static str,
    code: &'static str,
    display: &'static Option<String>,
) -> Member {
    let listed = Member::new(system, code, display.as_deref());
    let defined = concepts.and_then(|it| Some(it.member(it.all[it.place(code)?])));
    match defined {
        Some(defined) if listed.display.is_empty() => defined,
        Some(defined) => Member {
            display: listed.display,
            ..defined
        },
        None => listed,
    }
}
