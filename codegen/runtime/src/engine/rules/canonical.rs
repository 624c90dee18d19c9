//! The target of a canonical, where it is at hand: contained, in the Bundle, or among the
//! definitions.

use super::reference::{check_aggregation, check_targets};
use crate::IssueCode;
use crate::engine::instance::member::text_of;
use crate::engine::instance::occurrence::Occurrence;
use crate::engine::instance::resolve::resolve;
use crate::engine::lookup::Lookup;
use crate::engine::reentry::Walk;
use crate::engine::wording::one_of;
use crate::report::quote::Quoted;
use crate::tables::{Target, Type};

pub(crate) fn check<'t>(
    walk: &mut impl Walk<'t>,
    this: &Occurrence<'_, 't>,
    of_type: &'static Type,
) {
    let (node, rule, targets) = (this.node, &this.rule, of_type.targets);
    // The rule for profiles follows a claim, and says what is wrong with it.
    let Some(text) = node
        .as_str()
        .filter(|_| rule.element.base_path != "Meta.profile")
    else {
        return;
    };
    let (url, version) = text.split_once('|').unwrap_or((text, ""));
    let is_named = |target: &_| {
        url.contains('#')
            || text_of(*target, "url") == Some(url)
                && text_of(*target, "version").is_none_or(|it| it.starts_with(version))
    };
    let target = resolve(url, node).filter(is_named);
    if !of_type.aggregation.is_empty() {
        check_aggregation(walk.findings(), node, rule, of_type, url, target.is_some());
    }
    if let Some(type_name) = target.and_then(|it| text_of(it, "resourceType")) {
        if !targets.is_empty() {
            check_targets(walk, node, rule, targets, type_name, target);
        }
    } else if let Some(id) = url.strip_prefix('#') {
        // No invariant covers a canonical as `ref-1` does a Reference, and HAPI accepts this.
        let message = format_args!("{} names no contained resource", Quoted(id));
        walk.findings()
            .warning(IssueCode::Reference, node, rule, message);
    } else if let Some(found) = excluded_definition(walk.lookup(), text, targets) {
        let expected = one_of(targets.iter().map(|it| it.type_name));
        let message = format_args!("found the canonical of a `{found}`, expected {expected}");
        walk.findings()
            .error(IssueCode::ReferenceTarget, node, rule, message);
    }
}

/// The type of the definition that `canonical` names, if no target allows any that it names.
fn excluded_definition(
    lookup: Lookup,
    canonical: &str,
    targets: &[Target],
) -> Option<&'static str> {
    let is_at_hand = |type_name: &&str| match *type_name {
        "ValueSet" => lookup.catalog.value_set(canonical).is_some(),
        "CodeSystem" => lookup.catalog.code_system(canonical).is_some(),
        _ => lookup.catalog.structure(canonical).is_some(),
    };
    let is_allowed = |name: &&str| {
        let allows = |it: &Target| it.type_name.is_empty() || lookup.is_kind_of(name, it.type_name);
        targets.is_empty() || targets.iter().any(allows)
    };
    let types = ["ValueSet", "CodeSystem", "StructureDefinition"].into_iter();
    let found = types
        .clone()
        .filter(|it| !is_allowed(it))
        .find(is_at_hand)?;
    (!types.filter(is_allowed).any(|it| is_at_hand(&it))).then_some(found)
}
