//! A profile's tables, and several profiles' tables seen as one.

use crate::Release;
use crate::tables::{Catalog, CodeSystem, StaticCatalog, Structure, ValueSet};

/// The tables of one generated profile.
///
/// Generated code keeps it in a `static`. For each `const`, rustc would walk every table that the
/// catalog reaches, and compile time would grow with the square of the number of profiles.
#[derive(Clone, Copy)]
pub struct Rules {
    pub(super) structure: &'static Structure,
    pub(super) catalog: &'static StaticCatalog,
}

impl Rules {
    /// A profile, and the catalog of the module that it was generated in.
    pub const fn new(structure: &'static Structure, catalog: &'static StaticCatalog) -> Self {
        Rules { structure, catalog }
    }

    /// The URL, with the version where the URL alone names another.
    pub(super) fn canonical(self) -> String {
        let Structure { url, version, .. } = *self.structure;
        match self.catalog.structure(url) {
            Some(preferred) if preferred.version != version => format!("{url}|{version}"),
            _ => url.into(),
        }
    }

    pub(crate) fn resource_type(self) -> &'static str {
        self.structure.type_name
    }
}

/// The catalogs of a profile and of those added to it, which other modules may have generated.
pub(super) struct Catalogs<'a> {
    pub own: Rules,
    pub added: &'a [Rules],
}

impl Catalogs<'_> {
    fn find<T>(&self, look_up: impl Fn(&StaticCatalog) -> Option<T>) -> Option<T> {
        let mut all = std::iter::once(&self.own).chain(self.added);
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
