//! The state of one validation, and the places that it passes through.

use super::answers::Answers;
use super::conformance::Conformances;
use super::context::Selections;
use super::finding::Findings;
use super::narrative::Links;
use super::slicing::SliceLog;
use crate::Release;
use crate::fhirpath::{Environment, Focus, Memo};
use crate::json::Node;
use crate::tables::{Catalog, Element, Structure};

/// Nothing in it allocates until a rule needs it.
pub(super) struct Walker<'t> {
    pub catalog: &'t dyn Catalog,
    pub answers: Option<&'t Answers<'t>>,
    pub release: Release,
    /// The resource that was asked about.
    pub subject: Node<'t>,

    pub checked_against: Vec<&'static str>,
    pub findings: Findings<'t>,
    pub pass: Pass,
    /// The resource being walked and its container.
    pub scope: Environment<'t>,
    /// Roughly how much of the stack is in use, in nested objects.
    pub depth: usize,
    pub log: SliceLog,
    /// The counts of the slicings that are open, innermost last.
    pub tallies: Vec<u32>,
    /// The element ids of the resources that are open.
    pub element_ids: Vec<Node<'t>>,
    /// The `#id` references of the resources that are open: the id, and the offset of its mention.
    pub local_references: Vec<(&'t str, usize)>,
    /// The coding that a binding has last answered for.
    pub bound: Option<Node<'t>>,
    /// Whether the invariant under way has asked for a resource that is not at hand.
    pub lacks_target: bool,
    /// The first invariant that took too many steps, and where. No other is evaluated after it.
    pub too_costly: Option<(&'static str, Node<'t>)>,
    pub links: Links<'t>,
    pub conformances: Conformances,
    pub selections: Selections,
    pub memo: Memo<'t>,
}

/// What kind of walk is under way.
#[derive(Clone, Copy, Default)]
pub(super) struct Pass {
    /// How many overlays are open. With any, the rules of core are left to the first walk.
    pub overlays: u32,
    pub is_trial: bool,
    pub logs_slices: bool,
}

impl Pass {
    pub fn checks_core(self) -> bool {
        self.overlays == 0
    }

    /// Whether this is the one walk that sees each value exactly once.
    pub fn is_first(self) -> bool {
        self.checks_core() && !self.is_trial
    }
}

/// Stands for the definition of a resource until it is known, or when it is not at hand.
pub(super) static UNDEFINED: Element = Element::new("", 0, 0);

impl<'t> Walker<'t> {
    pub fn new(
        catalog: &'t dyn Catalog,
        answers: Option<&'t Answers<'t>>,
        subject: Node<'t>,
    ) -> Self {
        Walker {
            catalog,
            answers,
            release: catalog.release(),
            subject,

            checked_against: Vec::new(),
            findings: Findings::default(),
            pass: Pass::default(),
            scope: Environment::new(untyped(subject)),
            depth: 0,
            log: SliceLog::default(),
            tallies: Vec::new(),
            element_ids: Vec::new(),
            local_references: Vec::new(),
            bound: None,
            too_costly: None,
            lacks_target: false,
            links: Links::default(),
            conformances: Conformances::default(),
            selections: Selections::default(),
            memo: Memo::default(),
        }
    }
}

pub(super) fn untyped(node: Node) -> Focus {
    Focus {
        value: Some(node),
        sibling: None,
        element: &UNDEFINED,
        structure: None,
    }
}

/// An element's place in its definition. The chain lives on the stack and is spelled out as an
/// element id only for an issue.
#[derive(Clone, Copy)]
pub(super) struct Rule<'p> {
    pub parent: Option<&'p Rule<'p>>,
    /// The canonical of the definition. For an element that is reached by a link, `url#id`.
    pub profile: &'static str,
    pub element: &'static Element,
    pub slice: &'static str,
}

impl<'p> Rule<'p> {
    /// For an issue that no definition states.
    pub const NONE: Rule<'static> = Rule::linked("", &UNDEFINED);

    pub fn root(structure: &'static Structure) -> Self {
        Rule::linked(structure.url, structure.root)
    }

    pub const fn linked(profile: &'static str, element: &'static Element) -> Self {
        Rule {
            parent: None,
            profile,
            element,
            slice: "",
        }
    }

    pub fn child(&'p self, element: &'static Element) -> Self {
        Rule {
            parent: Some(self),
            profile: self.profile,
            element,
            slice: "",
        }
    }

    pub fn profile_url(&self) -> &'static str {
        self.profile
            .split_once('#')
            .map_or(self.profile, |(url, _)| url)
    }

    pub fn write_id(&self, out: &mut String) {
        let Some(parent) = self.parent else {
            let id = self.profile.split_once('#');
            return out.push_str(id.map_or(self.element.name, |(_, id)| id));
        };
        parent.write_id(out);
        out.push('.');
        out.push_str(self.element.name);
        if self.element.is_choice {
            out.push_str("[x]");
        }
        if !self.slice.is_empty() {
            out.push(':');
            out.push_str(self.slice);
        }
    }
}

/// One value of the instance, with the rule that it is being held to.
#[derive(Clone, Copy)]
pub(super) struct Place<'p, 't> {
    /// The value that holds it, up to its resource.
    pub parent: Option<&'p Place<'p, 't>>,
    /// The value, or the `_field` object of a primitive that has none.
    pub node: Node<'t>,
    pub focus: Focus<'t>,
    pub rule: Rule<'p>,
}

impl<'p, 't> Place<'p, 't> {
    /// The same value, held to the root of `structure`.
    pub fn under(&self, structure: &'static Structure) -> Place<'p, 't> {
        let rule = Rule::root(structure);
        Place { rule, ..*self }
    }

    pub fn type_name(&self) -> &'static str {
        self.focus
            .structure
            .map_or("", |structure| structure.type_name)
    }
}

/// The string that an object has under `key`.
#[inline(always)]
pub(super) fn text_of<'t>(object: Node<'t>, key: &str) -> Option<&'t str> {
    object.get_inline(key)?.as_str()
}

/// The items that an object has under `key`.
pub(super) fn items_of<'t>(
    object: Node<'t>,
    key: &str,
) -> impl Iterator<Item = Node<'t>> + use<'t> {
    object.get(key).into_iter().flat_map(Node::items)
}
