//! Turns snapshots and value sets into the runtime's tables.
//!
//! A snapshot becomes a `tree`, which `complete` and `inherit` fill in so that every node holds all
//! of its rules. `structure`, `element` and `slicing` lower that tree to tables. Links between
//! tables are deferred, so only what an instance or the emitter reaches is ever compiled.

mod binding;
mod cache;
mod catalog;
mod complete;
mod core_rules;
mod discriminator;
mod element;
mod faults;
mod inherit;
mod lineage;
mod literal;
mod lookup;
mod reach;
mod restriction;
mod rule_extensions;
mod slicing;
mod structure;
mod terminology;
mod tree;
mod warnings;

#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use fhir_profilegen_definitions::{Package, packages};
use fhir_profilegen_runtime::tables::{
    CodeSystem, Codes, Element, Expression, Invariant, Link, Structure, ValueSet,
};

use self::cache::Cache;
pub use self::lineage::is_copied_from;
pub use self::reach::{elements, profile_links};
pub use self::terminology::Concept;
use self::terminology::{Concepts, Expanded};
use self::tree::Tree;
use crate::load::{ElementDefinition, Library, Origin, StructureDefinition, without_version};
use crate::snapshot::Snapshots;
use crate::{Error, NameCache, Release};

/// What the URL of a core type starts with.
pub const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

/// The tables of one release of a library. Each is built once, on first use, and never freed.
pub struct Schema {
    /// Deferred links outlive any borrow, and `Catalog` lends only `&self`.
    this: OnceLock<&'static Schema>,
    release: Release,
    snapshots: Snapshots,

    // Keyed by a definition's own `url|version`.
    trees: Cache<String, Result<&'static Tree, Error>>,
    structures: Cache<String, Result<&'static Structure, Error>>,
    value_sets: Cache<String, &'static ValueSet>,
    concepts: Cache<String, &'static Concepts>,

    /// Elements of profiles that serve as profiles themselves, by the address of their node.
    parts: Cache<usize, Option<&'static Structure>>,

    // Keyed by content, so that equal tables are one.
    links: Cache<String, Link<Structure>>,
    expressions: Cache<String, &'static Expression>,
    invariants: Cache<(String, String, Option<String>, bool), &'static Invariant>,
    codes: Cache<(String, bool), &'static Codes>,

    // What each table was made from, keyed by its address.
    structure_sources: Cache<usize, &'static Tree>,
    element_sources: Cache<usize, &'static ElementDefinition>,
    value_set_sources: Cache<usize, &'static Expanded>,

    // The catalog's answers, keyed by what an instance wrote.
    named_structures: NameCache<&'static Structure>,
    named_resources: NameCache<&'static Structure>,
    named_value_sets: NameCache<&'static ValueSet>,
    named_code_systems: NameCache<&'static CodeSystem>,
    named_failures: NameCache<String>,
    resource_types: OnceLock<&'static Codes>,
    code_system_urls: OnceLock<Vec<&'static str>>,
}

impl Schema {
    /// Nothing is compiled until it is asked for.
    pub fn new(library: Arc<Library>, release: Release) -> &'static Schema {
        let schema = leak(Schema {
            this: OnceLock::new(),
            release,
            snapshots: Snapshots::new(library),
            trees: Cache::default(),
            structures: Cache::default(),
            value_sets: Cache::default(),
            concepts: Cache::default(),
            parts: Cache::default(),
            links: Cache::default(),
            expressions: Cache::default(),
            invariants: Cache::default(),
            codes: Cache::default(),
            structure_sources: Cache::default(),
            element_sources: Cache::default(),
            value_set_sources: Cache::default(),
            named_structures: NameCache::default(),
            named_resources: NameCache::default(),
            named_value_sets: NameCache::default(),
            named_code_systems: NameCache::default(),
            named_failures: NameCache::default(),
            resource_types: OnceLock::new(),
            code_system_urls: OnceLock::new(),
        });
        schema.this.get_or_init(|| schema)
    }

    /// The release whose definitions it compiles.
    pub fn release(&self) -> Release {
        self.release
    }

    /// The definitions that it draws on.
    pub fn library(&self) -> &Arc<Library> {
        self.snapshots.library()
    }

    /// The URL of every code system at hand, in order.
    pub(crate) fn code_system_urls(&'static self) -> &'static [&'static str] {
        (self.code_system_urls).get_or_init(|| self.library().code_system_urls(self.release))
    }

    /// The snapshots that it draws on.
    pub fn snapshots(&self) -> &Snapshots {
        &self.snapshots
    }

    /// The table of the structure that `canonical` names. A definition has one table, however it
    /// is named, so tables can be compared by address.
    pub fn compile(&self, canonical: &str) -> Result<&'static Structure, Error> {
        self.structure_of(self.tree(canonical)?)
    }

    /// The table of a core type, such as `Coding` or `Patient`.
    pub fn compile_type(&self, code: &str) -> Result<&'static Structure, Error> {
        self.compile(&type_url(code))
    }

    /// What `structure` was compiled from.
    ///
    /// # Panics
    ///
    /// If the table is not this schema's.
    pub fn definition(&self, structure: &Structure) -> Arc<StructureDefinition> {
        self.source_of(structure).snapshot.definition.clone()
    }

    /// What `element` was compiled from, with the rules that it inherits as part of a slice.
    ///
    /// # Panics
    ///
    /// If the table is not this schema's.
    pub fn element_definition(&self, element: &Element) -> &'static ElementDefinition {
        let source = self.element_sources.get(&address(element));
        source.expect("the element is one of this schema's")
    }

    /// Whether this is a built-in definition that generated types take no account of. Types were
    /// promised before it was built in, so it may change what is checked but not what is generated.
    pub fn is_only_for_validation(&self, origin: &Origin, url: &str) -> bool {
        let is_in = |core: &Package| {
            core.fhir_version() == self.release.version() && core.is_only_for_validation(url)
        };
        origin.is_built_in && packages().iter().any(is_in)
    }

    /// The profile that `link` names, if generated types may follow it.
    pub fn profile_for_types(&self, link: &Link<Structure>) -> Option<&'static Structure> {
        let profile = link.get()?;
        (!self.is_only_for_validation(&self.definition(profile).origin, profile.url))
            .then_some(profile)
    }

    fn source_of(&self, structure: &Structure) -> &'static Tree {
        let source = self.structure_sources.get(&address(structure));
        source.expect("the structure is one of this schema's")
    }

    fn this(&self) -> &'static Schema {
        self.this.get().expect("`new` sets it")
    }

    /// The error for a definition that the library lacks.
    fn not_at_hand(&self, canonical: &str) -> Error {
        let advice = self.library().how_to_supply(self.release, canonical);
        Error::new(format!("{canonical} is not at hand; {advice}"))
    }
}

/// The URL of the definition of a type code. The code of a logical type is its URL.
fn type_url(code: &str) -> String {
    match code.contains(':') {
        true => code.to_owned(),
        false => format!("{CORE}{code}"),
    }
}

/// What identifies a table, since equal tables may stand for different elements.
pub fn address<T>(table: &T) -> usize {
    std::ptr::from_ref(table).addr()
}

fn leak<T>(table: T) -> &'static T {
    Box::leak(Box::new(table))
}

fn leak_all<T>(tables: impl IntoIterator<Item = T>) -> &'static [T] {
    Box::leak(tables.into_iter().collect())
}
