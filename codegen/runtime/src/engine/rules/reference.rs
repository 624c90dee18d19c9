//! References: their form, the type and profile of what they point at, and where that must be.

use crate::engine::answers::Fetched;
use crate::engine::findings::Findings;
use crate::engine::formats::primitive::is_graphic;
use crate::engine::instance::member::text_of;
use crate::engine::instance::resolve::{namesake, resolve, restful};
use crate::engine::instance::rule::Rule;
use crate::engine::lookup::{CORE, Lookup};
use crate::engine::reentry::{Conformance, Walk};
use crate::engine::wording::one_of;
use crate::json::{Node, same};
use crate::report::quote::Quoted;
use crate::tables::{Element, Target, Type};
use crate::{IssueCode, Release, Severity};

/// What a builder writes in place of a malformed id. Its spaces make any reference invalid.
pub(crate) const NOT_AN_ID: &str = "(not an id)";

/// `is_nested` says that the resource is inside another, such as a Bundle. Gives the literal
/// reference and its node, if there is one.
pub(crate) fn check<'t>(
    walk: &mut impl Walk<'t>,
    node: Node<'t>,
    rule: &Rule,
    of_type: &'static Type,
    is_nested: bool,
) -> Option<(Node<'t>, &'t str)> {
    let literal = node
        .get_inline("reference")
        .and_then(|it| Some((it, it.as_str()?)));
    let (mut target, mut type_name) = (None, None);
    if let Some((at, text)) = literal {
        // A resource that stands alone has no neighbours, only the resources that it contains.
        if text.starts_with('#') || is_nested {
            target = resolve(text, at);
        }
        type_name = match target {
            Some(target) => text_of(target, "resourceType"),
            None => type_in_url(walk.lookup(), walk.findings(), at, rule, text),
        };
        if is_nested && target.is_none() && walk.lookup().release < Release::R5 {
            check_namesake(walk.findings(), at, rule, text);
        }
        if !of_type.aggregation.is_empty() {
            check_aggregation(walk.findings(), node, rule, of_type, text, target.is_some());
        }
        if target.is_none() && walk.lookup().has_hook() {
            target = fetched_target(walk.lookup(), walk.findings(), at, rule, text);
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
        walk.findings()
            .error(IssueCode::ReferenceTarget, node, rule, message);
    } else if let Some(type_name) = type_name.or(stated)
        && !of_type.targets.is_empty()
    {
        check_targets(walk, node, rule, of_type.targets, type_name, target);
    }
    literal
}

/// Before R5, `Type/id` among entries named by URNs means the one with that id, whatever its type.
fn check_namesake(findings: &mut Findings, at: Node, rule: &Rule, text: &str) {
    if let Some(actual) = namesake(text, at).and_then(|it| text_of(it, "resourceType")) {
        let message = format_args!(
            "the entry that {} names holds a {}",
            Quoted(text),
            Quoted(actual)
        );
        findings.error(IssueCode::ReferenceTarget, at, rule, message);
    }
}

/// The target that the hook supplies. One that it knows not to exist is reported.
#[cold]
fn fetched_target<'t>(
    lookup: Lookup<'t>,
    findings: &mut Findings,
    at: Node<'t>,
    rule: &Rule,
    text: &str,
) -> Option<Node<'t>> {
    let found = Quoted(text);
    if text.contains(char::is_whitespace) {
        return None;
    }
    match lookup.fetch(text, at) {
        Fetched::Resource(target) => return Some(target),
        Fetched::NotFound => {
            let message = format_args!("the resource {found} does not exist");
            findings.error(IssueCode::Reference, at, rule, message);
        }
        Fetched::Unusable(why) => {
            let message =
                format_args!("the resource that was supplied for {found} was not checked: {why}");
            findings.not_checked(IssueCode::ReferenceTarget, at, rule, message);
        }
        Fetched::Unknown => {}
    }
    None
}

/// The type that an unresolved reference names, once its form is checked.
fn type_in_url<'t>(
    lookup: Lookup<'t>,
    findings: &mut Findings,
    at: Node<'t>,
    rule: &Rule,
    text: &'t str,
) -> Option<&'t str> {
    let is_type = |name: &&str| lookup.catalog.is_resource_type(name);
    let has_space = !is_graphic(text.as_bytes()) && text.contains(char::is_whitespace);
    if let Some(url) = restful(text).filter(|_| !has_space) {
        return Some(url.type_name).filter(is_type);
    }
    let search = text.split_once('?').filter(|(name, _)| is_type(name));
    let is_name = |it: &str| {
        !it.is_empty()
            && it
                .bytes()
                .all(|b| b.is_ascii_alphanumeric() || b"_-.:%".contains(&b))
    };
    let is_parameter = |it: &str| it.split_once('=').is_some_and(|(name, _)| is_name(name));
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
    findings.error(IssueCode::Reference, at, rule, format_args!("{why}"));
    None
}

pub(super) fn check_aggregation(
    findings: &mut Findings,
    node: Node,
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
        findings.error(IssueCode::Reference, node, rule, message);
    }
}

pub(super) fn check_targets<'t>(
    walk: &mut impl Walk<'t>,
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
        if !walk.lookup().is_kind_of(type_name, target.type_name) {
            continue;
        }
        // Core's rules for the target are checked when the target itself is validated.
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
        let conformance = match walk.lookup().catalog.structure(target.url) {
            Some(profile) => walk.conforms(walk.lookup().resource_focus(resource), profile),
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
        walk.findings()
            .not_checked(IssueCode::ReferenceTarget, node, rule, message);
    } else if let Some((_, error)) = errors.first() {
        let message = format_args!(
            "the target does not conform to {}",
            one_of(errors.iter().map(|it| it.0))
        );
        walk.findings()
            .error(IssueCode::ReferenceTarget, node, rule, message)
            .hint(error);
    } else {
        let expected = one_of(targets.iter().map(|it| it.type_name));
        let message = format_args!(
            "found a reference to a {}, expected {expected}",
            Quoted(type_name)
        );
        // HL7's validator ignores the type that a URL names. To give the same verdict, a wrong one
        // is only a warning, unless a profile has narrowed the types that core allows.
        let is_from_url = resource.is_none() && node.get("type").is_none();
        let severity = match is_from_url && are_core_targets(walk.lookup(), rule.element, targets) {
            true => Severity::Warning,
            false => Severity::Error,
        };
        walk.findings()
            .file(severity, IssueCode::ReferenceTarget, node, rule, message);
    }
}

/// Whether `targets` are those of the element as core first defined it.
#[cold]
fn are_core_targets(lookup: Lookup, element: &Element, targets: &[Target]) -> bool {
    let mut names = element
        .base_path
        .split('.')
        .map(|it| it.trim_end_matches("[x]"));
    let core = names
        .next()
        .and_then(|name| lookup.catalog.structure(&[CORE, name].concat()));
    let child =
        |parent: &'static Element, name| parent.children.iter().copied().find(|it| it.name == name);
    let base = core.and_then(|core| names.try_fold(core.root(), child));
    base.is_some_and(|base| base.types.iter().any(|it| it.targets == targets))
}
