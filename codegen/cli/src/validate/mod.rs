//! `profilegen validate`: hands the files to a `Validator`, prints its reports in input order, and
//! then sums them up.

pub mod diagnostic;
mod excerpt;
mod files;
mod printer;
mod progress;
mod rules;
mod summary;

use std::num::NonZero;
use std::thread::available_parallelism;

use anyhow::{Context, Result};
use fhir_profilegen_compiler::load::PackageCache;
use fhir_profilegen_validator::{Builder, Validator};

use crate::{Exit, arguments, terminal};
use files::{Listing, Source};
use printer::{Printable, Printer};
use progress::Progress;

pub fn run(arguments: &arguments::Validate) -> Result<Exit> {
    let validator = validator(arguments)?;
    let listing = Listing::of(&arguments.files)?;
    let jobs = arguments.jobs.and_then(|jobs| NonZero::new(jobs.into()));
    let jobs = jobs.unwrap_or_else(|| available_parallelism().unwrap_or(NonZero::<usize>::MIN));
    let progress = Progress::new(listing.size(), arguments.format);
    let bar = progress.bar();
    let names = listing.sources.iter().map(Source::name).collect();
    let mut printer = Printer::new(arguments, names, progress);

    let printed = validator.validate_logs(
        (listing.sources.iter()).map(|source| Ok(bar.wrap_read(source.open()?))),
        jobs,
        |batch| Printable::new(batch, arguments.format),
        |printable| printer.print(&printable),
    );
    let (exit, is_complete) = (printer.exit(), printed.is_ok());
    match printed.and_then(|()| printer.finish(&listing.skipped)) {
        Ok(()) => Ok(exit),
        Err(error) if !terminal::is_closed_pipe(&error) => Err(error).context("cannot write"),
        // The rest was never checked, so this is no success.
        Err(_) if exit == Exit::Success && !is_complete => Ok(Exit::ClosedPipe),
        Err(_) => Ok(exit),
    }
}

/// Prints what is amiss in the definitions, even when that leaves no validator.
fn validator(arguments: &arguments::Validate) -> Result<Validator> {
    let paths = arguments.definitions.paths.iter();
    let mut builder = paths.fold(Validator::builder(), Builder::definitions);
    builder = arguments.profiles.iter().fold(builder, Builder::profile);
    builder = match arguments.definitions.package_cache() {
        PackageCache::Home => builder,
        PackageCache::Folder(folder) => builder.package_cache(folder),
        PackageCache::Off => builder.no_package_cache(),
    };
    // Profiles and definitions have a release of their own, which a folder must not override.
    let has_own_rules = !arguments.profiles.is_empty() || !arguments.definitions.paths.is_empty();
    let stated = || files::stated_release(&arguments.files).filter(|_| !has_own_rules);
    if let Some(release) = arguments.definitions.release().or_else(stated) {
        builder = builder.release(release);
    }
    let built = builder.build();
    let warnings = match &built {
        Ok(validator) => validator.warnings(),
        Err(error) => error.warnings(),
    };
    warnings.iter().for_each(terminal::warning);
    Ok(built?)
}
