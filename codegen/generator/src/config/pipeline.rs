//! Runs the stages in order: load, snapshot and schema, model, emit. Only then is anything written.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use fhir_profilegen_runtime::tables::Structure;

use super::broken::Broken;
use super::{Config, GeneratedProfile, Summary, cargo, selection};
use crate::emit::{self, File, Layout, Unit};
use crate::load::Library;
use crate::model::{Model, Modeler, Names, Placement};
use crate::output::Changes;
use crate::schema::Schema;
use crate::{Error, Release, lint};
use fhir_profilegen_compiler::Warning;

pub(super) fn run(config: &Config) -> Result<Summary, Error> {
    let folder = folder(config)?;
    let mut changes = Changes::default();
    let mut summary = Summary::default();
    if let (true, Some(release)) = (config.is_datatypes, config.release) {
        changes.replace_sources(&folder, datatypes(release)?)?;
    } else {
        let library =
            Library::load_with_cache(&config.sources, config.release, &config.package_cache);
        let library = Arc::new(library?);
        let explained = |error: Error| library.with_missing_packages(error.into_inner());
        let (units, skipped) = units(config, &library).map_err(explained)?;
        let layout = layout(config);
        let files = emit::profiles(&units, &layout)?;
        if let Some(name) = &config.crate_name {
            changes.offer(&folder, emit::manifest(name, &units));
            changes.replace_sources(&folder.join("src"), files)?;
        } else {
            changes.replace_sources(&folder, files)?;
        }
        summary.profiles = generated_profiles(&units, &layout);
        let warnings = warnings(config, &library, &units);
        summary.warnings = skipped
            .into_iter()
            .chain(warnings)
            .map(Into::into)
            .collect();
        summary.paths_read = library.paths_read().to_vec();
    }
    summary.changed = changes.paths();
    if !config.is_dry_run {
        changes.apply()?;
    }
    Ok(summary)
}

fn folder(config: &Config) -> Result<PathBuf, Error> {
    let mut folder = match &config.out_dir {
        Some(folder) => folder.clone(),
        None => cargo::out_dir(config.module.is_some())?,
    };
    folder.extend(&config.module);
    Ok(folder)
}

fn layout(config: &Config) -> Layout {
    let crate_path = config
        .crate_name
        .as_ref()
        .map(|name| name.replace('-', "_"));
    Layout {
        is_flat: config.is_flat,
        is_crate: crate_path.is_some(),
        public_path: crate_path.or(config.public_path.clone()),
    }
}

fn core_schema(release: Release) -> &'static Schema {
    Schema::new(Arc::new(Library::built_in()), release)
}

fn datatypes(release: Release) -> Result<Vec<File>, Error> {
    let schema = core_schema(release);
    emit::datatypes(schema, &Modeler::new(schema)?.into_datatypes())
}

/// A unit for each release that a picked profile is of, and a warning for each that is skipped.
pub(crate) fn units(
    config: &Config,
    library: &Arc<Library>,
) -> Result<(Vec<Unit>, Vec<Warning>), Error> {
    let profiles = selection::profiles(config, library)?;
    let releases: BTreeSet<Release> = profiles.iter().map(|profile| profile.release).collect();
    let (mut units, mut names, mut used) = (Vec::new(), Names::default(), BTreeSet::new());
    let mut broken = Broken::new(config.skips_broken);
    for release in releases {
        let schema = Schema::new(library.clone(), release);
        let of_release = profiles.iter().filter(|profile| profile.release == release);
        let compiled = of_release.filter_map(|it| broken.compile(schema, it).transpose());
        let mut structures: Vec<_> = compiled.collect::<Result<_, _>>()?;
        let modeled = broken.make_of_sound(schema, &mut structures, |structures| {
            let (mut names, mut used) = (names.clone(), used.clone());
            let modeler = Modeler::new(core_schema(release))?;
            let model = modeler.into_profiles(
                schema,
                &config.options,
                structures,
                &mut names,
                &mut used,
            )?;
            Ok((model, names, used))
        })?;
        if structures.is_empty() {
            continue;
        }
        let model;
        (model, names, used) = modeled;
        let unrenamed = unrenamed(config, schema, &structures)?;
        let included = selection::included(config, schema)?;
        structures.extend(included.structures);
        used.extend(included.found);
        units.push(Unit {
            schema,
            model,
            unrenamed,
            structures,
            terminology: included.terminology,
            tables_module: names.module("tables"),
        });
    }
    if units.is_empty() {
        return Err(broken.none_left());
    }
    refuse_unused(config, library, &used)?;
    Ok((units, broken.warnings))
}

