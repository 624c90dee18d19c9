//! What the engine knows beyond the resource in front of it: the catalog, the caller's hook and the time.

use std::cell::OnceCell;
use std::num::NonZeroUsize;
use std::time::SystemTime;

use super::answers::{Answers, Fetched};
use super::instance::member::text_of;
use super::instance::occurrence::untyped;
use super::instance::resolve::{may_be_elsewhere, resolve};
use crate::Release;
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Catalog, CodeAnswer, CodeQuestion, CodeSystem, Structure};

/// What the canonical of each of core's structures starts with.
pub(crate) const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

#[derive(Clone, Copy)]
pub(crate) struct Lookup<'t> {
    pub catalog: &'t dyn Catalog,
    pub release: Release,
    /// The catalog's [identity](Catalog::identity).
    pub identity: Option<NonZeroUsize>,
    answers: Option<&'t Answers<'t>>,
    clock: &'t Clock,
}

/// The time of one validation. It is read when a rule first asks, and then stands still.
pub(crate) type Clock = OnceCell<SystemTime>;

/// Why a reference leads to no resource.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unresolved {
    /// There is none, so a rule about the target is broken.
    Absent,
    /// It may be stored elsewhere, so a rule about it cannot be checked.
    NotAtHand,
}

impl<'t> Lookup<'t> {
    pub fn new(
        catalog: &'t dyn Catalog,
        answers: Option<&'t Answers<'t>>,
        clock: &'t Clock,
    ) -> Self {
        Lookup {
            catalog,
            release: catalog.release(),
            identity: catalog.identity(),
            answers,
            clock,
        }
    }

    pub fn now(&self) -> SystemTime {
        *self.clock.get_or_init(SystemTime::now)
    }

    pub fn has_hook(&self) -> bool {
        self.answers.is_some()
    }

    /// What the hook knows of a code.
    pub fn ask(&self, question: &CodeQuestion) -> CodeAnswer {
        self.answers
            .map_or(CodeAnswer::Unknown, |it| it.code(question))
    }

    /// What the hook knows of a reference that does not resolve.
    pub fn fetch(&self, reference: &str, from: Node<'t>) -> Fetched<'t> {
        (self.answers).map_or(Fetched::Unknown, |it| it.reference(reference, from))
    }

    /// The target of a reference, from the input or else from the hook.
    pub fn resolve_or_fetch(
        &self,
        reference: &str,
        from: Node<'t>,
    ) -> Result<Node<'t>, Unresolved> {
        if let Some(target) = resolve(reference, from) {
            return Ok(target);
        }
        match self.fetch(reference, from) {
            Fetched::Resource(target) => Ok(target),
            Fetched::Unusable(_) => Err(Unresolved::NotAtHand),
            Fetched::Unknown if may_be_elsewhere(reference, from) => Err(Unresolved::NotAtHand),
            Fetched::Unknown | Fetched::NotFound => Err(Unresolved::Absent),
        }
    }

    /// One version of a code system.
    #[cold]
    pub fn edition(&self, system: &str, version: &str) -> Option<&'static CodeSystem> {
        self.catalog.code_system(&[system, "|", version].concat())
    }

    /// Why there is no table for a canonical.
    #[cold]
    pub fn why_missing(&self, canonical: &str) -> String {
        let failure = self.catalog.failure(canonical);
        failure.unwrap_or_else(|| "it is not at hand".to_owned())
    }

    /// A resource with the core definition of its type, if that is at hand.
    pub fn resource_focus(&self, node: Node<'t>) -> Focus<'t> {
        let core = text_of(node, "resourceType").and_then(|name| self.catalog.resource(name));
        core.map_or(untyped(node), |core| Focus::resource(node, core))
    }

    /// Whether the resource type `name` is `kind`, or specializes it.
    pub fn is_kind_of(&self, name: &str, kind: &str) -> bool {
        match kind {
            "Resource" => true,
            "DomainResource" => !matches!(name, "Binary" | "Bundle" | "Parameters"),
            // R5's interfaces are not a resource's ancestors, so they are told by their elements.
            "CanonicalResource" | "MetadataResource" => {
                let has = |core: &Structure, child| {
                    core.root().children.iter().any(|it| it.name == child)
                };
                (self.catalog.resource(name))
                    .is_some_and(|core| has(core, "url") && has(core, "publisher"))
            }
            _ => name == kind,
        }
    }
}
