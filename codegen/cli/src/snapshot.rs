//! `profilegen snapshot`: a StructureDefinition with the snapshot that its differential gives.

use std::io::{self, Write};

use anyhow::{Result, bail};
use fhir_profilegen_compiler::snapshot::Snapshots;

use crate::{arguments, library, terminal};

pub fn run(arguments: &arguments::Snapshot) -> Result<()> {
    let (definitions, file) = (&arguments.definitions, &arguments.file);
    // The file comes last, so that it wins over another copy of itself.
    let library = library::load(definitions, Some(file))?;
    let mut found = library.own_structures();
    found.retain(|definition| {
        let origin = &definition.origin.file;
        origin.starts_with(file) || same_file::is_same_file(origin, file).unwrap_or(false)
    });
    let definition = match &found[..] {
        [definition] => definition,
        [] => bail!("{} holds no StructureDefinition", file.display()),
        several => bail!(
            "{} holds {} StructureDefinitions; give a file with one",
            file.display(),
            several.len()
        ),
    };
    let (json, warnings) = Snapshots::new(library).print(definition, arguments.sort)?;
    warnings.iter().for_each(terminal::warning);
    Ok(writeln!(io::stdout(), "{}", json.trim_end())?)
}
