//! What the versions of a code system mean for a binding: the one that a value set pins, and the
//! one that a Coding names.

use std::ptr;

use crate::IssueCode;
use crate::engine::findings::Findings;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::lookup::Lookup;
use crate::engine::matching::value_set::Coded;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{CodeSystem, Include, Membership, ValueSet};

/// Reads each coding that the value set may have in the version that the value set pins.
#[cold]
pub(crate) fn check_pins(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    coded: Coded,
    value_set: &ValueSet,
) {
    let codings = match coded {
        Coded::Codings(codings) => Some(codings),
        Coded::Bare(_) if this.node.has_key("code") => this.node.parent(),
        _ => None,
    };
    for coding in codings.into_iter().flat_map(Node::one_or_many) {
        check_pin(lookup, findings, this, coding, value_set);
    }
}

fn check_pin(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    coding: Node,
    value_set: &ValueSet,
) -> Option<()> {
    let (system, node) = (text_of(coding, "system")?, coding.get("code")?);
    let code = node.as_str()?;
    let pins = value_set.pins.iter().filter(|it| it.0 == system);
    let mut versions = pins.map(|it| it.1);
    let pinned = versions.clone().next()?;
    if value_set.contains(system, code) == Membership::No {
        return None;
    }
    let has_code = |edition: &CodeSystem| edition.codes.find(code).is_some();
    if let Some(named) = text_of(coding, "version") {
        let meant = lookup.edition(system, named).map_or(named, |it| it.version);
        if !versions.any(|it| it == meant) {
            let (url, named) = (value_set.url, Quoted(named));
            let message = format_args!(
                "the code is of version {named} of {system}, but the value set {url} takes its codes from version {pinned}"
            );
            findings.warning(IssueCode::Binding, coding, &this.rule, message);
        }
    } else if !has_code(lookup.catalog.code_system(system)?) {
        if (versions.clone()).any(|it| lookup.edition(system, it).is_some_and(has_code)) {
            findings.excuse_code(node);
        } else if let Some(missing) = versions.find(|it| lookup.edition(system, it).is_none()) {
            findings.excuse_code(node);
            let message =
                format_args!("version `{missing}` of the code system {system} is not at hand");
            findings.not_checked(IssueCode::UnknownCode, node, &this.rule, message);
        }
    }
    Some(())
}

/// A value set lists the default version's codes for a system that it takes whole and unpinned, yet
/// has those of any version at hand. Gives whether one of the codings is in it that way.
#[cold]
pub(crate) fn membership_by_version(
    lookup: Lookup,
    coded: Coded,
    value_set: &ValueSet,
) -> Membership {
    let Coded::Codings(codings) = coded else {
        return Membership::No;
    };
    let membership = |coding| {
        let (version, system) = (text_of(coding, "version")?, text_of(coding, "system")?);
        let all = lookup.catalog.code_system(system)?.codes;
        let is_whole = |include: &Include| {
            matches!(*include, Include::Listed { system: url, codes }
                if url == system && (ptr::eq(codes, all) || codes.lines == all.lines))
        };
        if !value_set.includes.iter().any(is_whole)
            || value_set.pins.iter().any(|it| it.0 == system)
        {
            return None;
        }
        let code = text_of(coding, "code")?;
        let edition = lookup.edition(system, version)?;
        edition.codes.find(code).map(Membership::Yes)
    };
    let mut answers = codings.one_or_many().filter_map(membership);
    answers.next().unwrap_or(Membership::No)
}
