//! Further definitions of a value: overlays that add their issues, and trials that give a yes or no.
//!
//! Both are remembered by value and definition, which ends cycles and keeps the work polynomial.

use std::collections::HashMap;
use std::ptr;
use std::rc::Rc;

use super::finding::one_of;
use super::member::Member;
use super::object::DEPTH;
use super::resolve::enclosing_resource;
use super::walker::{Pass, Place, Rule, Walker, text_of};
use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Element, Kind, Link, Structure};
use crate::{IssueCode, Severity};

/// What a trial takes of the stack, in nested objects.
const TRIAL_DEPTH: usize = 4;

#[derive(Clone)]
pub(super) enum Conformance {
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

const ASSUMED: Conformance = Conformance::Yes { unchecked: None };

#[derive(Default)]
pub(super) struct Conformances {
    /// By the value's identity, the element's address, and the trial that an overlay is part of.
    known: Option<HashMap<(usize, usize, usize), Conformance>>,
    trials: usize,
    /// The number of the trial under way, or 0.
    trial: usize,
}

impl Conformances {
    /// Where the key of a trial has no other trial's number.
    const TRIAL: usize = usize::MAX;

    fn key(node: Node, element: &Element, trial: usize) -> (usize, usize, usize) {
        (node.identity(), ptr::from_ref(element).addr(), trial)
    }

    /// Whether the walk under way has yet to hold `node` to `element`. From now on it has.
    pub fn is_first_visit(&mut self, node: Node, element: &Element) -> bool {
        let key = Conformances::key(node, element, self.trial);
        let known = self.known.get_or_insert_default();
        known.insert(key, ASSUMED).is_none()
    }
}

impl<'t> Walker<'t> {
    /// Why there is no table for a canonical.
    #[cold]
    pub fn why_missing(&self, canonical: &str) -> String {
        let failure = self.catalog.failure(canonical);
        failure.unwrap_or_else(|| "it is not at hand".to_owned())
    }

