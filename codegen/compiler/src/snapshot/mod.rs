//! Applies differentials to their bases, as HL7's reference implementation does.
//!
//! It takes a [`Library`] and gives, for any definition in it, every rule of each element. A
//! snapshot that a definition already has is trusted, so its base need not be at hand.

mod choice;
mod generator;
mod merge;
mod narrowing;
mod print;
mod slice_names;
mod slices;
#[cfg(test)]
mod tests;
mod tree;
mod type_slices;
mod types;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::load::{ElementDefinition, Library, StructureDefinition};
use crate::{Error, Release, Warning};
use generator::Generator;
use tree::Node;

/// The levels of elements, counted on through the type profiles whose snapshots they need.
const DEPTH_LIMIT: usize = 64;

/// The profiles in one chain of bases.
const BASES_LIMIT: usize = 1000;

/// The children, or the slices, of one element.
const SIBLINGS_LIMIT: usize = 5000;

/// The elements that one differential adds by slicing and by walking into types.
const ELEMENTS_LIMIT: usize = 100_000;

/// A definition with every rule of each element.
#[derive(Debug)]
pub struct Snapshot {
    /// What it is the snapshot of.
    pub definition: Arc<StructureDefinition>,
    /// The root first, and each element before its children and then its slices. Ids are complete,
    /// and a choice's path ends in `[x]`.
    pub elements: Vec<ElementDefinition>,
    /// What was amiss in the differential.
    pub warnings: Vec<Warning>,
    /// The cardinalities that the differential widened. The base's bounds were kept.
    pub widenings: Vec<Error>,
}

/// The snapshots of a library's definitions, each made once.
pub struct Snapshots {
    library: Arc<Library>,
    /// By the address of the definition, which the snapshot keeps alive.
    made: Mutex<HashMap<usize, Arc<Snapshot>>>,
}

/// The snapshots that are being made, each waiting for the next.
#[derive(Clone, Default)]
struct Trail {
    definitions: Vec<Arc<StructureDefinition>>,
    depth: usize,
}

impl Snapshots {
    /// Nothing is generated until it is asked for.
    pub fn new(library: Arc<Library>) -> Self {
        Snapshots {
            library,
            made: Mutex::default(),
        }
    }

    /// The definitions that it draws on.
    pub fn library(&self) -> &Arc<Library> {
        &self.library
    }

    /// The snapshot of the definition that `canonical` names.
    pub fn of(&self, release: Release, canonical: &str) -> Result<Arc<Snapshot>, Error> {
        let definition = self.library.structure(release, canonical)?.ok_or_else(|| {
            let advice = self.library.how_to_supply(release, canonical);
            Error::new(format!(
                "the StructureDefinition {canonical} is not at hand; {advice}"
            ))
        })?;
        self.of_definition(&definition)
    }

    /// The snapshot of one of the library's definitions.
    pub fn of_definition(
        &self,
        definition: &Arc<StructureDefinition>,
    ) -> Result<Arc<Snapshot>, Error> {
        self.on_trail(definition, &Trail::default())
    }

    fn on_trail(
        &self,
        definition: &Arc<StructureDefinition>,
        trail: &Trail,
    ) -> Result<Arc<Snapshot>, Error> {
        let mut waiting = Vec::new();
        let mut next = definition.clone();
        let mut snapshot = loop {
            if let Some(made) = self.made().get(&address(&next)) {
                break made.clone();
            }
            let is_outdated =
                next.is_converted && !next.differential.is_empty() && self.base_of(&next).is_ok();
            if !next.snapshot.is_empty() && !is_outdated {
                break self.keep(stored(next)?);
            }
            refuse_cycle(trail.definitions.iter().chain(&waiting), &next)?;
            if waiting.len() == BASES_LIMIT {
                let cause = format!("its chain of bases is longer than the limit of {BASES_LIMIT}");
                return Err(Error::new(cause).in_file(&definition.origin.file));
            }
            let base = self.base_of(&next)?;
            waiting.push(std::mem::replace(&mut next, base));
        };
        while let Some(definition) = waiting.pop() {
            let generated = Generator::run(self, &definition, &snapshot, trail)?;
            let lapses = generated.lapses.into_iter().map(Warning::from);
            snapshot = self.keep(Snapshot {
                elements: generated
                    .root
                    .flatten()
                    .into_iter()
                    .map(|(element, _)| element)
                    .collect(),
                warnings: lapses.chain(generated.warnings).collect(),
                widenings: generated.widenings,
                definition,
            });
        }
        Ok(snapshot)
    }

    fn base_of(&self, definition: &StructureDefinition) -> Result<Arc<StructureDefinition>, Error> {
        let refuse = |cause| Error::new(cause).in_file(&definition.origin.file);
        let url = &definition.url;
        let Some(base) = &definition.base_definition else {
            return Err(refuse(format!(
                "{url} has neither a snapshot nor a `baseDefinition`"
            )));
        };
        self.library
            .structure_for(definition, base)?
            .ok_or_else(|| {
                let advice = self.library.how_to_supply(definition.release, base);
                refuse(format!(
                    "the base {base}, which {url} needs, is not at hand; {advice}"
                ))
            })
    }

    /// When two threads make the same snapshot, both use the one that was stored first.
    fn keep(&self, snapshot: Snapshot) -> Arc<Snapshot> {
        self.made()
            .entry(address(&snapshot.definition))
            .or_insert_with(|| snapshot.into())
            .clone()
    }

    fn made(&self) -> MutexGuard<'_, HashMap<usize, Arc<Snapshot>>> {
        self.made.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn address(definition: &Arc<StructureDefinition>) -> usize {
    Arc::as_ptr(definition).addr()
}

/// A snapshot as it was published, with its ids and choices spelled the one way.
fn stored(definition: Arc<StructureDefinition>) -> Result<Snapshot, Error> {
    let mut root = Node::from_snapshot(&definition.snapshot)
        .map_err(|it| it.in_file(&definition.origin.file))?;
    choice::restore_names(&mut root);
    Ok(Snapshot {
        elements: root
            .flatten()
            .into_iter()
            .map(|(element, _)| element)
            .collect(),
        warnings: Vec::new(),
        widenings: Vec::new(),
        definition,
    })
}

fn refuse_cycle<'a>(
    waiting: impl Iterator<Item = &'a Arc<StructureDefinition>>,
    next: &Arc<StructureDefinition>,
) -> Result<(), Error> {
    let cycle: Vec<&str> = waiting
        .skip_while(|it| !Arc::ptr_eq(it, next))
        .map(|it| it.url.as_str())
        .collect();
    if cycle.is_empty() {
        return Ok(());
    }
    let cause = format!(
        "there is a cycle of definitions, each built on the next: {} -> {}",
        cycle.join(" -> "),
        next.url
    );
    Err(Error::new(cause).in_file(&next.origin.file))
}
