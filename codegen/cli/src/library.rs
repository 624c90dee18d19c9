//! The definitions and profiles that the command line names.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use fhir_profilegen::Release;
use fhir_profilegen_compiler::load::{Library, Source, StructureDefinition};

use crate::arguments::Definitions;
use crate::terminal;

/// Reads the definitions and then `file` over the built-in ones, and prints what is amiss in them.
pub fn load(definitions: &Definitions, file: Option<&PathBuf>) -> Result<Arc<Library>> {
    let sources = Vec::from_iter(definitions.paths.iter().chain(file).map(Source::from));
    let (release, cache) = (definitions.release(), definitions.package_cache());
    let library = Library::load_with_cache(&sources, release, &cache)?;
    library.warnings().iter().for_each(terminal::warning);
    Ok(Arc::new(library))
}

/// The profiles with these URLs, names or ids, each once.
pub fn profiles(
    library: &Library,
    queries: &[String],
    release: Option<Release>,
) -> Result<Vec<Arc<StructureDefinition>>> {
    let mut profiles = Vec::new();
    for query in queries {
        let profile = library.find_profile(query, release)?;
        if !profiles.contains(&profile) {
            profiles.push(profile);
        }
    }
    Ok(profiles)
}
