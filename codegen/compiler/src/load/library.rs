//! The user's definitions, over the built-in ones.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use fhir_profilegen_definitions::{Kind, Package, packages};
use fhir_profilegen_runtime::json::Node;

use super::entry::{Definition, Entry};
use super::package_graph::PackageGraph;
use super::precedence::Precedence;
use super::sources::{Found, PackageCache, Source};
use super::{
    CodeSystem, Json, Origin, StructureDefinition, StructureKind, ValueSet, cross_version, read,
    release, version,
};
use crate::{Error, Release, Warning};

type Key = (Kind, Release, String);

/// The built-in definitions of each URL that has been asked for. All libraries share them, so each
/// is parsed once in a process.
static BUILT_IN: LazyLock<Mutex<HashMap<Key, Vec<Arc<Entry>>>>> = LazyLock::new(Mutex::default);

/// Every definition at hand, for all releases.
///
/// Where several define a URL, `precedence` chooses.
#[derive(Default)]
pub struct Library {
    /// The user's definitions and their dependencies', for each URL the latest first.
    pub(super) supplied: BTreeMap<String, Vec<Arc<Entry>>>,
    /// The cross-version extensions that have been asked for.
    cross_version: Mutex<HashMap<(Release, String), Arc<StructureDefinition>>>,
    packages: PackageGraph,
    release: Option<Release>,
    pub(super) missing_packages: Vec<String>,
    paths: Vec<PathBuf>,
    warnings: Vec<Warning>,
}

impl Library {
    /// Core and the guides alone.
    pub fn built_in() -> Library {
        Library::default()
    }

    /// As [`load_with_cache`](Self::load_with_cache), with no package cache.
    pub fn load(sources: &[Source], release: Option<Release>) -> Result<Library, Error> {
        Library::load_with_cache(sources, release, &PackageCache::Off)
    }

    /// Reads `sources`, of which the later prevail. A `release` overrides what their definitions state.
    pub fn load_with_cache(
        sources: &[Source],
        release: Option<Release>,
        cache: &PackageCache,
    ) -> Result<Library, Error> {
        let mut found = Found::in_sources(sources, release, cache.folder()?)?;
        release::infer(&mut found.entries);
        let own = found
            .entries
            .iter()
            .filter(|it| it.is_own && it.defect.is_none());
        let mut library = Library {
            release: release.or_else(|| release::only(own.filter_map(|it| it.release))),
            packages: found.package_graph(),
            missing_packages: found.missing_packages,
            paths: found.paths,
            warnings: found.warnings,
            ..Library::default()
        };
        let mut by_url = BTreeMap::<String, Vec<Entry>>::new();
        for entry in found.entries {
            let earlier = by_url.entry(entry.url.clone()).or_default();
            if entry.is_own {
                library.admit_own(&entry, earlier)?;
            }
            earlier.push(entry);
        }
        for (url, mut entries) in by_url {
            entries.sort_by(|a, b| {
                let latest_first = version::compare(b.version_text(), a.version_text());
                latest_first.then(a.is_replaced.cmp(&b.is_replaced))
            });
            let entries = entries.into_iter().map(Arc::new).collect();
            library.supplied.insert(url, entries);
        }
        Ok(library)
    }

    /// Parses one of the user's own definitions, and lets it replace an `earlier` one of its version.
    fn admit_own(&mut self, entry: &Entry, earlier: &mut [Entry]) -> Result<(), Error> {
        match (!entry.origin.is_built_in).then(|| entry.definition()) {
            Some(Err(error)) if entry.is_loose => return Err(error),
            Some(Err(error)) => self.warnings.push(error.into()),
            _ => {}
        }
        let is_twin = |it: &&mut Entry| {
            (it.kind, it.release, &it.version) == (entry.kind, entry.release, &entry.version)
        };
        let mut standing = earlier.iter_mut().filter(|it| it.is_own && !it.is_replaced);
        let Some(twin) = standing.find(is_twin) else {
            return Ok(());
        };
        twin.is_replaced = true;
        let is_hidden = !entry.is_placeholder() || twin.is_placeholder();
        if twin.is_loose && entry.is_loose && is_hidden && !twin.has_content_of(entry) {
            let (file, url) = (twin.origin.file.display(), &entry.url);
            let warning = Warning::new(format!("it replaces {file}, which defines {url} too"));
            self.warnings.push(warning.in_file(&entry.origin.file));
        }
        Ok(())
    }

    /// Whether this library, and whatever was compiled from it, gives the answers that `fresh`
    /// would. Definitions are compared by their content and the names of their files.
    pub fn can_stand_for(&self, fresh: &Library) -> bool {
        // Without `..`, so that a new field cannot be forgotten here.
        let Library {
            supplied,
            packages,
            release,
            missing_packages,
            cross_version: _,
            paths: _,
            warnings: _,
        } = fresh;
        let (own, fresh) = (
            self.supplied.values().flatten(),
            supplied.values().flatten(),
        );
        (&self.release, &self.missing_packages) == (release, missing_packages)
            && self.packages == *packages
            && own.clone().count() == fresh.clone().count()
            && own.zip(fresh).all(|(own, fresh)| own.can_stand_for(fresh))
    }

