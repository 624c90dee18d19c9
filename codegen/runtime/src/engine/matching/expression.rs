//! Evaluates FHIRPath on a value, and answers what the evaluator asks of the engine.

use std::collections::HashMap;
use std::ptr;
use std::time::SystemTime;

use super::discriminator::{Match, meets_discriminator};
use super::value_set::membership_of_code;
use crate::IssueCode;
use crate::engine::formats::narrative::read_narrative;
use crate::engine::instance::rule::Rule;
use crate::engine::lookup::Unresolved;
use crate::engine::reentry::{Conformance, Walk};
use crate::fhirpath::{self, Environment, Focus, Host, Memo, Verdict};
use crate::json::Node;
use crate::tables::{Catalog, CodeQuestion, Expression, Membership, Slice, Structure};

/// The stack that an evaluation holds while it runs a trial, counted as so many nested objects.
const EVALUATION_DEPTH: usize = 32;

/// What FHIRPath needs of the walk.
pub(crate) trait Evaluating<'t>: Walk<'t> {
    /// The resource being walked and its container: `%resource` and `%rootResource`.
    fn scope(&self) -> Environment<'t>;

    fn evaluations(&mut self) -> &mut Evaluations<'t>;

    /// Runs `inner` with `depth` more nested objects counted against the limit of the stack.
    fn deeper<R>(&mut self, depth: usize, inner: impl FnOnce(&mut Self) -> R) -> R;
}

/// What the evaluations of one validation share.
pub(crate) struct Evaluations<'t> {
    /// The first expression that took too many steps, and where. No other is evaluated after it.
    pub past_limit: Option<(&'static str, Node<'t>)>,
    pub memo: Memo<'t>,
    /// What each extension context selects, by the resource's identity and the expression's
    /// address.
    selections: Option<HashMap<(usize, usize), Selection>>,
}

impl Evaluations<'_> {
    pub fn of(subject: Node) -> Self {
        Evaluations {
            past_limit: None,
            memo: Memo::for_resource(subject.span().len()),
            selections: None,
        }
    }
}

/// Sorted offsets, unless the expression could not be evaluated.
type Selection = Option<Vec<usize>>;

/// Runs one evaluation. If it needed a resource that is not at hand, its verdict is "not checked",
/// whether it came out true or false.
#[inline]
pub(crate) fn with_host<'t>(
    walk: &mut impl Evaluating<'t>,
    evaluate: impl FnOnce(&mut dyn Host<'t>) -> Verdict,
) -> Verdict {
    let mut host = EngineHost::new(walk);
    match evaluate(&mut host) {
        Verdict::Holds | Verdict::Fails if host.lacks_target => {
            Verdict::NotChecked("it needs a resource that is not at hand".to_owned())
        }
        verdict => verdict,
    }
}

/// Whether `expression`, evaluated on the resource being walked, selects `node`. `None` when it
/// cannot be evaluated.
pub(crate) fn is_selected<'t>(
    walk: &mut impl Evaluating<'t>,
    node: Node,
    expression: &'static Expression,
) -> Option<bool> {
    let scope = walk.scope();
    let key = (
        scope.resource.value?.identity(),
        ptr::from_ref(expression).addr(),
    );
    if !walk
        .evaluations()
        .selections
        .get_or_insert_default()
        .contains_key(&key)
    {
        let selected = fhirpath::select(expression, &scope, &mut EngineHost::new(walk)).ok();
        walk.evaluations()
            .selections
            .as_mut()?
            .insert(key, selected);
    }
    let selected = walk
        .evaluations()
        .selections
        .as_ref()?
        .get(&key)?
        .as_ref()?;
    Some(selected.binary_search(&node.offset()).is_ok())
}

struct EngineHost<'w, 't, W> {
    catalog: &'t dyn Catalog,
    walk: &'w mut W,
    /// Whether the evaluation has asked for a resource that is not at hand.
    lacks_target: bool,
}

impl<'w, 't, W: Evaluating<'t>> EngineHost<'w, 't, W> {
    fn new(walk: &'w mut W) -> Self {
        EngineHost {
            catalog: walk.lookup().catalog,
            walk,
            lacks_target: false,
        }
    }

    fn is_member(
        &self,
        system: Option<&str>,
        version: Option<&str>,
        code: &str,
        url: &str,
    ) -> Result<bool, String> {
        let lookup = self.walk.lookup();
        let value_set = self.catalog.value_set(url);
        let question = CodeQuestion {
            system,
            version,
            code,
            value_set: Some(url),
        };
        match membership_of_code(lookup, value_set, &question) {
            Membership::Yes(_) => Ok(true),
            Membership::No => Ok(false),
            Membership::Unknown(_) if value_set.is_none() => {
                Err(format!("the value set {url} is not at hand"))
            }
            Membership::Unknown(why) => Err(why.to_owned()),
        }
    }
}

impl<'t, W: Evaluating<'t>> Host<'t> for EngineHost<'_, 't, W> {
    fn catalog(&self) -> &dyn Catalog {
        self.catalog
    }

    fn now(&self) -> SystemTime {
        self.walk.lookup().now()
    }

    fn memo(&mut self) -> &mut Memo<'t> {
        &mut self.walk.evaluations().memo
    }

    fn resolve(&mut self, reference: &str, from: Focus<'t>) -> Option<Focus<'t>> {
        let from = from.value.or(from.sibling)?;
        let target = self.walk.lookup().resolve_or_fetch(reference, from);
        self.lacks_target |= target == Err(Unresolved::NotAtHand);
        Some(self.walk.lookup().resource_focus(target.ok()?))
    }

    fn member_of(&mut self, system: Option<&str>, code: &str, url: &str) -> Result<bool, String> {
        self.is_member(system, None, code, url)
    }

    fn coding_member_of(
        &mut self,
        system: &str,
        version: Option<&str>,
        code: &str,
        url: &str,
    ) -> Result<bool, String> {
        self.is_member(Some(system), version, code, url)
    }

    fn conforms_to(
        &mut self,
        focus: Focus<'t>,
        profile: &'static Structure,
    ) -> Result<bool, String> {
        let conformance = self
            .walk
            .deeper(EVALUATION_DEPTH, |walk| walk.conforms(focus, profile));

        match conformance {
            Conformance::Yes { unchecked } => {
                if let (Some(why), Some(node)) = (unchecked, focus.value) {
                    let message =
                        format_args!("it was taken to conform to {}, though {why}", profile.url);
                    self.walk.findings().not_checked(
                        IssueCode::Invariant,
                        node,
                        &Rule::root(profile),
                        message,
                    );
                }
                Ok(true)
            }
            Conformance::No { .. } => Ok(false),
            Conformance::Unknown(why) => Err(why.to_owned()),
        }
    }

    fn in_slice(&mut self, focus: Focus<'t>, slice: &'static Slice) -> Result<bool, String> {
        let position = focus.value.or(focus.sibling).and_then(|it| it.index());

        let answer = self.walk.deeper(EVALUATION_DEPTH, |walk| {
            let meets =
                |it| meets_discriminator(walk, focus, position.unwrap_or(0) as u32, slice, it);
            Match::all(slice.discriminators.iter().map(meets))
        });

        match answer {
            Match::Unknown(why) => Err(why.to_owned()),
            answer => Ok(answer == Match::Yes),
        }
    }

    fn html_checks(&mut self, xhtml: &str) -> bool {
        read_narrative(xhtml).faults.is_empty()
    }
}
