//! Trials: walks that find out whether a value conforms to a definition, and report nothing.

use super::walker::{DEPTH, Walker};
use crate::engine::findings::Finding;
use crate::engine::instance::member::{Member, text_of};
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::resolve::enclosing_resource;
use crate::engine::instance::rule::Rule;
use crate::engine::lookup::Lookup;
use crate::engine::reentry::{Conformance, Trials};
use crate::fhirpath::Focus;
use crate::tables::{Element, Kind, Structure};
use crate::{IssueCode, Severity};

/// The stack that starting a trial takes, counted as so many nested objects.
const TRIAL_DEPTH: usize = 4;

const TOO_DEEP: Conformance = Conformance::Unknown("profiles and references nest too deeply");

impl<'t> Trials<'t> for Walker<'t> {
    #[inline(always)]
    fn lookup(&self) -> Lookup<'t> {
        self.lookup
    }

    fn conforms(&mut self, focus: Focus<'t>, profile: &'static Structure) -> Conformance {
        self.trial(focus, Rule::root(profile), &mut |walker, this| {
            let (node, expected) = (this.node, profile.type_name);
            let resource_type =
                text_of(node, "resourceType").filter(|_| profile.kind == Kind::Resource);
            if let Some(type_name) = resource_type {
                walker.resource(node, type_name, &[profile]);
            } else if !focus
                .structure
                .is_some_and(|it| it.is_a(expected) || profile.is_a(it.type_name))
            {
                let message = format_args!("the value is not of the type `{expected}`");
                walker
                    .findings
                    .error(IssueCode::Type, node, &this.rule, message);
            } else if this.type_name() == expected {
                walker.root(&this.under(profile));
                walker.overlay_imposed(this, profile);
            } else {
                walker.overlay_profile(this, profile);
            }
        })
    }

    fn conforms_to_element(&mut self, focus: Focus<'t>, element: &'static Element) -> Conformance {
        self.trial(focus, Rule::linked("", element), &mut |walker, this| {
            let (node, value, sibling) = (this.node, focus.value, focus.sibling);
            let mut types = element.types.iter();
            if let Some(of_type) =
                types.find(|it| !element.is_choice || it.code == this.type_name())
            {
                walker.value(
                    None,
                    &this.rule,
                    of_type,
                    &Member {
                        node,
                        value,
                        sibling,
                    },
                );
            } else {
                let message = format_args!("the value is of another type");
                walker
                    .findings
                    .error(IssueCode::Type, node, &this.rule, message);
            }
        })
    }
}

impl<'t> Walker<'t> {
    fn trial(
        &mut self,
        focus: Focus<'t>,
        rule: Rule,
        walk: &mut dyn FnMut(&mut Self, &Occurrence<'_, 't>),
    ) -> Conformance {
        let Some(node) = focus.value.or(focus.sibling) else {
            return Conformance::Unknown("it is not an element of the resource");
        };
        if let Some(known) = self.conformances.of_earlier_trial(node, rule.element) {
            return known;
        }
        if self.depth > DEPTH || self.findings.is_halted() {
            return TOO_DEEP;
        }

        let resource = enclosing_resource(node).unwrap_or(node);
        let scope = self.enter_scope(self.lookup.resource_focus(resource));
        let pass = std::mem::take(&mut self.pass);
        let enclosing = self.conformances.begin_trial(node, rule.element);
        let before = self.findings.begin_trial();
        self.depth += TRIAL_DEPTH;
        walk(
            self,
            &Occurrence {
                parent: None,
                node,
                focus,
                rule,
            },
        );
        self.depth -= TRIAL_DEPTH;
        (self.scope, self.pass) = (scope, pass);

        let conformance = conformance_of(&self.findings.end_trial(before), rule.profile);
        self.conformances
            .end_trial(node, rule.element, conformance.clone(), enclosing);
        conformance
    }
}

fn conformance_of(findings: &[Finding], profile: &str) -> Conformance {
    match findings.iter().find(|it| it.severity == Severity::Error) {
        Some(error) => Conformance::No {
            error: error.summary().into(),
        },
        None if findings.iter().any(|it| it.code == IssueCode::Limit) => TOO_DEEP,
        None => {
            let own = findings.iter().find(|it| it.profile == profile);
            Conformance::Yes {
                unchecked: own.map(|it| it.brief().into()),
            }
        }
    }
}