/// The model as it is without `rename_type`, if that is another.
fn unrenamed(
    config: &Config,
    schema: &'static Schema,
    structures: &[&'static Structure],
) -> Result<Option<Model>, Error> {
    let mut options = config.options.clone();
    if std::mem::take(&mut options.type_names).is_empty() {
        return Ok(None);
    }
    let (names, used) = (&mut Names::default(), &mut BTreeSet::new());
    let modeler = Modeler::new(core_schema(schema.release()))?;
    (modeler.into_profiles(schema, &options, structures, names, used)).map(Some)
}

/// A setting that names nothing is most likely misspelled.
fn refuse_unused(config: &Config, library: &Library, used: &BTreeSet<String>) -> Result<(), Error> {
    let options = &config.options;
    let mut prefixes = options.extern_paths.iter().map(|(prefix, _)| prefix);
    if let Some(prefix) = prefixes.find(|it| !library.has_structure_under(it)) {
        return Err(Error::new(format!(
            "`extern_path` names {prefix}, which starts the URL of no profile at hand"
        )));
    }
    let types = options
        .type_names
        .keys()
        .map(|url| ("rename_type", url.clone()));
    let slices = options
        .slice_names
        .keys()
        .map(|(url, id)| ("rename_slice", format!("{url}#{id}")));
    let includes = config.includes.iter().map(|name| ("include", name.clone()));
    match types
        .chain(slices)
        .chain(includes)
        .find(|setting| !used.contains(&setting.1))
    {
        Some(("include", name)) => Err(Error::new(format!(
            "`include` names {name}, which is not at hand"
        ))),
        Some((setting, name)) => Err(Error::new(format!(
            "`{setting}` names {name}, which no picked profile reaches"
        ))),
        None => Ok(()),
    }
}

fn generated_profiles(units: &[Unit], layout: &Layout) -> Vec<GeneratedProfile> {
    let prefix = layout
        .public_path
        .as_ref()
        .map_or(String::new(), |path| format!("{path}::"));
    let of_model = |model: &Model| -> Vec<GeneratedProfile> {
        let chosen = model
            .modules
            .iter()
            .filter(|module| module.placement == Placement::Chosen);
        let sources = chosen.filter_map(|module| module.source.as_ref());
        let profile = |source: &crate::model::ModuleSource| GeneratedProfile {
            url: source.canonical.clone(),
            type_path: format!("{prefix}{}", model.name(source.root)),
        };
        sources.map(profile).collect()
    };
    let mut profiles: Vec<_> = units
        .iter()
        .flat_map(|unit| of_model(&unit.model))
        .collect();
    profiles.sort_by(|left, right| left.url.cmp(&right.url));
    profiles
}

/// Only about the user's own definitions: they cannot mend the built-in ones, nor what they
/// inherit from those.
fn warnings(config: &Config, library: &Library, units: &[Unit]) -> Vec<Warning> {
    let mut warnings = library.warnings().to_vec();
    warnings.extend(selection::skipped(config, library));
    let mut inheritance = lint::Inheritance::default();
    for Unit { schema, model, .. } in units {
        let modules = model
            .modules
            .iter()
            .filter(|module| module.placement != Placement::Datatypes);
        for structure in modules.filter_map(|module| Some(module.source.as_ref()?.structure)) {
            if !schema.definition(structure).origin.is_built_in {
                warnings.extend(schema.own_warnings(structure));
                for finding in lint::check(schema, structure) {
                    let base = inheritance.origin(schema, structure, &finding);
                    if !base.is_some_and(|it| it.origin.is_built_in) {
                        warnings.push(finding.into());
                    }
                }
            }
        }
    }
    let mut seen = BTreeSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    warnings
}
