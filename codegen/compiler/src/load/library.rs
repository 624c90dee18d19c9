//! The user's definitions, over the built-in ones.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use fhir_profilegen_definitions::{Kind, Package, packages};

use super::entry::{Definition, Entry};
use super::sources::{Found, Source};
use super::{
    CodeSystem, Json, StructureDefinition, StructureKind, ValueSet, cross_version, release, version,
};
use crate::{Error, Release, Warning};

type Key = (Kind, Release, String);

/// The built-in definitions of each URL that has been asked for. All libraries share them, so each
/// is parsed once in a process.
static BUILT_IN: LazyLock<Mutex<HashMap<Key, Vec<Arc<Entry>>>>> = LazyLock::new(Mutex::default);

/// Every definition at hand, for all releases.
///
/// A canonical without a version names the user's own definition before a dependency's, and that
/// before a built-in one. Among equals it names the latest version.
#[derive(Default)]
pub struct Library {
    /// The user's definitions and their dependencies', for each URL the preferred first.
    pub(super) supplied: BTreeMap<String, Vec<Arc<Entry>>>,
    /// The cross-version extensions that have been asked for.
    cross_version: Mutex<HashMap<(Release, String), Arc<StructureDefinition>>>,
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

    /// Reads `sources`, of which the later prevail. A `release` overrides what their definitions state.
    pub fn load(sources: &[Source], release: Option<Release>) -> Result<Library, Error> {
        let cache = std::env::home_dir().map(|home| home.join(".fhir").join("packages"));
        Library::load_with_cache(sources, release, cache)
    }

    pub(super) fn load_with_cache(
        sources: &[Source],
        release: Option<Release>,
        cache: Option<PathBuf>,
    ) -> Result<Library, Error> {
        let mut found = Found::in_sources(sources, release, cache)?;
        release::infer(&mut found.entries);
        let own = found
            .entries
            .iter()
            .filter(|it| it.is_own && it.defect.is_none());
        let mut library = Library {
            release: release.or_else(|| release::only(own.filter_map(|it| it.release))),
            missing_packages: found.missing_packages,
            paths: found.paths,
            warnings: found.warnings,
            ..Library::default()
        };
        for entry in found.entries {
            library.add(entry)?;
        }
        for entries in library.supplied.values_mut() {
            entries.sort_by(|a, b| {
                b.is_own
                    .cmp(&a.is_own)
                    .then(version::compare(b.version_text(), a.version_text()))
            });
        }
        Ok(library)
    }

    fn add(&mut self, entry: Entry) -> Result<(), Error> {
        match (entry.is_own && !entry.origin.is_built_in).then(|| entry.definition()) {
            Some(Err(error)) if entry.is_loose => return Err(error),
            Some(Err(error)) => self.warnings.push(error.into()),
            _ => {}
        }
        let entries = self.supplied.entry(entry.url.clone()).or_default();
        let is_twin = |it: &&mut Arc<Entry>| {
            (it.kind, it.release, &it.version) == (entry.kind, entry.release, &entry.version)
        };
        match entries.iter_mut().find(is_twin) {
            None => entries.push(entry.into()),
            Some(_) if !entry.is_own => {}
            Some(twin) => {
                if twin.is_loose && entry.is_loose && twin.json() != entry.json() {
                    let cause = format!(
                        "it replaces {}, which defines {} too",
                        twin.origin.file.display(),
                        entry.url
                    );
                    self.warnings
                        .push(Warning::new(cause).in_file(&entry.origin.file));
                }
                *twin = entry.into();
            }
        }
        Ok(())
    }

    /// Whether this library, and whatever was compiled from it, gives the answers that `fresh`
    /// would. Definitions are compared by their content and the names of their files.
    pub fn can_stand_for(&self, fresh: &Library) -> bool {
        // Without `..`, so that a new field cannot be forgotten here.
        let Library {
            supplied,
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
        let definition = self.definition(Kind::StructureDefinition, release, canonical)?;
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

    /// What `referrer` means by `canonical`. Of several versions of its package, it means its own.
    pub fn structure_for(
        &self,
        referrer: &StructureDefinition,
        canonical: &str,
    ) -> Result<Option<Arc<StructureDefinition>>, Error> {
        let entries = self.supplied.get(canonical).map_or(&[][..], Vec::as_slice);
        let own = (entries.len() > 1)
            .then(|| self.entry_of(referrer))
            .flatten();
        let sibling = own
            .filter(|it| {
                it.origin.package.is_some() && it.origin.package == entries[0].origin.package
            })
            .and_then(|own| {
                let is_sibling = |it: &&Arc<Entry>| {
                    (it.kind, &it.origin.package, &it.package_version)
                        == (own.kind, &own.origin.package, &own.package_version)
                };
                entries.iter().find(is_sibling)
            });
        match sibling {
            Some(entry) => Ok(entry.definition()?.structure()),
            None => self.structure(referrer.release, canonical),
        }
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
        let missing = || Error::new("it is not in this library").in_file(&definition.origin.file);
        self.entry_of(definition).ok_or_else(missing)?.json()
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
            .filter(move |it| it.is_own && it.kind == kind)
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
        let (url, wanted) = version::split(canonical);
        let entries = self.versions(kind, release, url);
        let Some(wanted) = wanted else {
            return entries.into_iter().next();
        };
        let find =
            |suits: &dyn Fn(&str) -> bool| entries.iter().find(|it| suits(it.version_text()));
        // A technical correction of core, such as 4.0.1, takes the place of the version it corrects.
        let is_core = url.starts_with("http://hl7.org/fhir/")
            && Release::from_version(wanted) == Some(release);
        find(&|it| it == wanted)
            .or_else(|| find(&|it| version::matches(wanted, it)))
            .or_else(|| find(&|it| is_core && it == release.version()))
            .cloned()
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
        // A definition for an unsupported release comes last, so any usable one is preferred.
        entries.sort_by_key(|it| it.defect.is_some());
        entries
    }
}

pub(super) fn packages_of(release: Release) -> impl Iterator<Item = &'static Package> {
    packages()
        .iter()
        .filter(move |it| Release::from_version(it.fhir_version()) == Some(release))
}
