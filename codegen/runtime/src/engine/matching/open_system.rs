//! Membership in the parts of a value set that cannot be listed, as far as a grammar tells it.

use std::slice;

use crate::engine::formats::{code_grammar, language};
use crate::fhirpath::have_same_dimensions;
use crate::tables::{CodeStatus, Include, Membership, ValueSet};

const MEMBER: Membership = Membership::Yes(CodeStatus::Active);

/// Settles what it can for a code that the value set's lists leave unknown.
pub(super) fn membership(value_set: &ValueSet, system: Option<&str>, code: &str) -> Membership {
    let mut verdict = Membership::No;
    for include in value_set.includes {
        let part = ValueSet::new(value_set.url, slice::from_ref(include));
        let listed = match system {
            Some(system) => part.contains(system, code),
            None => part.contains_code(code),
        };
        if listed != Membership::No {
            match by_grammar(value_set, include, code) {
                Some(true) => return MEMBER,
                Some(false) => {}
                None => verdict = listed,
            }
        }
    }
    verdict
}

fn by_grammar(value_set: &ValueSet, include: &Include, code: &str) -> Option<bool> {
    let Include::Unknown { system, among, .. } = *include else {
        return None;
    };
    if code_grammar::check(system, code)?.is_err() {
        return Some(false);
    }
    match (value_set.open_systems.iter()).find(|it| it.url == system) {
        Some(open) if open.converts_to.is_empty() => Some(true),
        Some(open) => have_same_dimensions(code, open.converts_to),
        // Code that was generated before there were open systems has none for all languages.
        None => {
            let is_all = among.is_none() && value_set.includes.len() == 1;
            (system == language::SYSTEM && is_all).then_some(true)
        }
    }
}
