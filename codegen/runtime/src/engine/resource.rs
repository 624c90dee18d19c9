//! A resource: its type, the profiles that apply to it, its id and its security labels.

use std::collections::HashSet;
use std::ptr;

use super::finding::one_of;
use super::format::check_format;
use super::object::Present;
use super::resolve::container_of;
use super::walker::{Place, Rule, Walker, items_of, text_of, untyped};
use crate::IssueCode;
use crate::fhirpath::{Environment, Focus};
use crate::json::{Kind, Node};
use crate::report::quote::Quoted;
use crate::tables::{self, Primitive, Structure};

/// A profile that applies to a resource.
#[derive(Clone, Copy)]
struct Applied {
    profile: &'static Structure,
    logs_slices: bool,
}

impl<'t> Walker<'t> {
    pub fn outermost_resource(&mut self, node: Node<'t>, profiles: &[&'static Structure]) {
        if let Some(type_name) = self.resource_type(node, profiles.first().copied()) {
            self.resource(node, type_name, profiles);
            self.check_narrative_links();
            self.check_invariant_limit();
        }
    }

    /// A resource as the value of an element: contained, an entry of a Bundle, a parameter.
    pub fn nested_resource(&mut self, place: &Place<'_, 't>) {
        let (node, element) = (place.node, place.rule.element);
        let Some(type_name) = self.resource_type(node, None) else {
            return;
        };
        let focus = Focus {
            element,
            ..self.resource_focus(node)
        };
        let place = &Place { focus, ..*place };
        let mut types = element.types.iter();
        let exact = types.clone().find(|it| it.code == type_name);
        let allowed = exact.or_else(|| types.find(|it| self.is_kind_of(type_name, it.code)));
        if allowed.is_none() {
            let expected = one_of(element.types.iter().map(|it| it.code));
            let message =
                format_args!("found a resource of type `{type_name}`, expected {expected}");
            self.error(IssueCode::Type, node, &place.rule, message);
        }

        let links = allowed.map_or(&[][..], |it| it.profiles);
        let sole = match links {
            [link] => link.get(),
            _ => None,
        };
        if self.pass.checks_core() {
            self.resource(node, type_name, sole.as_slice());
        } else if let Some(profile) = sole
            && self.fits(node, type_name, profile)
        {
            self.overlay_profile(place, profile);
            self.overlay_imposed(place, profile);
        }
        if sole.is_none() && !links.is_empty() {
            self.any_type_profile(place, links);
        }
        if !element.children.is_empty() {
            let outer = self.enter_scope(focus);
            self.overlay_children(place);
            self.scope = outer;
        }
        self.value_rules(place);
        self.invariants(place, &Present::UNKNOWN);
    }

    /// Checks a resource against core, `given` and the profiles that it claims.
    pub fn resource(&mut self, node: Node<'t>, type_name: &'t str, given: &[&'static Structure]) {
        let meta = node.get("meta");
        let applied = self.profiles_of(node, meta, type_name, given);
        let main = applied.iter().find(|it| it.profile.type_name == type_name);
        let logs_slices = self.pass.logs_slices;
        let main = main.copied().or_else(|| {
            let profile = self.catalog.resource(type_name)?;
            Some(Applied {
                profile,
                logs_slices,
            })
        });
        self.resource_id(node, main.map(|it| it.profile));
        let Some(main) = main else {
            self.note_untyped_references(node);
            let message = format_args!("the definition of `{type_name}` is not at hand");
            self.not_checked(IssueCode::UnknownResource, node, &Rule::NONE, message);
            return;
        };

        let place = Place {
            parent: None,
            node,
            focus: Focus::resource(node, main.profile),
            rule: Rule::root(main.profile),
        };
        let outer = self.enter_scope(place.focus);
        let first_id = self.element_ids.len();
        self.pass.logs_slices = main.logs_slices;
        self.root(&place);
        self.check_element_ids(first_id);
        if let Some(labels) = meta
            .and_then(|it| it.get("security"))
            .filter(|it| it.len() > 1)
        {
            self.security_labels(labels, &place.rule);
        }
        if type_name == "Bundle" {
            self.bundle(&place);
        }
        self.implied_rules(&place, &|url| {
            applied.iter().any(|it| it.profile.url == url)
        });
        for other in applied
            .iter()
            .filter(|it| !ptr::eq(it.profile, main.profile))
        {
            self.pass.logs_slices = other.logs_slices;
            self.overlay_profile(&place, other.profile);
        }
        (self.scope, self.pass.logs_slices) = (outer, logs_slices);

        if node == self.subject && self.pass.is_first() {
            applied.iter().for_each(|it| self.note_checked(it.profile));
            self.note_checked(main.profile);
        }
    }

    /// Makes `resource` the `%resource` of invariants, and gives the scope to go back to.
    pub fn enter_scope(&mut self, resource: Focus<'t>) -> Environment<'t> {
        let mut scope = Environment::new(resource);
        if let Some(container) = resource.value.and_then(container_of) {
            scope.root_resource = match self.scope.root_resource {
                root if root.value == Some(container) => root,
                _ => self.resource_focus(container),
            };
        }
        std::mem::replace(&mut self.scope, scope)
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
            // R5's interfaces are not among the ancestors of a resource, but each brings an element.
            "CanonicalResource" | "MetadataResource" => {
                let has =
                    |core: &Structure, child| core.root.children.iter().any(|it| it.name == child);
                (self.catalog.resource(name))
                    .is_some_and(|core| has(core, "url") && has(core, "publisher"))
            }
            _ => name == kind,
        }
    }

    fn note_checked(&mut self, profile: &'static Structure) {
        if !self.checked_against.contains(&profile.url) {
            self.checked_against.push(profile.url);
        }
    }

    /// The type that `node` names, if it is a resource of this release.
    fn resource_type(
        &mut self,
        node: Node<'t>,
        expected: Option<&'static Structure>,
    ) -> Option<&'t str> {
        let rule = &expected.map_or(Rule::NONE, Rule::root);
        if node.kind() != Kind::Object {
            let found = node.kind().described();
            let message = format_args!("found {found}, expected a resource as an object");
            self.error(IssueCode::Shape, node, rule, message);
            return None;
        }
        let Some(name) = text_of(node, "resourceType") else {
            let message = format_args!("this is not a resource: it has no `resourceType` string");
            self.error(IssueCode::ResourceType, node, rule, message);
            return None;
        };
        let is_expected = expected.is_some_and(|it| it.type_name == name && !it.is_abstract);
        if is_expected || self.catalog.is_resource_type(name) {
            return Some(name);
        }
        let (found, release) = (Quoted(name), self.release);
        let message = format_args!("{found} is not a resource type of FHIR {release}");
        let span = node.get("resourceType").unwrap_or(node).span();
        (self
            .error(IssueCode::ResourceType, node, rule, message)
            .span(span))
        .hint_if(expected.map(|it| format!("the profile is for `{}`", it.type_name)));
        None
    }

    /// The given, claimed and imposed profiles that are at hand and of the right type, each once.
    fn profiles_of(
        &mut self,
        node: Node<'t>,
        meta: Option<Node<'t>>,
        type_name: &str,
        given: &[&'static Structure],
    ) -> Vec<Applied> {
        let mut applied: Vec<Applied> = Vec::new();
        let mut add = |walker: &mut Self, profile: &'static Structure, at, logs_slices| {
            let mut pending = Vec::new();
            let mut next = Some((profile, logs_slices));
            while let Some((profile, logs_slices)) = next {
                let is_new = !applied.iter().any(|it| ptr::eq(it.profile, profile));
                if is_new && walker.fits(at, type_name, profile) {
                    applied.push(Applied {
                        profile,
                        logs_slices,
                    });
                    let rule = Rule::root(profile);
                    pending.extend(
                        profile
                            .imposed
                            .iter()
                            .filter_map(|it| walker.follow(it, at, &rule)),
                    );
                }
                next = pending.pop().map(|profile| (profile, false));
            }
        };
        for (index, &profile) in given.iter().enumerate() {
            add(self, profile, node, self.pass.logs_slices && index == 0);
        }
        for claim in meta.into_iter().flat_map(|meta| items_of(meta, "profile")) {
            if let Some(canonical) = claim.as_str()
                && !given.iter().any(|it| it.url == canonical)
                && let Some(profile) = self.claimed_profile(claim, canonical)
            {
                add(self, profile, claim, false);
            }
        }
        applied
    }

    fn claimed_profile(&mut self, claim: Node<'t>, canonical: &str) -> Option<&'static Structure> {
        let profile = self.catalog.structure(canonical);
        if profile.is_none() {
            let other = canonical
                .split_once('|')
                .and_then(|(url, _)| self.catalog.structure(url));
            let (url, why) = (Quoted(canonical), self.why_missing(canonical));
            let message =
                format_args!("the resource was not checked against the profile {url}: {why}");
            (self.warning(IssueCode::UnknownProfile, claim, &Rule::NONE, message))
                .hint_if(other.map(|it| format!("version `{}` is at hand", it.version)));
        }
        profile
    }

    /// Whether `profile` constrains resources of this type.
    pub fn fits(&mut self, at: Node<'t>, type_name: &str, profile: &'static Structure) -> bool {
        let expected = profile.type_name;
        let fits = profile.kind == tables::Kind::Resource && self.is_kind_of(type_name, expected);
        if !fits {
            let url = profile.url;
            let message = format_args!(
                "found a resource of type `{type_name}`, but {url} is a profile of `{expected}`"
            );
            let span = at.get("resourceType").unwrap_or(at).span();
            self.error(IssueCode::ResourceType, at, &Rule::root(profile), message)
                .span(span);
        }
        fits
    }

    /// R4 gives `Resource.id` the type `string`, so the format of an id is checked here.
    fn resource_id(&mut self, node: Node<'t>, profile: Option<&'static Structure>) {
        let root = profile.map_or(Rule::NONE, Rule::root);
        let element = root.element.children.iter().find(|it| it.name == "id");
        let rule = element.map_or(root, |element| root.child(element));
        match node.get("id") {
            Some(id) => {
                if let Some(text) = id.as_str().filter(|text| !text.is_empty())
                    && let Err(why) = check_format(Primitive::Id, self.release, text)
                {
                    self.misformatted(id, &rule, "id", why);
                }
            }
            None if container_of(node).is_some() => {
                let message = format_args!("a contained resource must have an `id`");
                self.error(IssueCode::Required, node, &rule, message);
            }
            None => {}
        }
    }

    /// Security labels are a set.
    fn security_labels(&mut self, labels: Node<'t>, rule: &Rule) {
        let mut seen = HashSet::new();
        for label in labels.items() {
            if let Some(code) = text_of(label, "code")
                && !seen.insert((text_of(label, "system").unwrap_or_default(), code))
            {
                let message = format_args!("the security label {} is given twice", Quoted(code));
                self.error(IssueCode::Resource, label, rule, message);
            }
        }
    }
}
