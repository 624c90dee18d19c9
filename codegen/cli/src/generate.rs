//! `profilegen generate`: the build API, from the command line.

use std::io::{self, Write};

use anyhow::Result;
use fhir_profilegen::Config;
use fhir_profilegen_compiler::load::PackageCache;
use fhir_profilegen_runtime::Escaped;

use crate::{arguments, terminal};

pub fn run(arguments: &arguments::Generate) -> Result<()> {
    let mut config = Config::new().out_dir(&arguments.out);
    for path in &arguments.definitions.paths {
        config = config.definitions(path);
    }
    for profile in &arguments.profiles {
        config = config.profile(profile);
    }
    config = match arguments.definitions.package_cache() {
        PackageCache::Home => config,
        PackageCache::Folder(folder) => config.package_cache(folder),
        PackageCache::Off => config.no_package_cache(),
    };
    if let Some(release) = arguments.definitions.release() {
        config = config.release(release);
    }
    if let Some(name) = &arguments.crate_name {
        config = config.crate_name(name);
    }
    if arguments.skip_broken {
        config = config.skip_broken();
    }
    let summary = config.generate_with_summary()?;
    summary.warnings().iter().for_each(terminal::warning);
    let mut out = io::stdout().lock();
    for profile in summary.profiles() {
        writeln!(out, "{}\t{}", Escaped(profile.url()), profile.type_path())?;
    }
    Ok(())
}
