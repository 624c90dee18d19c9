//! The state of one validation.

use super::conformances::Conformances;
use crate::engine::findings::Findings;
use crate::engine::instance::occurrence::untyped;
use crate::engine::instance::resolve::container_of;
use crate::engine::lookup::Lookup;
use crate::engine::matching::expression::Evaluations;
use crate::engine::plan::Progress;
use crate::engine::rules::contained::LocalReferences;
use crate::engine::rules::element_id::ElementIds;
use crate::engine::rules::narrative::NarrativeLinks;
use crate::engine::slice_log::SliceLog;
use crate::fhirpath::{Environment, Focus};
use crate::json::Node;
use crate::limits;

/// How many objects deep the walk may go, trials included. It fits a small stack in a debug build.
pub(crate) const DEPTH: usize = limits::NESTING + 64;

/// Creating one allocates nothing: its lists grow only when a rule needs them.
pub(crate) struct Walker<'t> {
    pub(super) lookup: Lookup<'t>,
    pub(super) findings: Findings<'t>,
    /// The resource that is being validated.
    pub(super) subject: Node<'t>,
    /// The profiles that the subject was checked against.
    pub(super) checked_against: Vec<&'static str>,
    pub(super) log: SliceLog,

    /// False only to compare the plans with the walk alone.
    pub(super) takes_plans: bool,
    pub(super) progress: Progress<'t>,
    pub(super) pass: Pass,
    /// The resource being walked and its container.
    pub(super) scope: Environment<'t>,
    /// Roughly how much of the stack is in use, counted in nested objects.
    pub(super) depth: usize,
    pub(super) conformances: Conformances,

    // What rules remember from one value to another.
    pub(super) evaluations: Evaluations<'t>,
    pub(super) element_ids: ElementIds<'t>,
    pub(super) local_references: LocalReferences<'t>,
    pub(super) narrative_links: NarrativeLinks<'t>,
    /// The coding that the nearest enclosing binding has vouched for or reported as not checked. The
    /// binding may be on the CodeableConcept, and so is checked before the walk reaches the coding.
    pub(super) bound_coding: Option<Node<'t>>,
}

/// What kind of walk is under way.
#[derive(Clone, Copy, Default)]
pub(super) struct Pass {
    /// How many overlays are open.
    pub overlays: u32,
    pub logs_slices: bool,
}

impl<'t> Walker<'t> {
    pub fn new(lookup: Lookup<'t>, subject: Node<'t>, takes_plans: bool) -> Self {
        Walker {
            lookup,
            findings: Findings::new(subject),
            subject,
            checked_against: Vec::new(),
            log: SliceLog::default(),
            takes_plans,
            progress: Progress::default(),
            pass: Pass::default(),
            scope: Environment::new(untyped(subject)),
            depth: 0,
            conformances: Conformances::default(),
            evaluations: Evaluations::of(subject),
            element_ids: ElementIds::default(),
            local_references: LocalReferences::default(),
            narrative_links: NarrativeLinks::default(),
            bound_coding: None,
        }
    }

    /// An overlay leaves the rules of core to the walk that it is laid over.
    pub(super) fn checks_core(&self) -> bool {
        self.pass.overlays == 0
    }

    /// Whether this is the walk that sees each value exactly once: no overlay, and no trial.
    pub(super) fn is_first_pass(&self) -> bool {
        self.checks_core() && !self.findings.is_trial()
    }

    /// Makes `resource` the `%resource` of invariants, and gives the scope to go back to.
    pub(super) fn enter_scope(&mut self, resource: Focus<'t>) -> Environment<'t> {
        let mut scope = Environment::new(resource);
        if let Some(container) = resource.value.and_then(container_of) {
            scope.root_resource = match self.scope.root_resource {
                root if root.value == Some(container) => root,
                _ => self.lookup.resource_focus(container),
            };
        }
        std::mem::replace(&mut self.scope, scope)
    }
}
