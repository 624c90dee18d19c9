//! A library of definitions with all that is compiled from it, shared by the whole process.
//!
//! Tables are never freed, so a library that equals an earlier one is dropped in favour of that.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fhir_profilegen_compiler::NameCache;
use fhir_profilegen_compiler::load::Library;
use fhir_profilegen_compiler::schema::{Schema, address};
use fhir_profilegen_runtime::Release;
use fhir_profilegen_runtime::tables::{Catalog, Structure};

use crate::applied::Profile;

pub(crate) struct Definitions {
    library: Arc<Library>,
    releases: [OnceLock<Compiled>; Release::ALL.len()],
    sole_releases: NameCache<Release>,
}

/// What is compiled for one release.
struct Compiled {
    schema: &'static Schema,
    failures: NameCache<String>,
    /// By the address of the table.
    profiles: Mutex<HashMap<usize, &'static Profile>>,
    /// The first of each URL that was asked for, which is found without a lock.
    usual_profiles: NameCache<(&'static Structure, &'static Profile)>,
}

impl Definitions {
    pub fn shared(library: Library) -> &'static Definitions {
        static LOADED: Mutex<Vec<&Definitions>> = Mutex::new(Vec::new());
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        let mut latest_first = loaded.iter().rev();
        if let Some(same) = latest_first.find(|it| it.library.can_stand_for(&library)) {
            return same;
        }
        let definitions = Box::leak(Box::new(Definitions {
            library: Arc::new(library),
            releases: Default::default(),
            sole_releases: NameCache::default(),
        }));
        loaded.push(definitions);
        definitions
    }

    pub fn library(&self) -> &Library {
        &self.library
    }

    pub fn schema(&self, release: Release) -> &'static Schema {
        self.compiled(release).schema
    }

    /// The release that has this profile, if only one does. Its version counts if that is at hand.
    pub fn sole_release_of(&self, canonical: &str) -> Option<Release> {
        self.sole_releases.get_or_find(canonical, || {
            let url = canonical.split('|').next().unwrap_or_default();
            [canonical, url]
                .into_iter()
                .find_map(|it| match self.library.releases_of(it)[..] {
                    [sole] => Some(sole),
                    _ => None,
                })
        })
    }

    /// Why a profile that is at hand does not compile.
    pub fn failure(&self, release: Release, canonical: &str) -> Option<String> {
        let Compiled {
            schema, failures, ..
        } = self.compiled(release);
        failures.get_or_find(canonical, || schema.failure(canonical))
    }

    pub fn profile(&self, structure: &'static Structure) -> &'static Profile {
        let compiled = self.compiled(structure.release);
        let find = || {
            let mut profiles = compiled
                .profiles
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            let make = || &*Box::leak(Box::new(Profile::of(structure, compiled.schema)));
            *profiles.entry(address(structure)).or_insert_with(make)
        };
        match compiled
            .usual_profiles
            .get_or_find(structure.url, || Some((structure, find())))
        {
            Some((usual, profile)) if std::ptr::eq(usual, structure) => profile,
            _ => find(),
        }
    }

    fn compiled(&self, release: Release) -> &Compiled {
        let index = Release::ALL.partition_point(|&earlier| earlier < release);
        self.releases[index].get_or_init(|| Compiled {
            schema: Schema::new(self.library.clone(), release),
            failures: NameCache::default(),
            profiles: Mutex::default(),
            usual_profiles: NameCache::default(),
        })
    }
}
