//! The faults that a profile takes over from its bases and from the profiles that it uses.

use std::collections::HashSet;

use fhir_profilegen_runtime::tables::{Catalog, Link, Structure};

use super::{Schema, address, elements, profile_links};
use crate::Warning;

impl Schema {
    /// The cardinalities that `structure` and its bases try to widen.
    pub fn widenings(&self, structure: &'static Structure) -> impl Iterator<Item = Warning> {
        let lineage = [structure].into_iter().chain(self.base_tables(structure));
        let widenings = lineage.flat_map(|it| &self.source_of(it).snapshot.widenings);
        widenings.map(|it| it.clone().with_note("the base's bound holds").into())
    }

    /// As [`widenings`](Self::widenings), with those of the profiles that it uses.
    pub fn widenings_in_reach(&self, structure: &'static Structure) -> Vec<Warning> {
        // Only a snapshot that is made here can have any, and compiling the rest would take time.
        let is_made_here = |it: &Structure| {
            let definition = self.definition(it);
            !definition.origin.is_built_in && definition.snapshot.is_empty()
        };
        let mut used = vec![structure];
        used.extend(links(structure, is_made_here).iter().filter_map(Link::get));
        used.retain(|it| is_made_here(it));
        let mut widenings = Vec::from_iter(used.into_iter().flat_map(|it| self.widenings(it)));
        widenings.sort();
        widenings.dedup();
        widenings
    }

    /// The URL of a profile that `structure` uses, and that is at hand but does not compile, and why.
    pub fn broken_in_reach(&self, structure: &'static Structure) -> Option<(&str, String)> {
        let links = links(structure, |it| !self.definition(it).origin.is_built_in);
        let mut unresolved = links.iter().filter(|it| it.get().is_none());
        unresolved.find_map(|it| Some((it.url, self.failure(it.url)?)))
    }
}

/// The links to the profiles that `start` uses, and to those that they use in turn.
fn links(
    start: &'static Structure,
    is_followed: impl Fn(&Structure) -> bool,
) -> Vec<Link<Structure>> {
    let (mut links, mut pending, mut seen) = (Vec::new(), vec![start], HashSet::new());
    while let Some(structure) = pending.pop() {
        if seen.insert(address(structure)) && is_followed(structure) {
            let allowed = elements(structure.root())
                .into_iter()
                .filter(|it| it.max > 0);
            for link in allowed.flat_map(profile_links).chain(structure.imposed) {
                pending.extend(link.get());
                links.push(*link);
            }
        }
    }
    links
}
