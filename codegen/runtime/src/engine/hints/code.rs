//! Suggests a code of a value set in place of one that is not in it.

use super::spelling::did_you_mean;
use crate::engine::wording::one_of;
use crate::tables::{CodeStatus, Codes, Include, ValueSet};

#[cold]
pub(crate) fn suggest_code(value_set: &ValueSet, code: &str) -> Option<String> {
    const FEW: usize = 12;
    let listed = value_set.includes.iter().filter_map(|it| match *it {
        Include::Listed { system, codes } => Some((system, codes)),
        Include::Unknown { .. } => None,
    });
    if let Some((system, _)) = listed.clone().find(|it| it.1.find(code).is_some()) {
        return Some(format!(
            "the value set has this code in the system `{system}`"
        ));
    }
    let lists = listed.map(|it| it.1);
    suggest_spelling(lists.clone(), code).or_else(|| {
        let is_few = (1..=FEW).contains(&lists.map(Codes::active_count).sum());
        is_few.then(|| format!("use {}", one_of(value_set.codes().map(|it| it.1))))
    })
}

/// The active code in `lists` that `code` is a misspelling of.
#[cold]
pub(crate) fn suggest_spelling(
    lists: impl IntoIterator<Item = &'static Codes>,
    code: &str,
) -> Option<String> {
    // A text this short is a misspelling only of one in another case.
    let near = lists.into_iter().flat_map(|it| match code.len() {
        ..3 => Vec::from_iter(it.in_any_case(code)),
        _ => it.resembling(code),
    });
    let active = near.filter(|it| it.1 == CodeStatus::Active);
    did_you_mean(code, &mut active.map(|it| it.0))
}

pub(crate) fn listed_systems(value_set: &ValueSet) -> impl Iterator<Item = &'static str> {
    value_set
        .includes
        .iter()
        .filter_map(|include| match include {
            Include::Listed { system, .. } => Some(*system),
            Include::Unknown { .. } => None,
        })
}
