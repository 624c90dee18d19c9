//! The tables that an instance names by URL: its profiles, extensions, resources and code systems.

use std::num::NonZeroUsize;
use std::ptr::NonNull;
use std::sync::OnceLock;

use super::system_index::SystemIndex;
use super::{CodeSystem, Codes, Hook, Structure, ValueSet};
use crate::Release;
use crate::json::same;

/// The definitions at hand, for one release.
pub trait Catalog: Sync {
    fn release(&self) -> Release;

    /// The structure that `url` or `url|version` names.
    fn structure(&self, canonical: &str) -> Option<&'static Structure>;

    /// The core definition of a resource type.
    fn resource(&self, type_name: &str) -> Option<&'static Structure>;

    /// Whether the release has this resource type, even if there is no table for it.
    fn is_resource_type(&self, type_name: &str) -> bool;

    fn value_set(&self, canonical: &str) -> Option<&'static ValueSet>;

    fn code_system(&self, url: &str) -> Option<&'static CodeSystem>;

    /// Why there is no table for a structure or value set whose definition is at hand.
    fn failure(&self, _canonical: &str) -> Option<String> {
        None
    }

    /// A number that no other catalog ever has, for one that is never freed. The engine then
    /// remembers what it has looked up.
    fn identity(&self) -> Option<NonZeroUsize> {
        None
    }

    /// Who to ask about the codes and references that the tables cannot answer for.
    fn hook(&self) -> Option<&dyn Hook> {
        None
    }
}

/// The catalog of generated code. What it lacks is looked up in its parent.
///
/// Each list is sorted by the [`catalog_order`] of its URLs. Among the versions of one URL, the one
/// that the bare URL names comes first.
#[derive(Debug)]
#[non_exhaustive]
pub struct StaticCatalog {
    pub release: Release,
    pub parent: Option<&'static StaticCatalog>,
    pub structures: &'static [&'static Structure],
    /// The core definitions of resource types among `structures`, in any order.
    pub resources: &'static [&'static Structure],
    /// The name of every resource type of the release that an instance can have.
    pub resource_types: Option<&'static Codes>,
    pub value_sets: &'static [&'static ValueSet],
    pub code_systems: &'static [&'static CodeSystem],
    /// Its code systems and its ancestors', made on first use.
    system_index: OnceLock<SystemIndex>,
}

/// The sort key of a URL. Length comes first, since that is what a search halves by.
pub fn catalog_order(url: &str) -> (usize, &str) {
    (url.len(), url)
}

impl StaticCatalog {
    pub const fn new(release: Release) -> Self {
        StaticCatalog {
            release,
            parent: None,
            structures: &[],
            resources: &[],
            resource_types: None,
            value_sets: &[],
            code_systems: &[],
            system_index: OnceLock::new(),
        }
    }

    pub(super) fn lineage(&self) -> impl Iterator<Item = &StaticCatalog> {
        std::iter::successors(Some(self), |it| it.parent)
    }
}

setters!(StaticCatalog {
    parent: Option<&'static StaticCatalog>,
    structures: &'static [&'static Structure],
    resources: &'static [&'static Structure],
    resource_types: Option<&'static Codes>,
    value_sets: &'static [&'static ValueSet],
    code_systems: &'static [&'static CodeSystem],
});

impl Catalog for StaticCatalog {
    fn release(&self) -> Release {
        self.release
    }

    fn identity(&self) -> Option<NonZeroUsize> {
        Some(NonNull::from(self).addr())
    }

    fn structure(&self, canonical: &str) -> Option<&'static Structure> {
        find(self.structures, canonical, |it| (it.url, it.version))
            .or_else(|| self.parent?.structure(canonical))
    }

    fn resource(&self, type_name: &str) -> Option<&'static Structure> {
        let own = self.resources.iter().find(|it| it.type_name == type_name);
        own.copied().or_else(|| self.parent?.resource(type_name))
    }

    fn is_resource_type(&self, type_name: &str) -> bool {
        match self.resource_types {
            Some(names) => names.find(type_name).is_some(),
            None => self.parent.is_some_and(|it| it.is_resource_type(type_name)),
        }
    }

    fn value_set(&self, canonical: &str) -> Option<&'static ValueSet> {
        find(self.value_sets, canonical, |it| (it.url, it.version))
            .or_else(|| self.parent?.value_set(canonical))
    }

    fn code_system(&self, url: &str) -> Option<&'static CodeSystem> {
        let index = self.system_index.get_or_init(|| {
            let systems = self.lineage().flat_map(|it| it.code_systems);
            SystemIndex::of(&Vec::from_iter(systems.copied()))
        });
        index.find(url).or_else(|| {
            url.contains('|').then_some(())?;
            (self.lineage()).find_map(|it| find(it.code_systems, url, |it| (it.url, it.version)))
        })
    }
}

/// The table that `canonical` names. `url|1.6` names version 1.6, or failing that one like 1.6.4.
fn find<'a, T>(
    tables: &[&'static T],
    canonical: &'a str,
    url_and_version: fn(&T) -> (&str, &str),
) -> Option<&'static T> {
    let versions_of = |url: &'a str| {
        // Few URLs have the same length, so comparing those beats comparing at each halving.
        let length = move |table: &T| url_and_version(table).0.len();
        let first = tables.partition_point(|table| length(table) < url.len());
        let alike = tables[first..]
            .iter()
            .copied()
            .take_while(move |table| length(table) == url.len());
        alike.filter(move |table| same(url_and_version(table).0.as_bytes(), url.as_bytes()))
    };
    versions_of(canonical).next().or_else(|| {
        let (url, wanted) = canonical.split_once('|')?;
        let rest = |table: &'static T| url_and_version(table).1.strip_prefix(wanted);
        let exact = versions_of(url).find(|table| rest(table) == Some(""));
        exact.or_else(|| {
            versions_of(url).find(|table| rest(table).is_some_and(|rest| rest.starts_with('.')))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    static NEW: ValueSet = ValueSet::new("urn:b", &[]).version("2.0.0");
    static OLD: ValueSet = ValueSet::new("urn:b", &[]).version("1.6.4");
    static LONG: ValueSet = ValueSet::new("urn:aa", &[]).version("3");
    static INHERITED: ValueSet = ValueSet::new("urn:c", &[]).version("4");
    static PARENT: StaticCatalog = StaticCatalog::new(Release::R4).value_sets(&[&INHERITED]);
    static CATALOG: StaticCatalog = StaticCatalog::new(Release::R4)
        .parent(Some(&PARENT))
        .value_sets(&[&NEW, &OLD, &LONG]);

    #[test]
    fn resolves_canonicals_by_version_and_through_the_parent() {
        for (canonical, version) in [
            ("urn:b", Some("2.0.0")),
            ("urn:b|1.6.4", Some("1.6.4")),
            ("urn:b|1.6", Some("1.6.4")),
            ("urn:b|1.6.", None),
            ("urn:b|3", None),
            ("urn:aa", Some("3")),
            ("urn:c", Some("4")),
            ("urn:d", None),
        ] {
            let found = CATALOG.value_set(canonical).map(|it| it.version);
            assert_eq!(found, version, "{canonical}");
        }
    }
}
