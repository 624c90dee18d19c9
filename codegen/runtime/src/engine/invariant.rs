//! FHIRPath invariants, and what the evaluator may ask of the engine.

use super::conformance::Conformance;
use super::discriminator::Match;
use super::narrative;
use super::object::Present;
use super::walker::{Place, Rule, Walker};
use crate::fhirpath::{self, Environment, Focus, Host, Memo, Verdict};
use crate::tables::{
    Catalog, CodeAnswer, CodeQuestion, Expression, Invariant, Kind, Membership, Slice, Structure,
};
use crate::{IssueCode, Severity, limits};

/// What an evaluation that calls back takes of the stack, in nested objects.
const EVALUATION_DEPTH: usize = 32;

impl<'t> Walker<'t> {
    #[inline(always)]
    pub fn invariants(&mut self, place: &Place<'_, 't>, present: &Present) {
        if !place.rule.element.invariants.is_empty() {
            self.each_invariant(place, present);
        }
    }

    /// Most hold by the mere absence or presence of a child, and several in a row by the same.
    #[inline(never)]
    fn each_invariant(&mut self, place: &Place<'_, 't>, present: &Present) {
        let mut absent = "";
        for invariant in place.rule.element.invariants {
            let Expression {
                holds_without,
                holds_with,
                ..
            } = *invariant.expression;
            if (!absent.is_empty() && holds_without == absent)
                || present.has(holds_without) == Some(false)
            {
                absent = holds_without;
            } else if present.has(holds_with) != Some(true) {
                self.invariant(place, invariant);
            }
        }
    }

    fn invariant(&mut self, place: &Place<'_, 't>, invariant: &'static Invariant) {
        match invariant.key {
            _ if self.too_costly.is_some() => return,
            "dom-3"
                if place
                    .focus
                    .structure
                    .is_some_and(|it| it.kind == Kind::Resource) =>
            {
                return self.contained_resources(place, invariant);
            }
            // These call `htmlChecks()`. The narrative's own check says which rule is broken.
            "txt-1" | "txt-2" if place.type_name() == "xhtml" => return,
            _ => {}
        }
        let profile = place.rule.profile;
        let scope = Environment {
            profile,
            ..self.scope
        };
        let verdict = self.verdict(invariant.expression, place.focus, &scope);
        if !matches!(verdict, Verdict::Holds) {
            self.broken(place, invariant, verdict);
        }
    }

    /// An answer that rests on a reference that did not resolve is no answer, whichever it is.
    #[inline]
    pub fn verdict(
        &mut self,
        expression: &Expression,
        focus: Focus<'t>,
        scope: &Environment<'t>,
    ) -> Verdict {
        let outer = std::mem::take(&mut self.lacks_target);
        let verdict = fhirpath::check(expression, focus, scope, self);
        let lacked_target = std::mem::replace(&mut self.lacks_target, outer);
        match verdict {
            Verdict::Holds | Verdict::Fails if lacked_target => {
                Verdict::NotChecked("it needs a resource that is not at hand".to_owned())
            }
            _ => verdict,
        }
    }

    fn is_member(
        &self,
        system: Option<&str>,
        version: Option<&str>,
        code: &str,
        url: &str,
    ) -> Result<bool, String> {
        let known = self.catalog.value_set(url).map(|value_set| match system {
            Some(system) => value_set.contains(system, code),
            None => value_set.contains_code(code),
        });
        let why = match known {
            Some(Membership::Yes(_)) => return Ok(true),
            Some(Membership::No) => return Ok(false),
            Some(Membership::Unknown(why)) => why.to_owned(),
            None => format!("the value set {url} is not at hand"),
        };
        let value_set = Some(url);
        let question = CodeQuestion {
            system,
            version,
            code,
            value_set,
        };
        match self.answers.map(|it| it.code(&question)) {
            Some(CodeAnswer::Valid) => Ok(true),
            Some(CodeAnswer::Invalid) => Ok(false),
            _ => Err(why),
        }
    }

    /// Reported last, since a trial that met the limit throws its issues away.
    pub fn check_invariant_limit(&mut self) {
        if let Some((key, node)) = self.too_costly {
            let limit = limits::INVARIANT_STEPS;
            let message =
                format_args!("{key} takes more than the limit of {limit} steps for one invariant");
            self.error(IssueCode::Limit, node, &Rule::NONE, message)
                .invariant(key);
        }
    }

    #[cold]
    fn broken(&mut self, place: &Place<'_, 't>, invariant: &'static Invariant, verdict: Verdict) {
        let Invariant { key, human, .. } = *invariant;
        let stated = if invariant.is_warning {
            Severity::Warning
        } else {
            Severity::Error
        };
        let (severity, message) = match verdict {
            Verdict::Holds => return,
            Verdict::Fails => (stated, format!("{key}: {human}")),
            Verdict::Error(why) => (
                stated,
                format!("{key}: {human} (its evaluation failed: {why})"),
            ),
            Verdict::NotChecked(why) => (
                Severity::NotChecked,
                format!("{key} was not checked: {why}"),
            ),
            Verdict::PastLimit => {
                self.too_costly = Some((key, place.node));
                return;
            }
        };
        (self
            .file(
                severity,
                IssueCode::Invariant,
                place.node,
                &place.rule,
                format_args!("{message}"),
            )
            .invariant(key))
        .hint(format_args!(
            "the rule is `{}`",
            invariant.expression.source
        ));
    }
}

impl<'t> Host<'t> for Walker<'t> {
    fn catalog(&self) -> &dyn Catalog {
        self.catalog
    }

    fn memo(&mut self) -> &mut Memo<'t> {
        &mut self.memo
    }

    fn resolve(&mut self, reference: &str, from: Focus<'t>) -> Option<Focus<'t>> {
        let from = from.value.or(from.sibling)?;
        let target = self.resolve_or_fetch(reference, from);
        self.lacks_target |= target == Err(true);
        Some(self.resource_focus(target.ok()?))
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
        self.depth += EVALUATION_DEPTH;
        let conformance = self.conforms(focus, profile);
        self.depth -= EVALUATION_DEPTH;
        match conformance {
            Conformance::Yes { unchecked } => {
                if let (Some(why), Some(node)) = (unchecked, focus.value) {
                    let message =
                        format_args!("it was taken to conform to {}, though {why}", profile.url);
                    self.not_checked(IssueCode::Invariant, node, &Rule::root(profile), message);
                }
                Ok(true)
            }
            Conformance::No { .. } => Ok(false),
            Conformance::Unknown(why) => Err(why.to_owned()),
        }
    }

    fn in_slice(&mut self, focus: Focus<'t>, slice: &'static Slice) -> Result<bool, String> {
        let position = focus.value.or(focus.sibling).and_then(|it| it.index());
        self.depth += EVALUATION_DEPTH;
        let answer = self.is_in_slice(focus, position.unwrap_or(0) as u32, slice);
        self.depth -= EVALUATION_DEPTH;
        match answer {
            Match::Unknown(why) => Err(why.to_owned()),
            answer => Ok(answer == Match::Yes),
        }
    }

    fn html_checks(&mut self, xhtml: &str) -> bool {
        narrative::read(xhtml).faults.is_empty()
    }
}
