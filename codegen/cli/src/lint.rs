//! `profilegen lint`: the mistakes in profiles, each with its file, element and cause.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::sync::Arc;

use annotate_snippets::{Group, Level, Origin, Renderer};
use anyhow::{Result, bail};
use fhir_profilegen_compiler::load::{Library, StructureDefinition};
use fhir_profilegen_compiler::schema::Schema;
use fhir_profilegen_compiler::{Warning, lint};
use fhir_profilegen_runtime::{Escaped, Release};

use crate::terminal::{self, ERROR, SUCCESS, counted};
use crate::{Exit, arguments, library};

pub fn run(arguments: &arguments::Lint) -> Result<Exit> {
    let release = arguments.definitions.release();
    let library = library::load(&arguments.definitions, None)?;
    let profiles = match (&arguments.profiles[..], &arguments.definitions.paths[..]) {
        ([], []) => guides(&library, release)?,
        ([], _) => library.own_structures(),
        (queries, _) => library::profiles(&library, queries, release)?,
    };
    if profiles.is_empty() {
        bail!("there is no StructureDefinition in the definitions");
    }

    let (mut schemas, mut warnings) = (BTreeMap::new(), BTreeSet::new());
    let (mut text, mut mistakes, mut unread) = (String::new(), 0, 0);
    let mut inheritance = lint::Inheritance::default();
    for profile in &profiles {
        let new_schema = || Schema::new(library.clone(), profile.release);
        let schema = *schemas.entry(profile.release).or_insert_with(new_schema);
        match schema.compile(&profile.canonical()) {
            Ok(structure) => {
                // What a built-in guide lacks is not the user's to mend.
                if !profile.origin.is_built_in {
                    warnings.extend(schema.warnings(structure));
                }
                for finding in lint::check(schema, structure) {
                    let base = inheritance.origin(schema, structure, &finding);
                    text += &render(
                        finding.kind.as_str(),
                        &finding.warning,
                        profile,
                        base.as_deref(),
                    );
                    mistakes += 1;
                }
            }
            // An element that contradicts its base is a mistake, and a missing base is not.
            Err(error) if error.element().is_some() => {
                let code = lint::Kind::ImpossibleDifferential.as_str();
                text += &render(code, &error.into(), profile, None);
                mistakes += 1;
            }
            Err(error) => {
                terminal::error(error);
                unread += 1;
            }
        }
    }
    warnings.iter().for_each(terminal::warning);

    let (exit, style) = match (unread, mistakes) {
        (0, 0) => (Exit::Success, SUCCESS),
        (0, _) => (Exit::Findings, ERROR),
        _ => (Exit::CouldNotRun, ERROR),
    };
    let profiles = counted(profiles.len() as u64, "profile", "profiles");
    let mut totals = format!("{profiles}: {}", counted(mistakes, "mistake", "mistakes"));
    if unread > 0 {
        totals += &format!(", {unread} could not be checked");
    }
    match writeln!(
        terminal::styled(io::stdout()),
        "{text}{style}{totals}{style:#}"
    ) {
        Err(error) if !terminal::is_closed_pipe(&error) => Err(error.into()),
        _ => Ok(exit),
    }
}

/// The StructureDefinitions of the built-in guides, of one release if it is given.
fn guides(library: &Library, release: Option<Release>) -> Result<Vec<Arc<StructureDefinition>>> {
    use fhir_profilegen_definitions::{Kind, packages};

    let mut profiles = Vec::new();
    for guide in packages().iter().filter(|package| !package.is_core()) {
        let its_release = Release::from_version(guide.fhir_version());
        if release.is_none() || release == its_release {
            for entry in guide
                .entries()
                .filter(|entry| entry.kind == Kind::StructureDefinition)
            {
                profiles.push(library.find_profile(entry.url, its_release)?);
            }
        }
    }
    Ok(profiles)
}

fn render(
    code: &str,
    warning: &Warning,
    profile: &StructureDefinition,
    inherited_from: Option<&StructureDefinition>,
) -> String {
    let escaped = |text: &str| Escaped(text).to_string();
    let title = Level::ERROR.primary_title(escaped(warning.cause()));
    let file = warning.file().unwrap_or(&profile.origin.file);
    let element = warning.element().unwrap_or(&profile.type_name);
    let rule = escaped(&format!("{element} in {}", profile.url));
    let inherited = inherited_from.map(|base| escaped(&format!("inherited from {}", base.url)));
    let group = Group::with_title(title.id(code))
        .element(Origin::path(escaped(&file.to_string_lossy())))
        .element(Level::NOTE.with_name("rule").message(rule))
        .elements(inherited.map(|note| Level::NOTE.message(note)));
    Renderer::styled().render(&[group]) + "\n\n"
}
