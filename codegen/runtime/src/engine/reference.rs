//! References: their form, the type and profile of what they point at, and where that must be.

use super::answers::Fetched;
use super::conformance::Conformance;
use super::finding::one_of;
use super::format::is_graphic;
use super::resolve::restful;
use super::walker::{Rule, Walker, text_of};
use crate::json::{Node, same};
use crate::report::quote::Quoted;
use crate::tables::{Element, Target, Type};
use crate::{IssueCode, Severity};

pub(super) const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

/// What a builder writes in place of a malformed id. Its spaces make any reference invalid.
pub(crate) const NOT_AN_ID: &str = "(not an id)";

impl<'t> Walker<'t> {
    pub fn reference(&mut self, node: Node<'t>, rule: &Rule, of_type: &'static Type) {
        let literal = node
            .get_inline("reference")
            .and_then(|it| Some((it, it.as_str()?)));
        let (mut target, mut type_name) = (None, None);
        if let Some((at, text)) = literal {
            self.note_reference(at, text);
            // Most events stand alone, and then only a contained resource can be at hand.
            if text.starts_with('#')
                || self
                    .scope
                    .root_resource
                    .value
                    .is_some_and(|it| it.parent().is_some())
            {
                target = self.resolve(text, at);
            }
            type_name = match target {
                Some(target) => text_of(target, "resourceType"),
                None => self.implied_type(at, rule, text),
            };
            if !of_type.aggregation.is_empty() {
                self.aggregation(node, rule, of_type, text, target.is_some());
            }
            if target.is_none() && self.answers.is_some() {
                target = self.fetched_target(at, rule, text);
                type_name = target
                    .and_then(|it| text_of(it, "resourceType"))
                    .or(type_name);
            }
        }

        let stated = text_of(node, "type").map(|it| it.strip_prefix(CORE).unwrap_or(it));
        if let (Some(stated), Some(actual)) = (stated, type_name)
            && stated != actual
        {
            let message = format_args!(
                "`type` is {}, but the reference is to a {}",
                Quoted(stated),
                Quoted(actual)
            );
            self.error(IssueCode::ReferenceTarget, node, rule, message);
        } else if let Some(type_name) = type_name.or(stated)
            && !of_type.targets.is_empty()
        {
            self.targets(node, rule, of_type.targets, type_name, target);
        }
    }

    #[cold]
    fn fetched_target(&mut self, at: Node<'t>, rule: &Rule, text: &str) -> Option<Node<'t>> {
        let found = Quoted(text);
        if text.contains(char::is_whitespace) {
            return None;
        }
        match self.fetch(text, at) {
            Fetched::Resource(target) => return Some(target),
            Fetched::NotFound => {
                let message = format_args!("the resource {found} does not exist");
                self.error(IssueCode::Reference, at, rule, message);
            }
            Fetched::Unusable(why) => {
                let message = format_args!(
                    "the resource that was supplied for {found} was not checked: {why}"
                );
                self.not_checked(IssueCode::ReferenceTarget, at, rule, message);
            }
            Fetched::Unknown => {}
        }
        None
    }

    /// The type that an unresolved reference names, once its form is checked.
    fn implied_type(&mut self, at: Node<'t>, rule: &Rule, text: &'t str) -> Option<&'t str> {
        let is_type = |name: &&str| self.catalog.is_resource_type(name);
        let has_space = !is_graphic(text.as_bytes()) && text.contains(char::is_whitespace);
        if let Some(url) = restful(text).filter(|_| !has_space) {
            return Some(url.type_name).filter(is_type);
        }
        let search = text.split_once('?').filter(|(name, _)| is_type(name));
        let is_parameter = |it: &str| it.split_once('=').is_some_and(|(name, _)| !name.is_empty());
        let why = match search {
            Some((name, query)) if query.split('&').all(is_parameter) => return Some(name),
            Some(_) => "a conditional reference needs a query of name=value pairs",
            None if text == "#" => "`#` names the container, and this resource is not contained",
            None if text.ends_with(NOT_AN_ID) => {
                "an id is 1 to 64 letters, digits, `-` and `.`; for a URL, use `Reference::from_url`"
            }
            None if has_space => "a reference is a URL, and must have no white space",
            None => return None,
        };
        self.error(IssueCode::Reference, at, rule, format_args!("{why}"));
        None
    }

