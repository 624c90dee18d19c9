//! Finds the packages that packages depend on.
//!
//! One that the user supplied comes first, then a built-in one, and only then one from the cache,
//! so that as little as possible depends on what a machine has installed.

use super::{Found, Manifest};
use crate::Warning;
use crate::load::package_graph::{PackageGraph, SuppliedPackage, built_in_package};
use crate::load::{Home, version};

impl Found {
    /// Reads what the packages found so far depend on, and what that depends on in turn.
    pub(super) fn follow_dependencies(&mut self) {
        let supplied = self.packages.len();
        let mut missing = Vec::new();
        while let Some(package) = self.packages.get(self.dependencies.len()).cloned() {
            let mut homes = Vec::new();
            for (name, wanted) in &package.dependencies {
                match self.dependency(&package, name, wanted, supplied) {
                    Some(home) => homes.push(home),
                    None => missing.push((package.clone(), name.clone(), wanted.clone())),
                }
            }
            self.dependencies.push(homes);
        }
        for (package, name, wanted) in missing {
            self.report_missing(&package, &name, &wanted);
        }
    }

    /// The user supplied the first `supplied` packages.
    fn dependency(
        &mut self,
        of: &Manifest,
        name: &str,
        wanted: &str,
        supplied: usize,
    ) -> Option<Home> {
        if let Some(package) = best(&self.packages[..supplied], name, wanted) {
            return Some(package.home);
        }
        let Some(built_in) = built_in_package(name, wanted, of.release().ok().flatten()) else {
            return self.cached_dependency(name, wanted);
        };
        // An installed copy adds the rest, and replaces nothing.
        if !built_in.is_whole {
            self.cached_dependency(name, built_in.version);
        }
        Some(built_in.home)
    }

    fn cached_dependency(&mut self, name: &str, wanted: &str) -> Option<Home> {
        let path = self.installed(name, wanted)?;
        if !self.paths.contains(&path) {
            let outcome = self.read_installed(&path, false);
            self.warnings.extend(outcome.err().map(Into::into));
        }
        let read = self.packages.iter().find(|it| it.file.starts_with(&path));
        read.map(|it| it.home)
    }

    fn report_missing(&mut self, of: &Manifest, name: &str, wanted: &str) {
        let id = format!("{name}#{wanted}");
        if self.missing_packages.contains(&id) {
            return;
        }
        let loaded = best(&self.packages, name, "latest").and_then(|it| it.version.as_deref());
        let built_in = built_in_package(name, "latest", of.release().ok().flatten());
        let effect = match (loaded, built_in) {
            (Some(other), _) => format!("version {other} is used in its place"),
            (None, Some(it)) => format!("the built-in version {} is used in its place", it.version),
            (None, None) => "what it defines cannot be checked".into(),
        };
        let cause = format!(
            "the dependency {id} is not at hand, so {effect}; `profilegen fetch` downloads it"
        );
        self.warnings.push(Warning::new(cause).in_file(&of.file));
        self.missing_packages.push(id);
        // Installing the package changes the cache, and with it the library.
        let cache = self.cache.clone();
        let cache = cache.filter(|it| it.is_dir() && !self.paths.contains(it));
        self.paths.extend(cache);
    }

    pub(in crate::load) fn package_graph(&self) -> PackageGraph {
        let package = |(manifest, dependencies): (&Manifest, &Vec<Home>)| {
            let id = manifest.name.as_deref().zip(manifest.version.as_deref());
            let is_built_in = |(name, version)| {
                let built_in = built_in_package(name, version, manifest.release().ok().flatten());
                built_in.is_some_and(|it| it.version == version)
            };
            SuppliedPackage {
                fhir_versions: manifest.fhir_versions.clone(),
                dependencies: dependencies.clone(),
                is_copy_of_built_in: id.is_some_and(is_built_in),
            }
        };
        let packages = self.packages.iter().zip(&self.dependencies).map(package);
        let own = self.entries.iter().filter(|it| it.is_own);
        let mut own = Vec::from_iter(own.map(|it| it.origin.home));
        own.retain(|it| matches!(it, Home::Supplied(_)));
        PackageGraph::new(packages.collect(), own)
    }
}

fn best<'a>(packages: &'a [Manifest], name: &str, wanted: &str) -> Option<&'a Manifest> {
    let named = packages
        .iter()
        .filter(|it| it.name.as_deref() == Some(name));
    version::best(
        wanted,
        named.filter_map(|it| Some((it.version.as_deref()?, it))),
    )
}
