//! The packages in a library, and which depends on which.

use std::collections::HashMap;

use fhir_profilegen_definitions::packages;

use super::{Home, version};
use crate::Release;

/// The packages that were read, in the order of their [`Home::Supplied`] numbers.
#[derive(Default, PartialEq)]
pub(super) struct PackageGraph {
    packages: Vec<SuppliedPackage>,
    /// How many dependencies lie between the user's own definitions and each package.
    depths: HashMap<Home, usize>,
}

#[derive(PartialEq)]
pub(super) struct SuppliedPackage {
    /// The versions of FHIR that it is for, as its manifest spells them.
    pub fhir_versions: Vec<String>,
    pub dependencies: Vec<Home>,
    /// Whether this very version is built in too.
    pub is_copy_of_built_in: bool,
}

impl PackageGraph {
    /// `own` are the packages that hold the user's own definitions.
    pub fn new(packages: Vec<SuppliedPackage>, own: Vec<Home>) -> PackageGraph {
        let mut graph = PackageGraph {
            packages,
            depths: HashMap::new(),
        };
        let mut depths = graph.distances_from(own);
        // Archives that only lie in a folder come after all that the user's packages ask for.
        let is_asked_for = |home: &Home| {
            let mut packages = graph.packages.iter();
            depths.contains_key(home) || packages.any(|it| it.dependencies.contains(home))
        };
        let all = (0..graph.packages.len()).map(Home::Supplied);
        let unasked = Vec::from_iter(all.filter(|it| !is_asked_for(it)));
        let beyond = depths.values().max().map_or(1, |deepest| deepest + 1);
        for (home, distance) in graph.distances_from(unasked) {
            depths.entry(home).or_insert(beyond + distance);
        }
        graph.depths = depths;
        graph
    }

    pub fn depth(&self, home: Home) -> Option<usize> {
        self.depths.get(&home).copied()
    }

    /// Each package that `starts` lead to, with the fewest dependencies on the way.
    pub fn distances_from(&self, starts: Vec<Home>) -> HashMap<Home, usize> {
        let (mut distances, mut level, mut distance) = (HashMap::new(), starts, 0);
        while !level.is_empty() {
            let mut next = Vec::new();
            for home in level {
                distances.entry(home).or_insert_with(|| {
                    next.extend(self.get(home).into_iter().flat_map(|it| &it.dependencies));
                    distance
                });
            }
            (level, distance) = (next, distance + 1);
        }
        distances
    }

    /// Whether the package states its releases, and this is none of them.
    pub fn is_for_another_release(&self, home: Home, release: Release) -> bool {
        let stated = self.get(home).map_or(&[][..], |it| &it.fhir_versions);
        let is_this = |version: &String| Release::from_version(version) == Some(release);
        !stated.is_empty() && !stated.iter().any(is_this)
    }

    pub fn is_copy_of_built_in(&self, home: Home) -> bool {
        self.get(home).is_some_and(|it| it.is_copy_of_built_in)
    }

    fn get(&self, home: Home) -> Option<&SuppliedPackage> {
        match home {
            Home::Supplied(number) => self.packages.get(number),
            Home::BuiltIn { .. } | Home::None => None,
        }
    }
}

/// A published package that is built in.
#[derive(Clone, Copy)]
pub struct BuiltInPackage {
    pub version: &'static str,
    /// False when the published package has definitions that are not built in.
    pub is_whole: bool,
    pub(super) home: Home,
}

/// The best built-in version for `wanted`. Given a release, it must serve that one.
pub fn built_in_package(
    name: &str,
    wanted: &str,
    release: Option<Release>,
) -> Option<BuiltInPackage> {
    let serving = packages().iter().filter(|it| {
        !it.is_core() || release.is_none() || Release::from_version(it.fhir_version()) == release
    });
    let published = serving.flat_map(|package| {
        let home = Home::of_built_in(package);
        let is_whole = package.is_whole();
        let named = package.published_as().filter(move |it| it.0 == name);
        named.map(move |(_, version)| {
            (
                version,
                BuiltInPackage {
                    version,
                    is_whole,
                    home,
                },
            )
        })
    });
    version::best(wanted, published)
}
