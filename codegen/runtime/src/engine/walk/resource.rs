//! Visits a resource: once against its main profile, and then with an overlay for each other.

use std::ptr;

use super::walker::Walker;
use crate::engine::instance::children::Present;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::rules::profile::Applied;
use crate::engine::rules::{bundle, invariant, profile, resource, unchecked, vital_signs};
use crate::engine::slice_log::SliceLog;

use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::Structure;
use crate::{Release, Report};

impl<'t> Walker<'t> {
    /// Validates the subject, and fills `log` with the slices of the first of `profiles`.
    pub fn run(mut self, profiles: &[&'static Structure], log: Option<&mut SliceLog>) -> Report {
        if log.is_some() {
            (self.pass.logs_slices, self.log) = (true, SliceLog::with_room());
        }
        let (node, expected) = (self.subject, profiles.first().copied());
        if let Some(type_name) =
            resource::check_type(self.lookup, &mut self.findings, node, expected)
        {
            self.resource(node, type_name, profiles);
            self.narrative_links.check(&mut self.findings, node);
            invariant::check_limit(&mut self.findings, &self.evaluations);
        }
        if let Some(log) = log {
            *log = self.log.sorted();
        }
        self.findings
            .into_report(self.lookup.release, self.checked_against)
    }

    /// A resource as the value of an element: contained, an entry of a Bundle, a parameter.
    pub(super) fn nested_resource(&mut self, this: &Occurrence<'_, 't>) {
        let (node, element) = (this.node, this.rule.element);
        let Some(type_name) = resource::check_type(self.lookup, &mut self.findings, node, None)
        else {
            return;
        };
        let focus = Focus {
            element,
            ..self.lookup.resource_focus(node)
        };
        let this = &Occurrence { focus, ..*this };
        let allowed = resource::check_allowed(self.lookup, &mut self.findings, this, type_name);

        let links = allowed.map_or(&[][..], |it| it.profiles);
        let sole = match links {
            [link] => link.get(),
            _ => None,
        };
        if self.checks_core() {
            self.resource(node, type_name, sole.as_slice());
        } else if let Some(profile) = sole
            && profile::check_type(self.lookup, &mut self.findings, node, type_name, profile)
        {
            self.overlay_profile(this, profile);
            self.overlay_imposed(this, profile);
        }
        if sole.is_none() && !links.is_empty() {
            self.overlay_one_of(this, links);
        }
        if !element.children.is_empty() {
            let outer = self.enter_scope(focus);
            self.overlay_children(this);
            self.scope = outer;
        }
        self.value_rules(this);
        self.invariants(this, &Present::UNKNOWN);
    }

    /// Checks a resource against core, `given` and the profiles that it claims.
    pub(super) fn resource(
        &mut self,
        node: Node<'t>,
        type_name: &'t str,
        given: &[&'static Structure],
    ) {
        let meta = node.get("meta");
        let mut applied = profile::applicable(
            self.lookup,
            &mut self.findings,
            node,
            meta,
            type_name,
            given,
        );
        let main = applied.iter().find(|it| it.profile.type_name == type_name);
        let logs_slices = self.pass.logs_slices;
        // If no profile is for exactly this type, core is the main one, and its slices are logged.
        let main = main.copied().or_else(|| {
            let profile = self.lookup.catalog.resource(type_name)?;
            Some(Applied {
                profile,
                is_first_given: true,
            })
        });
        resource::check_id(
            self.lookup.release,
            &mut self.findings,
            node,
            main.map(|it| it.profile),
        );
        let Some(main) = main else {
            self.note_untyped_references(node);
            return unchecked::report_undefined(&mut self.findings, node, &Rule::NONE, type_name);
        };

        let this = Occurrence {
            parent: None,
            node,
            focus: Focus::resource(node, main.profile),
            rule: Rule::root(main.profile),
        };
        let outer = self.enter_scope(this.focus);
        let first_id = self.element_ids.count();
        self.pass.logs_slices = logs_slices && main.is_first_given;
        self.root(&this);
        self.element_ids.check(&mut self.findings, first_id);
        if let Some(labels) = meta
            .and_then(|it| it.get("security"))
            .filter(|it| it.len() > 1)
        {
            resource::check_security_labels(&mut self.findings, labels, &this.rule);
        }
        self.resource_type_rules(&this, &mut applied);
        for other in applied
            .iter()
            .filter(|it| !ptr::eq(it.profile, main.profile))
        {
            self.pass.logs_slices = logs_slices && other.is_first_given;
            self.overlay_profile(&this, other.profile);
        }
        (self.scope, self.pass.logs_slices) = (outer, logs_slices);

        if node == self.subject && self.is_first_pass() {
            applied.iter().for_each(|it| self.note_checked(it.profile));
            self.note_checked(main.profile);
        }
    }

    /// The rules that the specification states in prose for one type of resource. They may add
    /// to the profiles that apply.
    fn resource_type_rules(&mut self, this: &Occurrence<'_, 't>, applied: &mut Vec<Applied>) {
        match this.type_name() {
            "Bundle" => bundle::check(self.lookup, &mut self.findings, this),
            "Observation" if self.lookup.release != Release::Stu3 => {
                let implied = vital_signs::implied_profile(self.lookup, &mut self.findings, this);
                let is_new = |it: &&Structure| !applied.iter().any(|own| ptr::eq(own.profile, *it));
                applied.extend(implied.filter(is_new).map(|profile| Applied {
                    profile,
                    is_first_given: false,
                }));
            }
            _ => {}
        }
        unchecked::report(&mut self.findings, this);
    }

    /// Counts every `#id` in a value whose definition is not at hand as a reference.
    pub(super) fn note_untyped_references(&mut self, node: Node<'t>) {
        if self.is_first_pass() {
            self.local_references.note_all_in(node);
        }
    }

    fn note_checked(&mut self, profile: &'static Structure) {
        if !self.checked_against.contains(&profile.url) {
            self.checked_against.push(profile.url);
        }
    }
}
