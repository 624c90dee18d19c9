//! Times the `Validator`, whose tables are built in memory.
//!
//! With the arguments `DEFINITIONS RESOURCE` it validates one resource, which must be valid, and
//! exits. Otherwise it answers requests, with the packages that the variable `PACKAGES` lists.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use fhir_profilegen_validator::{Release, Validator};

fn main() -> Result<()> {
    let builder = Validator::builder().no_package_cache();
    if let [definitions, resource] = &Vec::from_iter(std::env::args().skip(1))[..] {
        let validator = builder.definitions(definitions).build()?;
        let report = validator.validate(std::fs::read(resource)?);
        ensure!(report.issues().is_empty(), "{report}");
        return Ok(());
    }
    let packages = std::env::var_os("PACKAGES");
    let packages = packages.iter().flat_map(std::env::split_paths);
    let builder = packages.fold(builder, |builder, package| builder.definitions(package));
    let (mut releases, mut validators) = (HashMap::new(), HashMap::new());
    stopwatch::serve(|request| {
        if !validators.contains_key(request.profile) {
            let is_named = |it: &&Release| it.to_string().eq_ignore_ascii_case(request.release);
            let release = Release::ALL
                .iter()
                .find(is_named)
                .context("unknown release")?;
            if !releases.contains_key(release) {
                releases.insert(release, builder.clone().release(*release).build()?);
            }
            let profile = Some(request.profile).filter(|it| !it.is_empty());
            let validator = releases[release].with_profiles(profile)?;
            validators.insert(request.profile.to_owned(), validator);
        }
        let validator = &validators[request.profile];
        Ok(request.time(
            |json| validator.validate(json),
            |report| report.errors().map(ToString::to_string).collect(),
        ))
    })
}