    fn aggregation(
        &mut self,
        node: Node<'t>,
        rule: &Rule,
        of_type: &Type,
        text: &str,
        is_resolved: bool,
    ) {
        let (found, modes): (_, &[&str]) = match (text.starts_with('#'), is_resolved) {
            (true, _) => ("contained", &["contained"]),
            (false, true) => ("in the same Bundle", &["bundled", "referenced"]),
            (false, false) => ("elsewhere", &["referenced"]),
        };
        if !modes.iter().any(|mode| of_type.aggregation.contains(mode)) {
            let expected = one_of(of_type.aggregation.iter().copied());
            let message = format_args!("the target is {found}, but must be {expected}");
            self.error(IssueCode::Reference, node, rule, message);
        }
    }

    fn targets(
        &mut self,
        node: Node<'t>,
        rule: &Rule,
        targets: &[Target],
        type_name: &str,
        resource: Option<Node<'t>>,
    ) {
        let is_named = |target: &Target| same(target.type_name.as_bytes(), type_name.as_bytes());
        if resource.is_none() && !type_name.is_empty() && targets.iter().any(is_named) {
            return;
        }
        let (mut errors, mut undecided) = (Vec::new(), None);
        for target in targets {
            if target.type_name.is_empty() {
                undecided = Some((target.url, "it is not at hand".into()));
                continue;
            }
            if !self.is_kind_of(type_name, target.type_name) {
                continue;
            }
            // A resource is checked against core where it stands.
            let is_core = || {
                target
                    .url
                    .strip_prefix(CORE)
                    .and_then(|it| it.split('|').next())
                    == Some(target.type_name)
            };
            let Some(resource) = resource.filter(|_| !is_core()) else {
                return;
            };
            let conformance = match self.catalog.structure(target.url) {
                Some(profile) => self.conforms(self.resource_focus(resource), profile),
                None => Conformance::Unknown("it is not at hand"),
            };
            match conformance {
                Conformance::Yes { unchecked: None } => return,
                Conformance::Yes {
                    unchecked: Some(why),
                } => undecided = Some((target.url, why)),
                Conformance::Unknown(why) => undecided = Some((target.url, why.into())),
                Conformance::No { error } => errors.push((target.url, error)),
            }
        }

        if let Some((url, why)) = undecided {
            let message =
                format_args!("the target was not fully checked against the profile {url}: {why}");
            self.not_checked(IssueCode::ReferenceTarget, node, rule, message);
        } else if let Some((_, error)) = errors.first() {
            let message = format_args!(
                "the target does not conform to {}",
                one_of(errors.iter().map(|it| it.0))
            );
            self.error(IssueCode::ReferenceTarget, node, rule, message)
                .hint(error);
        } else {
            let expected = one_of(targets.iter().map(|it| it.type_name));
            let message = format_args!(
                "found a reference to a {}, expected {expected}",
                Quoted(type_name)
            );
            // The reference validator takes no type from a URL. That is too lax for a profile that
            // chose its targets, but where core alone lists them, its verdict stands.
            let is_implied = resource.is_none() && node.get("type").is_none();
            let severity = match is_implied && self.are_core_targets(rule.element, targets) {
                true => Severity::Warning,
                false => Severity::Error,
            };
            self.file(severity, IssueCode::ReferenceTarget, node, rule, message);
        }
    }

    /// Whether `targets` are those of the element as core first defined it.
    #[cold]
    fn are_core_targets(&self, element: &Element, targets: &[Target]) -> bool {
        let mut names = element
            .base_path
            .split('.')
            .map(|it| it.trim_end_matches("[x]"));
        let core = names
            .next()
            .and_then(|name| self.catalog.structure(&[CORE, name].concat()));
        let child = |parent: &'static Element, name| {
            parent.children.iter().copied().find(|it| it.name == name)
        };
        let base = core.and_then(|core| names.try_fold(core.root, child));
        base.is_some_and(|base| base.types.iter().any(|it| it.targets == targets))
    }
}
