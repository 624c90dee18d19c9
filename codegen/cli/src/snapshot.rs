//! `profilegen snapshot`: a StructureDefinition with the snapshot that its differential gives.

use std::fmt::Write as _;
use std::io::{self, Write};

use anyhow::{Result, bail};
use fhir_profilegen_compiler::snapshot::Snapshots;
use fhir_profilegen_runtime::Escaped;

use crate::{arguments, library, terminal};

pub fn run(arguments: &arguments::Snapshot) -> Result<()> {
    let (definitions, file) = (&arguments.definitions, &arguments.file);
    // The file comes last, so that it wins over another copy of itself.
    let paths = [&definitions.paths[..], std::slice::from_ref(file)].concat();
    let library = library::load(&paths, definitions.release())?;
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
    Ok(writeln!(io::stdout(), "{}", inert(json.trim_end()))?)
}

/// The same JSON, with escapes for the characters that JSON allows raw and a terminal acts on.
fn inert(json: &str) -> String {
    let mut out = String::with_capacity(json.len());
    for character in json.chars() {
        let is_inert = |text: &str| Escaped(text).to_string() == text;
        if character < '\x7F' || is_inert(character.encode_utf8(&mut [0; 4])) {
            out.push(character);
            continue;
        }
        for unit in character.encode_utf16(&mut [0; 2]) {
            let _ = write!(out, "\\u{unit:04x}");
        }
    }
    out
}
