//! Finds the definitions that a configuration picks and includes.

use std::sync::Arc;

use fhir_profilegen_runtime::tables::Structure;

use super::Config;
use crate::Error;
use crate::load::{Library, StructureDefinition, StructureKind};
use crate::schema::Schema;
use fhir_profilegen_compiler::Warning;

/// The picked profiles, each once, by URL and version.
pub(super) fn profiles(
    config: &Config,
    library: &Library,
) -> Result<Vec<Arc<StructureDefinition>>, Error> {
    let picked = config
        .profiles
        .iter()
        .map(|query| library.find_profile(query, config.release));
    let mut profiles: Vec<_> = picked.collect::<Result<_, _>>()?;
    if profiles.is_empty() {
        profiles = own_resource_profiles(library);
        profiles.retain(|it| !is_of_an_abstract_type(it, library));
    }
    profiles.sort_by_key(|it| (it.canonical(), it.release));
    profiles.dedup_by_key(|it| (it.canonical(), it.release));

    if let Some(logical) = profiles.iter().find(|it| it.kind == StructureKind::Logical) {
        let cause = format!(
            "{} is a logical model, which has no JSON form to generate",
            logical.url
        );
        return Err(Error::new(cause).in_file(&logical.origin.file));
    }
    if let Some(profile) = profiles
        .iter()
        .find(|it| is_of_an_abstract_type(it, library))
    {
        return Err(Error::new(why_abstract(profile)).in_file(&profile.origin.file));
    }
    match profiles.len() {
        0 => {
            let skipped = skipped(config, library);
            let skipped = skipped.iter().chain(library.warnings());
            let skipped = skipped.map(|warning| format!("; {warning}"));
            let cause = "there is no resource profile in the definitions, and none was picked";
            Err(Error::new(format!(
                "{cause}{}",
                skipped.take(3).collect::<String>()
            )))
        }
        2.. if config.is_flat => Err(Error::new(format!(
            "`flatten` needs one profile, and there are {}",
            profiles.len()
        ))),
        _ => Ok(profiles),
    }
}

/// A warning for each resource profile that is left out when none is picked.
pub(super) fn skipped(config: &Config, library: &Library) -> Vec<Warning> {
    if !config.profiles.is_empty() {
        return Vec::new();
    }
    let profiles = own_resource_profiles(library).into_iter();
    profiles
        .filter(|it| is_of_an_abstract_type(it, library))
        .map(|it| {
            Warning::new(format!("{}; it is skipped", why_abstract(&it))).in_file(&it.origin.file)
        })
        .collect()
}

fn own_resource_profiles(library: &Library) -> Vec<Arc<StructureDefinition>> {
    let mut profiles = library.own_structures();
    profiles.retain(|it| it.is_constraint && is_of_a_resource(it, library));
    profiles
}

/// The type's flag counts: a profile that is itself abstract still has instances.
fn is_of_an_abstract_type(profile: &StructureDefinition, library: &Library) -> bool {
    let of_type = library.type_definition(profile.release, &profile.type_name);
    of_type.ok().flatten().is_some_and(|it| it.is_abstract)
}

fn why_abstract(profile: &StructureDefinition) -> String {
    let (url, type_name) = (&profile.url, &profile.type_name);
    format!("{url} is of the abstract type {type_name}, so no value of it could be built")
}

/// Published profiles misstate their `kind`, so that of their type counts.
fn is_of_a_resource(profile: &StructureDefinition, library: &Library) -> bool {
    let of_type = library.type_definition(profile.release, &profile.type_name);
    of_type.ok().flatten().map_or(profile.kind, |it| it.kind) == StructureKind::Resource
}

/// What the configuration includes, as far as one release has it.
#[derive(Default)]
pub(super) struct Included {
    pub structures: Vec<&'static Structure>,
    pub terminology: Vec<String>,
    pub found: Vec<String>,
}

pub(super) fn included(config: &Config, schema: &'static Schema) -> Result<Included, Error> {
    let (library, release) = (schema.library(), schema.release());
    let mut included = Included::default();
    for name in &config.includes {
        if library.value_set(release, name)?.is_some()
            || library.code_system(release, name)?.is_some()
        {
            included.terminology.push(name.clone());
        } else if let Some(found) = library
            .structure(release, name)?
            .or(library.type_definition(release, name)?)
        {
            included
                .structures
                .push(schema.compile(&found.canonical())?);
        } else {
            continue;
        }
        included.found.push(name.clone());
    }
    Ok(included)
}
