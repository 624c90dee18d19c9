//! The way back into the walk, for a rule that must go deeper than the value that it was given.

use std::rc::Rc;

use super::findings::Findings;
use super::lookup::Lookup;
use crate::fhirpath::Focus;
use crate::tables::{Element, Structure};

/// The result of a trial.
#[derive(Clone)]
pub(crate) enum Conformance {
    /// With the first rule of the profile that could not be checked.
    Yes {
        unchecked: Option<Rc<str>>,
    },
    No {
        error: Rc<str>,
    },
    Unknown(&'static str),
}

impl Conformance {
    pub fn error(self) -> Option<Rc<str>> {
        match self {
            Conformance::No { error } => Some(error),
            _ => None,
        }
    }
}

/// Runs trials: walks that find out whether a value conforms, and report nothing.
pub(crate) trait Trials<'t> {
    fn lookup(&self) -> Lookup<'t>;

    fn conforms(&mut self, focus: Focus<'t>, profile: &'static Structure) -> Conformance;

    /// Whether an item meets every rule of a slice's element.
    fn conforms_to_element(&mut self, focus: Focus<'t>, element: &'static Element) -> Conformance;
}

/// For a rule that both runs trials and reports.
pub(crate) trait Walk<'t>: Trials<'t> {
    fn findings(&mut self) -> &mut Findings<'t>;
}
