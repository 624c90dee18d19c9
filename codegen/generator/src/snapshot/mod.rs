//! Applies differentials to their bases.

use std::sync::Arc;

use crate::error::Warning;
use crate::load::{ElementDefinition, Library, StructureDefinition};
use crate::{Error, Release};

/// A definition with every rule of each element.
#[derive(Debug)]
pub struct Snapshot {
    /// What it is the snapshot of.
    pub definition: Arc<StructureDefinition>,
    /// The root first, and each element before its children and then its slices. Ids are complete.
    pub elements: Vec<ElementDefinition>,
    /// What was amiss in the differential.
    pub warnings: Vec<Warning>,
}

/// The snapshots of a library's definitions, each made once.
pub struct Snapshots {
    library: Arc<Library>,
}

#[allow(unused_variables)]
impl Snapshots {
    /// Nothing is generated until it is asked for.
    pub fn new(library: Arc<Library>) -> Self {
        Snapshots { library }
    }
    /// The definitions that it draws on.
    pub fn library(&self) -> &Arc<Library> {
        &self.library
    }
    /// The snapshot of the definition that `canonical` names.
    pub fn of(&self, release: Release, canonical: &str) -> Result<Arc<Snapshot>, Error> {
        Err(Error::new("the snapshot generator is not written yet"))
    }
    /// The snapshot of one of the library's definitions.
    pub fn of_definition(
        &self,
        definition: &Arc<StructureDefinition>,
    ) -> Result<Arc<Snapshot>, Error> {
        Err(Error::new("the snapshot generator is not written yet"))
    }
    /// The definition's JSON with a snapshot made from its differential, after sorting that if asked.
    pub fn print(
        &self,
        definition: &Arc<StructureDefinition>,
        sort: bool,
    ) -> Result<(String, Vec<Warning>), Error> {
        Err(Error::new("the snapshot generator is not written yet"))
    }
}
