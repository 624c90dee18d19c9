//! What becomes of a picked profile that cannot be generated: an error, or a warning that skips it.

use fhir_profilegen_compiler::{self as compiler, Warning};
use fhir_profilegen_runtime::tables::Structure;

use crate::Error;
use crate::load::StructureDefinition;
use crate::schema::Schema;

const ADVICE: &str =
    "`--skip-broken` (in Rust, `.skip_broken()`) leaves out the profiles that this breaks";

pub(crate) struct Broken {
    are_skipped: bool,
    pub warnings: Vec<Warning>,
}

impl Broken {
    pub fn new(are_skipped: bool) -> Broken {
        let warnings = Vec::new();
        Broken {
            are_skipped,
            warnings,
        }
    }

    /// `None` when the profile is skipped.
    pub fn compile(
        &mut self,
        schema: &Schema,
        profile: &StructureDefinition,
    ) -> Result<Option<&'static Structure>, Error> {
        let structure = match schema.compile(&profile.canonical()) {
            Ok(structure) => structure,
            Err(error) => return self.skip(profile, error).map(|()| None),
        };
        match self.are_skipped.then(|| schema.broken_in_reach(structure)) {
            Some(Some((url, cause))) => {
                let error =
                    compiler::Error::new(format!("it needs {url}, which is broken: {cause}"));
                self.skip(profile, error.in_file(&profile.origin.file))
                    .map(|()| None)
            }
            _ => Ok(Some(structure)),
        }
    }

    /// What `make` gives for the `structures`, less those for which it fails.
    pub fn make_of_sound<T>(
        &mut self,
        schema: &Schema,
        structures: &mut Vec<&'static Structure>,
        make: impl Fn(&[&'static Structure]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match make(structures) {
            // An error that names no file is about a setting.
            Err(error) if error.file().is_some() => {}
            outcome => return outcome,
        }
        for structure in std::mem::take(structures) {
            match make(&[structure]) {
                Ok(_) => structures.push(structure),
                Err(error) => self.skip(&schema.definition(structure), error.into_inner())?,
            }
        }
        make(structures)
    }

    /// The error for when no profile is left.
    pub fn none_left(&self) -> Error {
        let causes = Vec::from_iter(self.warnings.iter().take(3).map(Warning::to_string));
        Error::new(format!("every profile is broken: {}", causes.join("; ")))
    }

    fn skip(&mut self, profile: &StructureDefinition, error: compiler::Error) -> Result<(), Error> {
        if !self.are_skipped {
            return Err(error.with_note(ADVICE).into());
        }
        let note = format!("{} is skipped", profile.url);
        self.warnings.push(error.with_note(&note).into());
        Ok(())
    }
}
