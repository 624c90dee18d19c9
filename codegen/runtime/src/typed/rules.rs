//! A profile's tables, and several profiles' tables seen as one.

use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::json::Node;
use crate::tables::{Catalog, CodeSystem, StaticCatalog, Structure, ValueSet};
use crate::{Release, Report, engine};

/// The tables of one generated profile.
///
/// Generated code keeps it in a `static`. For each `const`, rustc would walk every table that the
/// catalog reaches, and compile time would grow with the square of the number of profiles.
#[derive(Clone, Copy)]
pub struct Rules {
    pub(super) structure: &'static Structure,
    pub(super) catalog: &'static StaticCatalog,
}

// Tables hold closures that load what they link to, once. A panic there leaves the link unloaded.
impl RefUnwindSafe for Rules {}
impl UnwindSafe for Rules {}

impl Rules {
    /// A profile, and the catalog of the module that it was generated in.
    pub const fn new(structure: &'static Structure, catalog: &'static StaticCatalog) -> Self {
        Rules { structure, catalog }
    }

    /// For tests: the report of the walk alone, which `build()` must agree with.
    pub fn validate_without_plans(self, resource: Node) -> Report {
        engine::validate_without_plans(resource, self.catalog, &[self.structure])
    }

    /// The URL, with the version where the URL alone names another.
    pub(super) fn canonical(self) -> String {
        let Structure { url, version, .. } = *self.structure;
        match self.catalog.structure(url) {
            Some(preferred) if preferred.version != version => format!("{url}|{version}"),
            _ => url.into(),
        }
    }

    /// Whether it is the core definition of its resource type, and no profile of that.
    pub(super) fn is_core(self) -> bool {
        let core = self.catalog.resource(self.resource_type());
        core.is_some_and(|core| std::ptr::eq(core, self.structure))
    }

    pub(super) fn resource_type(self) -> &'static str {
        self.structure.type_name
    }
}

/// The profiles that a resource has to do with besides its type's own. Other modules may have
/// generated them.
#[derive(Clone, Default)]
pub(super) struct OtherProfiles {
    /// Those that `build()` claims and checks.
    pub added: Vec<Rules>,
    /// Those of the types that it was converted from. They are checked as long as it claims them.
    pub known: Vec<Rules>,
}

impl OtherProfiles {
    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.known.is_empty()
    }

    /// What remains for the type that a resource of the profile `own` converts to.
    pub fn after_conversion(self, own: Rules) -> Self {
        let mut known = self.known;
        for rules in self.added.into_iter().chain([own]) {
            if !known
                .iter()
                .any(|it| std::ptr::eq(it.catalog, rules.catalog))
            {
                known.push(rules);
            }
        }
        let added = Vec::new();
        OtherProfiles { added, known }
    }
}

/// The catalogs of a profile and of the others, as one.
pub(super) struct Catalogs<'a> {
    pub own: Rules,
    pub others: &'a OtherProfiles,
}

impl Catalogs<'_> {
    fn find<T>(&self, look_up: impl Fn(&StaticCatalog) -> Option<T>) -> Option<T> {
        let OtherProfiles { added, known } = self.others;
        let mut all = std::iter::once(&self.own).chain(added).chain(known);
        all.find_map(|rules| look_up(rules.catalog))
    }
}

impl Catalog for Catalogs<'_> {
    fn release(&self) -> Release {
        self.own.catalog.release()
    }

    fn structure(&self, canonical: &str) -> Option<&'static Structure> {
        self.find(|catalog| catalog.structure(canonical))
    }

    fn resource(&self, type_name: &str) -> Option<&'static Structure> {
        self.find(|catalog| catalog.resource(type_name))
    }

    fn is_resource_type(&self, type_name: &str) -> bool {
        self.own.catalog.is_resource_type(type_name)
    }

    fn value_set(&self, canonical: &str) -> Option<&'static ValueSet> {
        self.find(|catalog| catalog.value_set(canonical))
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSystem> {
        self.find(|catalog| catalog.code_system(url))
    }
}