    /// What a link names. One that is not at hand is reported as not checked.
    pub fn follow<T>(&mut self, link: &Link<T>, at: Node<'t>, rule: &Rule) -> Option<&'static T> {
        let table = link.get();
        if table.is_none() {
            let (url, why) = (link.url, self.why_missing(link.url));
            let message =
                format_args!("the value was not checked against the profile {url}: {why}");
            self.not_checked(IssueCode::UnknownProfile, at, rule, message);
        }
        table
    }

    /// Adds the issues of `profile` to those of a value that core's rules are checked on anyway.
    pub fn overlay_profile(&mut self, place: &Place<'_, 't>, profile: &'static Structure) {
        // Only an overlay within an overlay can be reached by many ways.
        if self.pass.overlays > 0 && !self.conformances.is_first_visit(place.node, profile.root) {
            return;
        }
        let outer = (profile.kind == Kind::Resource).then(|| self.enter_scope(place.focus));
        self.pass.overlays += 1;
        self.root(&place.under(profile));
        if profile.kind != Kind::Resource {
            self.overlay_imposed(place, profile);
        }
        self.pass.overlays -= 1;
        self.scope = outer.unwrap_or(self.scope);
    }

    /// Adds the issues of the profiles that `profile` imposes.
    pub fn overlay_imposed(&mut self, place: &Place<'_, 't>, profile: &'static Structure) {
        let logs_slices = std::mem::take(&mut self.pass.logs_slices);
        let rule = &Rule::root(profile);
        for link in profile.imposed {
            let Some(imposed) = self.follow(link, place.node, rule) else {
                continue;
            };
            if self.depth > DEPTH {
                let message = format_args!("the profiles that it imposes nest too deeply");
                self.not_checked(IssueCode::Limit, place.node, rule, message);
            } else if profile.is_a(imposed.type_name) {
                self.depth += 1;
                self.overlay_profile(place, imposed);
                self.depth -= 1;
            } else {
                let (url, expected) = (imposed.url, imposed.type_name);
                let message = format_args!("the imposed profile {url} is of the type `{expected}`");
                self.error(IssueCode::Type, place.node, rule, message);
            }
        }
        self.pass.logs_slices = logs_slices;
    }

    /// Adds the issues of the children that an element lists, when those are not all of them.
    pub fn overlay_children(&mut self, place: &Place<'_, 't>) {
        self.pass.overlays += 1;
        self.object(place, &place.rule);
        self.pass.overlays -= 1;
    }

    /// A value must conform to one of its type's profiles.
    pub fn any_type_profile(&mut self, place: &Place<'_, 't>, profiles: &[Link<Structure>]) {
        let (mut errors, mut undecided) = (Vec::new(), None);
        for link in profiles {
            let Some(profile) = link.get() else {
                undecided = Some((link.url, self.why_missing(link.url)));
                continue;
            };
            match self.conforms(place.focus, profile) {
                Conformance::Yes { .. } => {
                    let logs_slices = std::mem::take(&mut self.pass.logs_slices);
                    self.overlay_profile(place, profile);
                    self.pass.logs_slices = logs_slices;
                    return;
                }
                Conformance::No { error } => errors.push(format!("for {}, {error}", link.url)),
                Conformance::Unknown(why) => undecided = Some((link.url, why.to_owned())),
            }
        }
        if let Some((url, why)) = undecided {
            let message =
                format_args!("the value was not checked against the profile {url}: {why}");
            self.not_checked(IssueCode::UnknownProfile, place.node, &place.rule, message);
        } else {
            let expected = one_of(profiles.iter().map(|it| it.url));
            let message = format_args!("the value does not conform to {expected}");
            self.error(IssueCode::TypeProfile, place.node, &place.rule, message)
                .hint(errors.join("; "));
        }
    }

    pub fn conforms(&mut self, focus: Focus<'t>, profile: &'static Structure) -> Conformance {
        self.trial(focus, Rule::root(profile), &mut |walker, place| {
            let (node, expected) = (place.node, profile.type_name);
            let resource_type =
                text_of(node, "resourceType").filter(|_| profile.kind == Kind::Resource);
            if let Some(type_name) = resource_type {
                walker.resource(node, type_name, &[profile]);
            } else if !focus
                .structure
                .is_some_and(|it| it.is_a(expected) || profile.is_a(it.type_name))
            {
                let message = format_args!("the value is not of the type `{expected}`");
                walker.error(IssueCode::Type, node, &place.rule, message);
            } else if place.type_name() == expected {
                walker.root(&place.under(profile));
                walker.overlay_imposed(place, profile);
            } else {
                walker.overlay_profile(place, profile);
            }
        })
    }

    /// Whether an item meets every rule of a slice.
    pub fn conforms_to_element(
        &mut self,
        focus: Focus<'t>,
        element: &'static Element,
    ) -> Conformance {
        self.trial(focus, Rule::linked("", element), &mut |walker, place| {
            let mut types = element.types.iter();
            let (node, value, sibling) = (place.node, focus.value, focus.sibling);
            match types.find(|it| !element.is_choice || it.code == place.type_name()) {
                Some(of_type) => walker.value(
                    None,
                    &place.rule,
                    of_type,
                    &Member {
                        node,
                        value,
                        sibling,
                    },
                ),
                None => {
                    _ = walker.error(
                        IssueCode::Type,
                        node,
                        &place.rule,
                        format_args!("the value is of another type"),
                    )
                }
            }
        })
    }

    fn trial(
        &mut self,
        focus: Focus<'t>,
        rule: Rule,
        walk: &mut dyn FnMut(&mut Self, &Place<'_, 't>),
    ) -> Conformance {
        const TOO_DEEP: Conformance =
            Conformance::Unknown("profiles and references nest too deeply");
        let Some(node) = focus.value.or(focus.sibling) else {
            return Conformance::Unknown("it is not an element of the resource");
        };
        let key = Conformances::key(node, rule.element, Conformances::TRIAL);
        let known = self.conformances.known.get_or_insert_default();
        if let Some(conformance) = known.get(&key) {
            return conformance.clone();
        }
        if self.depth > DEPTH || self.findings.is_halted {
            return TOO_DEEP;
        }
        // A cycle of references comes back to a trial that is under way, and takes it to succeed.
        known.insert(key, ASSUMED);

        let resource = enclosing_resource(node).unwrap_or(node);
        let scope = self.enter_scope(self.resource_focus(resource));
        let pass = std::mem::replace(
            &mut self.pass,
            Pass {
                is_trial: true,
                ..Pass::default()
            },
        );
        self.conformances.trials += 1;
        let outer = std::mem::replace(&mut self.conformances.trial, self.conformances.trials);
        let first = self.findings.list.len();
        self.depth += TRIAL_DEPTH;
        walk(
            self,
            &Place {
                parent: None,
                node,
                focus,
                rule,
            },
        );
        self.depth -= TRIAL_DEPTH;
        (self.scope, self.pass, self.conformances.trial) = (scope, pass, outer);
        self.findings.is_halted = false;

        let findings = self.findings.list.split_off(first);
        let conformance = match findings.iter().find(|it| it.severity == Severity::Error) {
            Some(error) => Conformance::No {
                error: error.summary().into(),
            },
            None if findings.iter().any(|it| it.code == IssueCode::Limit) => TOO_DEEP,
            None => {
                let own = findings.iter().find(|it| it.profile == rule.profile);
                Conformance::Yes {
                    unchecked: own.map(|it| it.brief().into()),
                }
            }
        };
        self.conformances
            .known
            .get_or_insert_default()
            .insert(key, conformance.clone());
        conformance
    }
}
