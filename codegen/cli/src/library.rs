//! The definitions and profiles that the command line names.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use fhir_profilegen::Release;
use fhir_profilegen_compiler::load::{Library, Source, StructureDefinition};

use crate::terminal;

/// Reads `paths` over the built-in definitions, and prints what is amiss in them.
pub fn load(paths: &[PathBuf], release: Option<Release>) -> Result<Arc<Library>> {
    let sources: Vec<Source> = paths.iter().map(Source::from).collect();
    let library = Library::load(&sources, release)?;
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
