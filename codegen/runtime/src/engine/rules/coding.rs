//! A code and its system, whatever the element is bound to.

use super::display;
use crate::engine::findings::Findings;
use crate::engine::formats::code_grammar;
use crate::engine::formats::language;
use crate::engine::formats::primitive::is_absolute;
use crate::engine::hints::code::suggest_spelling;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::lookup::Lookup;
use crate::engine::matching::value_set::system_and_code;
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{CodeAnswer, CodeQuestion, CodeStatus, CodeSystem, Membership};
use crate::{IssueCode, Severity};

/// `is_bound` says that a binding has already vouched for the code, or reported it as not checked.
pub(crate) fn check_coding(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    is_bound: bool,
) {
    match system_and_code(this.node) {
        (Some(system), code) => check_code(lookup, findings, this, system, code, is_bound),
        (None, Some(_)) => {
            let message = format_args!("a code without a system has no defined meaning");
            findings
                .warning(IssueCode::Datatype, this.node, &this.rule, message)
                .hint("add `system`");
        }
        (None, None) => {}
    }
}

/// A unit without a system is left to `qty-3`.
pub(crate) fn check_quantity(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    is_bound: bool,
) {
    if let (Some(system), code) = system_and_code(this.node) {
        check_code(lookup, findings, this, system, code, is_bound);
    }
}

fn check_code(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    system: Node,
    code: Option<Node>,
    is_bound: bool,
) {
    let Some(url) = system.as_str().filter(|url| !url.is_empty()) else {
        return;
    };
    let code = code.and_then(|node| Some((node, node.as_str().filter(|it| !it.is_empty())?)));
    let Some(code_system) = lookup.catalog.code_system(url) else {
        return report_unknown_system(lookup, findings, this, system, url, code, is_bound);
    };
    if !code_system.supplements.is_empty() {
        return report_supplement(findings, this, system, code_system);
    }
    if let Some((node, code)) = code
        && let Some(code_system) = named_edition(lookup, findings, this, node, code_system)
    {
        display::check(findings, this, code_system, code);
        match code_system.codes.find(code) {
            Some(CodeStatus::Active) => {}
            None if code_system.is_fragment => {
                if !is_decided_elsewhere(lookup, findings, this, node, url)
                    && !is_bound
                    && !is_covered_by_binding(this, url, code)
                {
                    let found = Quoted(code);
                    let message =
                        format_args!("{found} is not in the part of {url} that is at hand");
                    findings.not_checked(IssueCode::UnknownCode, this.node, &this.rule, message);
                }
            }
            status => report_unusable_code(findings, this, node, code_system, status),
        }
    }
}

/// The version of a code system that the coding names, or else the default one. A version that is
/// not at hand is left to the hook, or reported as not checked.
fn named_edition(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    code: Node,
    default: &'static CodeSystem,
) -> Option<&'static CodeSystem> {
    let Some(version) = text_of(this.node, "version").filter(|it| *it != default.version) else {
        return Some(default);
    };
    let (url, edition) = (default.url, lookup.edition(default.url, version));
    if edition.is_none() && !hook_decides(lookup, findings, this, code, url) {
        let version = Quoted(version);
        let message = format_args!("version {version} of the code system {url} is not at hand");
        findings.not_checked(IssueCode::UnknownCode, code, &this.rule, message);
    }
    edition
}

#[cold]
fn report_supplement(findings: &mut Findings, this: &Occurrence, node: Node, system: &CodeSystem) {
    let message = format_args!("{} is a supplement, not a code system", system.url);
    (findings.error(IssueCode::Datatype, node, &this.rule, message)).hint(format_args!(
        "use the system that it supplements, `{}`",
        system.supplements
    ));
}

