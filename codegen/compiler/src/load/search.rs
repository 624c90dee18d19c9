//! Finds a profile by whatever a person calls it, and says what to do when one is not at hand.

use std::sync::Arc;

use fhir_profilegen_definitions::{Kind, Package};

use super::entry::Entry;
use super::library::packages_of;
use super::spelling::{Likeness, likeness};
use super::{Library, StructureDefinition, version};
use crate::{Error, Release};

const STRUCTURE: Kind = Kind::StructureDefinition;

/// What a StructureDefinition may be called.
struct Names<'a> {
    url: &'a str,
    name: &'a str,
    id: &'a str,
}

impl Names<'_> {
    fn has(&self, name: &str) -> bool {
        !name.is_empty() && [self.name, self.id].contains(&name)
    }
}

impl Library {
    /// The one profile with this URL, name or id. None or several is an error that says so.
    pub fn find_profile(
        &self,
        query: &str,
        release: Option<Release>,
    ) -> Result<Arc<StructureDefinition>, Error> {
        let releases = release.as_ref().map_or(Release::ALL, std::slice::from_ref);
        let mut found: Vec<_> = releases
            .iter()
            .flat_map(|release| self.called(query, *release))
            .collect();
        found.dedup_by(|a, b| Arc::ptr_eq(a, b));
        narrow(&mut found, |it| it.is_own);
        narrow(&mut found, |it| !it.origin.is_built_in);
        // A guide may name its profile `Patient` too. The bare name then means core's type.
        narrow(&mut found, |it| {
            it.url
                .strip_prefix("http://hl7.org/fhir/StructureDefinition/")
                == Some(query)
        });
        narrow(&mut found, |it| it.release == self.release());
        let absent = || {
            let advice =
                self.how_to_supply(release.or(self.release()).unwrap_or(Release::R4), query);
            let guess = match &self.resembling(query, releases)[..] {
                [] => String::new(),
                meant => format!("did you mean `{}`? If not, ", meant.join("` or `")),
            };
            Error::new(format!(
                "no profile with the URL, name or id {query} is at hand; {guess}{advice}"
            ))
        };
        match &found[..] {
            [] => Err(self
                .of_another_release(query, release)
                .unwrap_or_else(absent)),
            [entry] => entry.definition()?.structure().ok_or_else(absent),
            several => Err(ambiguous(query, several)),
        }
    }

    /// The error for a profile that is at hand, but not in the release that was named.
    fn of_another_release(&self, query: &str, named: Option<Release>) -> Option<Error> {
        let (named, own) = (named?, self.find_profile(query, None).ok()?.release);
        Some(Error::new(format!(
            "{query} is of FHIR {own}, but --fhir says {named} (in Rust, `.release(…)`)"
        )))
    }

    /// The few profiles that `query` most resembles, each by its id, or by its URL where the id
    /// would find another.
    fn resembling(&self, query: &str, releases: &[Release]) -> Vec<&str> {
        let (query, _) = version::split(query);
        let all: Vec<_> = releases.iter().flat_map(|it| self.names(*it)).collect();
        // Then only the version is wrong, and the advice lists those at hand.
        if all.iter().any(|it| it.url == query || it.has(query)) {
            return Vec::new();
        }
        let is_url = query.contains(':');
        let rank = |it: &Names| {
            let by_url = likeness(query, it.url);
            if is_url {
                // URLs of one publisher share most of their words, so shared words say nothing.
                return by_url
                    .filter(|it| *it != Likeness::Shortened)
                    .map(|it| (false, it));
            }
            let by_name = [it.name, it.id].map(|name| likeness(query, name));
            let by_name = by_name.into_iter().flatten().min();
            by_name
                .map(|it| (false, it))
                .or(by_url.map(|it| (true, it)))
        };
        let ranked: Vec<_> = all.iter().filter_map(|it| Some((rank(it)?, it))).collect();
        let best = ranked.iter().map(|it| it.0).min();
        let mut nearest: Vec<_> = ranked
            .iter()
            .filter(|it| Some(it.0) == best)
            .map(|it| it.1)
            .collect();
        nearest.sort_by_key(|it| (it.id.len(), it.url));
        nearest.dedup_by_key(|it| it.url);
        let mut meant = Vec::new();
        for names in nearest.into_iter().take(3) {
            let is_shared = all.iter().any(|it| it.url != names.url && it.has(names.id));
            meant.push(if is_url || is_shared || names.id.is_empty() {
                names.url
            } else {
                names.id
            });
        }
        meant
    }