    /// The release that was given, or else the one that all the user's own definitions share.
    pub fn release(&self) -> Option<Release> {
        self.release
    }

    pub fn structure(
        &self,
        release: Release,
        canonical: &str,
    ) -> Result<Option<Arc<StructureDefinition>>, Error> {
        self.structure_meant_by(None, release, canonical)
    }

    /// What `referrer` means by `canonical`: it looks first in its own package, and then in that
    /// package's dependencies.
    pub fn structure_for(
        &self,
        referrer: &StructureDefinition,
        canonical: &str,
    ) -> Result<Option<Arc<StructureDefinition>>, Error> {
        self.structure_meant_by(Some(&referrer.origin), referrer.release, canonical)
    }

    fn structure_meant_by(
        &self,
        referrer: Option<&Origin>,
        release: Release,
        canonical: &str,
    ) -> Result<Option<Arc<StructureDefinition>>, Error> {
        let entry = self.resolve_for(referrer, Kind::StructureDefinition, release, canonical);
        let definition = entry.map(|entry| entry.definition()).transpose()?;
        let found = definition.and_then(Definition::structure);
        Ok(found.or_else(|| self.cross_version(release, version::without_version(canonical))))
    }

    fn cross_version(&self, release: Release, url: &str) -> Option<Arc<StructureDefinition>> {
        let defined = || {
            self.cross_version
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let key = (release, url.to_owned());
        if let Some(known) = defined().get(&key) {
            return Some(known.clone());
        }
        let core = |release, code: &str| self.type_definition(release, code).ok()?;
        let definition = cross_version::define(core, release, url)?;
        Some(defined().entry(key).or_insert(definition.into()).clone())
    }

    /// The definition of a type code, such as `Coding` or `Patient`.
    pub fn type_definition(
        &self,
        release: Release,
        code: &str,
    ) -> Result<Option<Arc<StructureDefinition>>, Error> {
        match code.contains(':') {
            true => self.structure(release, code),
            false => self.structure(
                release,
                &format!("http://hl7.org/fhir/StructureDefinition/{code}"),
            ),
        }
    }

    /// What a definition describes. Published profiles misstate their `kind`, so that of their
    /// type counts. A logical model is one whatever type it names.
    pub fn kind_of(&self, definition: &StructureDefinition) -> StructureKind {
        if definition.kind == StructureKind::Logical && !definition.is_constraint {
            return StructureKind::Logical;
        }
        let of_type = self.type_definition(definition.release, &definition.type_name);
        of_type.ok().flatten().map_or(definition.kind, |it| it.kind)
    }

    /// `canonical`, with the version that `referrer` means where it would otherwise name another.
    pub fn as_meant_by<'a>(
        &self,
        referrer: &Origin,
        kind: Kind,
        release: Release,
        canonical: &'a str,
    ) -> Cow<'a, str> {
        let entries = self.versions(kind, release, version::without_version(canonical));
        let choose = |referrer| {
            self.precedence(release)
                .choose(&entries, canonical, referrer)
        };
        match choose(Some(referrer)).zip(choose(None)) {
            Some((meant, usual)) if meant.version != usual.version => {
                format!("{}|{}", meant.url, meant.version_text()).into()
            }
            _ => canonical.into(),
        }
    }

    /// Whether the URL of a StructureDefinition alone leaves open which version is meant.
    pub fn has_several_versions(&self, release: Release, url: &str) -> bool {
        let entries = self.versions(Kind::StructureDefinition, release, url);
        entries.iter().any(|it| it.version != entries[0].version)
    }

    pub fn value_set(
        &self,
        release: Release,
        canonical: &str,
    ) -> Result<Option<Arc<ValueSet>>, Error> {
        let definition = self.definition(Kind::ValueSet, release, canonical)?;
        Ok(definition.and_then(Definition::value_set))
    }

    pub fn code_system(
        &self,
        release: Release,
        canonical: &str,
    ) -> Result<Option<Arc<CodeSystem>>, Error> {
        let definition = self.definition(Kind::CodeSystem, release, canonical)?;
        Ok(definition.and_then(Definition::code_system))
    }

    /// The releases in which `canonical` names a StructureDefinition. Nothing is parsed.
    pub fn releases_of(&self, canonical: &str) -> Vec<Release> {
        let has_it = |release: &Release| {
            self.resolve(Kind::StructureDefinition, *release, canonical)
                .is_some()
        };
        Release::ALL.iter().copied().filter(has_it).collect()
    }

    /// The StructureDefinitions in the sources, not in their dependencies, by URL and version.
    pub fn own_structures(&self) -> Vec<Arc<StructureDefinition>> {
        self.own(Kind::StructureDefinition)
            .filter_map(Definition::structure)
            .collect()
    }

    pub fn own_value_sets(&self) -> Vec<Arc<ValueSet>> {
        self.own(Kind::ValueSet)
            .filter_map(Definition::value_set)
            .collect()
    }

    pub fn own_code_systems(&self) -> Vec<Arc<CodeSystem>> {
        self.own(Kind::CodeSystem)
            .filter_map(Definition::code_system)
            .collect()
    }

    /// The URLs of every code system at hand, sorted. Nothing is parsed.
    pub fn code_system_urls(&self, release: Release) -> Vec<&str> {
        let supplied = self
            .supplied
            .values()
            .flatten()
            .filter(|it| it.serves(release));
        let built_in = packages_of(release)
            .flat_map(Package::entries)
            .map(|it| (it.kind, it.url));
        let all = supplied
            .map(|it| (it.kind, it.url.as_str()))
            .chain(built_in);
        let mut urls: Vec<&str> = all
            .filter(|(kind, _)| *kind == Kind::CodeSystem)
            .map(|(_, url)| url)
            .collect();
        urls.sort_unstable();
        urls.dedup();
        urls
    }

    /// The files and folders whose change could change the library.
    pub fn paths_read(&self) -> &[PathBuf] {
        &self.paths
    }

    /// What was passed over while loading, and why.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The whole JSON that a definition was read from.
    pub(crate) fn json_of(&self, definition: &StructureDefinition) -> Result<Json, Error> {
        self.inspect(definition, read::json)
    }

    /// As [`json_of`](Self::json_of), without a copy.
    pub(crate) fn inspect<T>(
        &self,
        definition: &StructureDefinition,
        look: impl Fn(Node) -> T,
    ) -> Result<T, Error> {
        let missing = || Error::new("it is not in this library").in_file(&definition.origin.file);
        let entry = self.entry_of(definition).ok_or_else(missing)?;
        entry.read(|node| Ok(look(node)))
    }

    fn entry_of(&self, definition: &StructureDefinition) -> Option<Arc<Entry>> {
        let mut entries = self
            .versions(
                Kind::StructureDefinition,
                definition.release,
                &definition.url,
            )
            .into_iter();
        entries.find(|it| it.origin == definition.origin && it.version == definition.version)
    }

    fn own(&self, kind: Kind) -> impl Iterator<Item = Definition> {
        let entries = self.supplied.values().flat_map(|it| it.iter().rev());
        entries
            .filter(move |it| it.is_own && !it.is_replaced && it.kind == kind)
            .filter_map(|it| it.definition().ok())
    }

    fn definition(
        &self,
        kind: Kind,
        release: Release,
        canonical: &str,
    ) -> Result<Option<Definition>, Error> {
        let entry = self.resolve(kind, release, canonical);
        entry.map(|entry| entry.definition()).transpose()
    }

    pub(super) fn resolve(
        &self,
        kind: Kind,
        release: Release,
        canonical: &str,
    ) -> Option<Arc<Entry>> {
        self.resolve_for(None, kind, release, canonical)
    }

    fn resolve_for(
        &self,
        referrer: Option<&Origin>,
        kind: Kind,
        release: Release,
        canonical: &str,
    ) -> Option<Arc<Entry>> {
        let entries = self.versions(kind, release, version::without_version(canonical));
        self.precedence(release)
            .choose(&entries, canonical, referrer)
    }

    fn precedence(&self, release: Release) -> Precedence<'_> {
        let packages = &self.packages;
        Precedence { packages, release }
    }

    /// Every definition of a URL, the preferred first.
    pub(super) fn versions(&self, kind: Kind, release: Release, url: &str) -> Vec<Arc<Entry>> {
        let supplied = self.supplied.get(url).into_iter().flatten();
        let mut entries: Vec<_> = supplied
            .filter(|it| it.kind == kind && it.serves(release))
            .cloned()
            .collect();
        let found = packages_of(release)
            .flat_map(|package| package.versions(kind, url).map(move |it| (package, it)));
        let found: Vec<_> = found.collect();
        // Instances may name any number of URLs, so only those that exist are remembered.
        if !found.is_empty() {
            let mut built_in = BUILT_IN.lock().unwrap_or_else(PoisonError::into_inner);
            let make = || {
                found
                    .into_iter()
                    .map(|(package, it)| Entry::built_in(package, it).into())
                    .collect()
            };
            entries.extend(
                built_in
                    .entry((kind, release, url.into()))
                    .or_insert_with(make)
                    .iter()
                    .cloned(),
            );
        }
        self.precedence(release).sort(&mut entries);
        entries
    }
}

pub(super) fn packages_of(release: Release) -> impl Iterator<Item = &'static Package> {
    packages()
        .iter()
        .filter(move |it| Release::from_version(it.fhir_version()) == Some(release))
}
