//! `profilegen fetch`: downloads packages and their dependencies into a folder.
//!
//! It is the only code in the toolkit that uses the network.

mod folder;
mod http;
mod proxy;
mod registry;

use std::collections::{BTreeSet, VecDeque};
use std::io::{self, Write};

use anyhow::{Context, Result, bail};
use fhir_profilegen_compiler::load::lock::PackageId;
use fhir_profilegen_compiler::load::{Manifest, built_in_package};
use fhir_profilegen_runtime::Release;

use crate::terminal::{self, counted};
use crate::{Exit, arguments};
use folder::Folder;
use registry::Registry;

/// A package that the user or another package asks for. Its version may be inexact.
struct Request {
    wanted: PackageId,
    /// The package that depends on it, and that one's release.
    needed_by: Option<(PackageId, Option<Release>)>,
}

struct Fetch {
    registry: Registry,
    folder: Folder,
    pending: VecDeque<Request>,
    /// The packages whose dependencies are pending or done.
    fetched: BTreeSet<PackageId>,
    failures: u64,
}

pub fn run(arguments: &arguments::Fetch) -> Result<Exit> {
    let requests = arguments.packages.iter().map(|it| named(it));
    let mut fetch = Fetch {
        pending: requests.collect::<Result<_>>()?,
        registry: Registry::new(&arguments.registry)?,
        folder: Folder::open(&arguments.into)?,
        fetched: BTreeSet::new(),
        failures: 0,
    };
    // The user's own requests come first, so a repeat never adds anything.
    let mut seen = BTreeSet::new();
    while let Some(request) = fetch.pending.pop_front() {
        if seen.insert((request.wanted.clone(), request.release()))
            && let Err(error) = fetch.serve(&request)
        {
            let needed_by = request
                .needed_by
                .map(|(by, _)| format!(", which {by} needs"));
            let needed_by = needed_by.unwrap_or_default();
            fetch.fail(error.context(format!("cannot fetch {}{needed_by}", request.wanted)));
        }
    }
    if fetch.failures == 0 {
        return Ok(Exit::Success);
    }
    let missing = counted(fetch.failures, "package is", "packages are");
    bail!("{missing} missing from {}", arguments.into.display())
}

fn named(text: &str) -> Result<Request> {
    let Some((name, version)) = text.split_once('#') else {
        bail!("`{text}` has no version: write NAME#VERSION, or `{text}#latest`");
    };
    Ok(Request {
        wanted: PackageId::new(name, version)?,
        needed_by: None,
    })
}

impl Request {
    fn release(&self) -> Option<Release> {
        self.needed_by.as_ref()?.1
    }

    /// Whether the built-in definitions hold all of a package that suits `id`.
    fn is_built_in(&self, id: &PackageId) -> bool {
        let built_in = built_in_package(id.name(), id.version(), self.release());
        // The user's `latest` is the registry's, but any version that suits serves a dependency.
        built_in.is_some_and(|it| {
            it.is_whole && (self.needed_by.is_some() || it.version == id.version())
        })
    }
}

impl Fetch {
    fn serve(&mut self, request: &Request) -> Result<()> {
        let wanted = &request.wanted;
        let id = match self.folder.recorded_for(wanted) {
            Some(id) => id,
            None if request.is_built_in(wanted) => wanted.clone(),
            None => self.registry.choose(wanted)?,
        };
        if request.is_built_in(&id) && self.folder.recorded_for(&id).is_none() {
            return self.once(&id, "built in").map(drop);
        }
        let (bytes, outcome) = match self.folder.intact(&id) {
            Some(bytes) => (bytes, "up to date"),
            None => (self.registry.download(&id)?, "downloaded"),
        };
        let manifest = Manifest::in_archive(id.file_name().as_ref(), &bytes)?;
        let manifest = manifest.context("the archive has no package.json of a FHIR package")?;
        self.folder
            .keep(&id, &bytes, wanted, request.needed_by.is_none())?;
        if self.once(&id, outcome)? {
            self.follow(&id, &manifest);
        }
        Ok(())
    }

    /// Says what became of a package, and gives whether that is the first word of it.
    fn once(&mut self, id: &PackageId, outcome: &str) -> Result<bool> {
        let is_first = self.fetched.insert(id.clone());
        match is_first.then(|| writeln!(io::stdout(), "{id}\t{outcome}")) {
            Some(Err(error)) if !terminal::is_closed_pipe(&error) => Err(error.into()),
            _ => Ok(is_first),
        }
    }

    fn follow(&mut self, id: &PackageId, manifest: &Manifest) {
        let stated =
            [&manifest.name, &manifest.version].map(|it| it.as_deref().unwrap_or_default());
        if stated != [id.name(), id.version()] {
            terminal::warning(format_args!("{id} calls itself {}", stated.join("#")));
        }
        for (name, version) in &manifest.dependencies {
            let needed_by = Some((id.clone(), manifest.release().ok().flatten()));
            match PackageId::new(name, version) {
                Ok(wanted) => self.pending.push_back(Request { wanted, needed_by }),
                Err(error) => self.fail(error.in_file(&manifest.file).into()),
            }
        }
    }

    fn fail(&mut self, error: anyhow::Error) {
        terminal::error(format_args!("{error:#}"));
        self.failures += 1;
    }
}