    /// Whether the URL of a StructureDefinition at hand, in any release, starts with `prefix`.
    pub fn has_structure_under(&self, prefix: &str) -> bool {
        let mut all = Release::ALL.iter().flat_map(|it| self.names(*it));
        all.any(|names| names.url.starts_with(prefix))
    }

    /// Nothing is parsed.
    fn names(&self, release: Release) -> impl Iterator<Item = Names<'_>> {
        let supplied = self.supplied.values().flatten();
        let supplied = supplied
            .filter(move |it| it.kind == STRUCTURE && it.serves(release))
            .map(|it| Names {
                url: &it.url,
                name: &it.name,
                id: &it.id,
            });
        let built_in = packages_of(release)
            .flat_map(Package::entries)
            .filter(|it| it.kind == STRUCTURE)
            .map(|it| Names {
                url: it.url,
                name: it.name,
                id: it.id,
            });
        supplied.chain(built_in)
    }

    fn called(&self, query: &str, release: Release) -> Vec<Arc<Entry>> {
        if let Some(entry) = self.resolve(STRUCTURE, release, query) {
            return vec![entry];
        }
        let (name, _) = version::split(query);
        let called = self.names(release).filter(|it| it.has(name));
        let mut urls: Vec<&str> = called.map(|it| it.url).collect();
        urls.sort_unstable();
        urls.dedup();
        let with_version = |url| {
            self.resolve(
                STRUCTURE,
                release,
                &format!("{url}{}", &query[name.len()..]),
            )
        };
        urls.into_iter().filter_map(with_version).collect()
    }

    /// How to supply a definition that is not at hand, naming dependencies that are not installed.
    pub fn how_to_supply(&self, release: Release, canonical: &str) -> String {
        let (url, _) = version::split(canonical);
        let kinds = [STRUCTURE, Kind::ValueSet, Kind::CodeSystem];
        let others: Vec<_> = kinds
            .iter()
            .flat_map(|kind| self.versions(*kind, release, url))
            .collect();
        let mut advice = String::new();
        if !others.is_empty() {
            let versions = others
                .iter()
                .map(|it| it.version.as_deref().unwrap_or("none"));
            let mut versions = Vec::from_iter(versions);
            versions.dedup();
            advice += &format!("the versions at hand are: {}; ", versions.join(", "));
        } else if let Some(other) = self.releases_of(canonical).first() {
            advice += &format!("it is at hand for {other}, but not for {release}; ");
        }
        advice +=
            "supply its file, folder or package with `--definitions` (in Rust, `.definitions(…)`)";
        if !self.missing_packages.is_empty() {
            let packages = self.missing_packages.join(", ");
            advice += &format!(
                "; it may be in a dependency that is not installed in the FHIR package cache: {packages}"
            );
        }
        advice
    }

    /// `error`, with each missing dependency that it does not name yet, as any may be its cause.
    pub fn with_missing_packages(&self, error: Error) -> Error {
        let mut missing = Vec::from_iter(self.missing_packages.iter().map(String::as_str));
        missing.retain(|it| !error.cause().contains(it));
        match missing.is_empty() {
            true => error,
            false => error.with_note(&format!(
                "these dependencies are not at hand: {}",
                missing.join(", ")
            )),
        }
    }
}

/// Keeps those that are preferred, if any is.
fn narrow(found: &mut Vec<Arc<Entry>>, is_preferred: impl Fn(&Entry) -> bool) {
    if found.iter().any(|it| is_preferred(it)) {
        found.retain(|it| is_preferred(it));
    }
}

fn ambiguous(query: &str, found: &[Arc<Entry>]) -> Error {
    if found.iter().all(|it| it.url == found[0].url) {
        let releases: Vec<String> = found
            .iter()
            .filter_map(|it| it.release)
            .map(|it| it.to_string())
            .collect();
        return Error::new(format!(
            "{query} is defined in {}: name the release with `--fhir stu3|r4|r5` (in Rust, `.release(…)`)",
            releases.join(", ")
        ));
    }
    let mut urls: Vec<&str> = found.iter().map(|it| it.url.as_str()).collect();
    urls.sort_unstable();
    urls.dedup();
    Error::new(format!(
        "several profiles are called {query}; give one of their URLs: {}",
        urls.join(", ")
    ))
}
