//! Chooses among the definitions of one URL.

use std::sync::Arc;

use super::entry::Entry;
use super::package_graph::PackageGraph;
use super::{Home, Origin, version};
use crate::Release;

/// How strong a definition's claim to its URL is, the strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Own,
    /// In a package that is this many dependencies away.
    Dependency(usize),
    BuiltIn,
    /// It may add to what is built in, and never replaces any of it.
    Fallback,
    /// It is for a release that is not supported.
    Unusable,
}

pub(super) struct Precedence<'a> {
    pub packages: &'a PackageGraph,
    pub release: Release,
}

impl Precedence<'_> {
    /// Puts the preferred first. Equals keep their order.
    pub fn sort(&self, entries: &mut [Arc<Entry>]) {
        entries.sort_by_key(|it| self.standing(it));
    }

    /// What `canonical` means among the `sorted` definitions of its URL, when `referrer` says it.
    pub fn choose(
        &self,
        sorted: &[Arc<Entry>],
        canonical: &str,
        referrer: Option<&Origin>,
    ) -> Option<Arc<Entry>> {
        let fit = |entry: &Entry| self.fit(canonical, entry.version_text());
        let mut suitable = Vec::from_iter(sorted.iter().filter(|it| fit(it).is_some()));
        if suitable.len() > 1 {
            if let Some(referrer) = referrer {
                self.sort_for(referrer, &mut suitable);
            }
            suitable.sort_by_key(|it| fit(it));
        }
        let chosen = first_with_content(&suitable)?;
        // Tables are shared by `url|version`, so that must name one definition whoever says it.
        let copies = sorted.iter().filter(|it| it.version == chosen.version);
        first_with_content(&Vec::from_iter(copies)).cloned()
    }

    fn standing(&self, entry: &Entry) -> Standing {
        let Precedence { packages, release } = *self;
        let home = entry.origin.home;
        if entry.defect.is_some() {
            Standing::Unusable
        } else if !entry.is_loose && packages.is_for_another_release(home, release) {
            Standing::Fallback
        } else if entry.is_own {
            Standing::Own
        } else if packages.is_copy_of_built_in(home) {
            Standing::Fallback
        } else {
            match (packages.depth(home), entry.origin.is_built_in) {
                (Some(depth), _) => Standing::Dependency(depth),
                (None, true) => Standing::BuiltIn,
                // A definition that a loose file contains is as near as can be.
                (None, false) if home == Home::None => Standing::Dependency(0),
                (None, false) => Standing::Dependency(usize::MAX),
            }
        }
    }

    /// How well a version fits a canonical, where lower is better; `None` when it does not.
    fn fit(&self, canonical: &str, version: &str) -> Option<u8> {
        let (url, Some(wanted)) = version::split(canonical) else {
            return Some(0);
        };
        if version == wanted {
            return Some(0);
        }
        if version::matches(wanted, version) {
            return Some(1 + u8::from(version::is_prerelease(version)));
        }
        // A technical correction of core, such as 4.0.1, takes the place of the version it corrects.
        let is_corrected = url.starts_with("http://hl7.org/fhir/")
            && Release::from_version(wanted) == Some(self.release)
            && version == self.release.version();
        is_corrected.then_some(3)
    }

    /// Moves forward what the referrer's own package holds, and then what it depends on.
    fn sort_for(&self, referrer: &Origin, entries: &mut [&Arc<Entry>]) {
        const FAR: usize = usize::MAX;
        match referrer.home {
            Home::None => {}
            Home::Supplied(_) => {
                let distances = self.packages.distances_from(vec![referrer.home]);
                entries.sort_by_key(|it| match distances.get(&it.origin.home) {
                    _ if self.standing(it) >= Standing::Fallback => FAR,
                    Some(0) => 0,
                    // The user's own files are there to replace a dependency's.
                    _ if it.is_loose => 1,
                    Some(distance) => 1 + distance,
                    None => FAR,
                });
            }
            // What is built in means the same whatever is installed, unless the user replaces it.
            Home::BuiltIn { .. } => entries.sort_by_key(|it| {
                let is_other_version = !it.is_loose && it.origin.package == referrer.package;
                match self.standing(it) {
                    Standing::Own if !is_other_version => 0,
                    _ if it.origin.home == referrer.home => 1,
                    _ if it.origin.is_built_in => 2,
                    _ => FAR,
                }
            }),
        }
    }
}

/// A placeholder is taken only when there is nothing else. A sole entry is not parsed to tell.
fn first_with_content<'a>(entries: &[&'a Arc<Entry>]) -> Option<&'a Arc<Entry>> {
    let has_content = |it: &&&Arc<Entry>| entries.len() == 1 || !it.is_placeholder();
    entries
        .iter()
        .find(has_content)
        .or(entries.first())
        .copied()
}