fn report_unknown_system(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    node: Node,
    url: &str,
    code: Option<(Node, &str)>,
    is_bound: bool,
) {
    let (rule, found) = (&this.rule, Quoted(url));
    if !is_absolute(url) {
        let message = format_args!("a code's system must be an absolute URI, found {found}");
        findings.error(IssueCode::Datatype, node, rule, message);
    } else if url.contains("/ValueSet/") && lookup.catalog.value_set(url).is_some() {
        let message = format_args!("{found} is a value set, not a code system");
        findings.error(IssueCode::Datatype, node, rule, message);
    } else if code.is_some_and(|(node, code)| {
        !is_decided_elsewhere(lookup, findings, this, node, url)
            && !is_bound
            && !is_covered_by_binding(this, url, code)
    }) {
        let hint = || {
            let plain = ["http:", url.strip_prefix("https:")?].concat();
            lookup.catalog.code_system(&plain)?;
            Some(["did you mean `", &plain, "`?"].concat())
        };
        let message = format_args!("the codes of the system {found} are not at hand");
        (findings.not_checked(IssueCode::UnknownCode, this.node, rule, message)).hint_from(hint);
    }
}

/// Judges a code that no table lists: by its system's grammar, or else by the hook. Gives whether
/// either could tell.
fn is_decided_elsewhere(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    node: Node,
    system: &str,
) -> bool {
    let code = node.as_str().unwrap_or_default();
    let Some(verdict) = code_grammar::check(system, code) else {
        return hook_decides(lookup, findings, this, node, system);
    };
    if let Err(fault) = verdict {
        // HL7's validator accepts `en_US`, which is common, unless a binding forbids it.
        let severity = match system {
            language::SYSTEM => Severity::Warning,
            _ => Severity::Error,
        };
        let message = format_args!("{} is not a code of {system}", Quoted(code));
        (findings.file(severity, IssueCode::UnknownCode, node, &this.rule, message)).hint(fault);
    }
    true
}

/// Asks the hook about a code, and reports one that is invalid. Gives whether the hook knew.
fn hook_decides(
    lookup: Lookup,
    findings: &mut Findings,
    this: &Occurrence,
    node: Node,
    system: &str,
) -> bool {
    if !lookup.has_hook() {
        return false;
    }
    let code = node.as_str().unwrap_or_default();
    let answer = lookup.ask(&CodeQuestion {
        system: Some(system),
        version: text_of(this.node, "version"),
        code,
        value_set: None,
    });
    if answer == CodeAnswer::Invalid {
        let message = format_args!("{} is not a code of {}", Quoted(code), Quoted(system));
        findings.error(IssueCode::UnknownCode, node, &this.rule, message);
    }
    answer != CodeAnswer::Unknown
}

/// Whether a binding on the coding's `code` child lists this code.
fn is_covered_by_binding(this: &Occurrence, system: &str, code: &str) -> bool {
    let children = this
        .rule
        .element
        .children
        .iter()
        .filter(|it| it.name == "code");
    let mut value_sets = children
        .flat_map(|it| it.bindings)
        .filter_map(|it| it.value_set.get());
    value_sets.any(|it| matches!(it.contains(system, code), Membership::Yes(_)))
}

#[cold]
fn report_unusable_code(
    findings: &mut Findings,
    this: &Occurrence,
    node: Node,
    system: &CodeSystem,
    status: Option<CodeStatus>,
) {
    let code = node.as_str().unwrap_or_default();
    let (rule, found, url) = (&this.rule, Quoted(code), system.url);
    match status {
        Some(CodeStatus::Abstract) => {
            let message = format_args!("{found} only groups other codes of {url}");
            findings.warning(IssueCode::UnknownCode, node, rule, message);
        }
        Some(_) => {
            let message = format_args!("{found} is no longer in use in {url}");
            findings.warning(IssueCode::UnknownCode, node, rule, message);
        }
        None if findings.is_excused(node) => {}
        None => {
            let message = match text_of(this.node, "version") {
                Some(_) => format_args!("{found} is not a code of {url}|{}", system.version),
                None => format_args!("{found} is not a code of {url}"),
            };
            findings
                .error(IssueCode::UnknownCode, node, rule, message)
                .hint_from(|| suggest_spelling([system.codes], code));
        }
    }
}
