//! Which profiles apply to a value: those that are given, claimed in `meta.profile`, imposed by
//! another, or named by an element's type.

use std::ptr;

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::items_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::rule::Rule;
use crate::engine::lookup::Lookup;
use crate::engine::reentry::{Conformance, Walk};
use crate::engine::wording::one_of;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{self, Link, Structure};

/// A profile that applies to a resource.
#[derive(Clone, Copy)]
pub(crate) struct Applied {
    pub profile: &'static Structure,
    /// Whether it is the first of the profiles that were given.
    pub is_first_given: bool,
}

/// The given, claimed and imposed profiles that are at hand and of the right type, each once.
pub(crate) fn applicable(
    lookup: Lookup,
    findings: &mut Findings,
    node: Node,
    meta: Option<Node>,
    type_name: &str,
    given: &[&'static Structure],
) -> Vec<Applied> {
    let mut applied: Vec<Applied> = Vec::new();
    let mut add = |findings: &mut Findings, profile: &'static Structure, at, is_first_given| {
        let mut pending = Vec::new();
        let mut next = Some((profile, is_first_given));
        while let Some((profile, is_first_given)) = next {
            let is_new = !applied.iter().any(|it| ptr::eq(it.profile, profile));
            if is_new && check_type(lookup, findings, at, type_name, profile) {
                applied.push(Applied {
                    profile,
                    is_first_given,
                });
                let rule = Rule::root(profile);
                pending.extend(
                    profile
                        .imposed
                        .iter()
                        .filter_map(|it| follow(lookup, findings, it, at, &rule)),
                );
            }
            next = pending.pop().map(|profile| (profile, false));
        }
    };
    for (index, &profile) in given.iter().enumerate() {
        add(findings, profile, node, index == 0);
    }
    for claim in meta.into_iter().flat_map(|meta| items_of(meta, "profile")) {
        if let Some(canonical) = claim.as_str()
            && !given.iter().any(|it| it.url == canonical)
            && let Some(profile) = claimed(lookup, findings, claim, canonical)
        {
            add(findings, profile, claim, false);
        }
    }
    applied
}

fn claimed(
    lookup: Lookup,
    findings: &mut Findings,
    claim: Node,
    canonical: &str,
) -> Option<&'static Structure> {
    let profile = lookup.catalog.structure(canonical);
    if profile.is_none() {
        let other = canonical
            .split_once('|')
            .and_then(|(url, _)| lookup.catalog.structure(url));
        let (url, why) = (Quoted(canonical), lookup.why_missing(canonical));
        let message = format_args!("the resource was not checked against the profile {url}: {why}");
        (findings.warning(IssueCode::UnknownProfile, claim, &Rule::NONE, message))
            .hint_if(other.map(|it| format!("version `{}` is at hand", it.version)));
    }
    profile
}

/// Whether `profile` constrains resources of this type.
pub(crate) fn check_type(
    lookup: Lookup,
    findings: &mut Findings,
    at: Node,
    type_name: &str,
    profile: &'static Structure,
) -> bool {
    let expected = profile.type_name;
    let fits = profile.kind == tables::Kind::Resource && lookup.is_kind_of(type_name, expected);
    if !fits {
        let url = profile.url;
        let message = format_args!(
            "found a resource of type `{type_name}`, but {url} is a profile of `{expected}`"
        );
        let span = at.get("resourceType").unwrap_or(at).span();
        findings
            .error(IssueCode::ResourceType, at, &Rule::root(profile), message)
            .span(span);
    }
    fits
}

/// What a link names. One that is not at hand is reported as not checked.
pub(crate) fn follow<T>(
    lookup: Lookup,
    findings: &mut Findings,
    link: &Link<T>,
    at: Node,
    rule: &Rule,
) -> Option<&'static T> {
    let table = link.get();
    if table.is_none() {
        let (url, why) = (link.url, lookup.why_missing(link.url));
        let message = format_args!("the value was not checked against the profile {url}: {why}");
        findings.not_checked(IssueCode::UnknownProfile, at, rule, message);
    }
    table
}

/// A value must conform to one of its type's profiles. Gives the first that it conforms to.
pub(crate) fn choose<'t>(
    walk: &mut impl Walk<'t>,
    this: &Occurrence<'_, 't>,
    profiles: &[Link<Structure>],
) -> Option<&'static Structure> {
    let (mut errors, mut undecided) = (Vec::new(), None);
    for link in profiles {
        let Some(profile) = link.get() else {
            undecided = Some((link.url, walk.lookup().why_missing(link.url)));
            continue;
        };
        match walk.conforms(this.focus, profile) {
            Conformance::Yes { .. } => return Some(profile),
            Conformance::No { error } => errors.push(format!("for {}, {error}", link.url)),
            Conformance::Unknown(why) => undecided = Some((link.url, why.to_owned())),
        }
    }
    if let Some((url, why)) = undecided {
        let message = format_args!("the value was not checked against the profile {url}: {why}");
        walk.findings()
            .not_checked(IssueCode::UnknownProfile, this.node, &this.rule, message);
    } else {
        let expected = one_of(profiles.iter().map(|it| it.url));
        let message = format_args!("the value does not conform to {expected}");
        walk.findings()
            .error(IssueCode::TypeProfile, this.node, &this.rule, message)
            .hint(errors.join("; "));
    }
    None
}

/// Whether `imposed` is for a type that the values of `profile` have.
pub(crate) fn check_imposed(
    findings: &mut Findings,
    at: Node,
    profile: &'static Structure,
    imposed: &Structure,
) -> bool {
    let (url, expected) = (imposed.url, imposed.type_name);
    let fits = profile.is_a(expected);
    if !fits {
        let message = format_args!("the imposed profile {url} is of the type `{expected}`");
        findings.error(IssueCode::Type, at, &Rule::root(profile), message);
    }
    fits
}
