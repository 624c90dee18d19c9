//! Compares and merges the patterns that definitions state. Matching an instance is the engine's job.

use crate::load::Json;

/// Makes `own` ask for all that `other` does too. False when the two contradict each other.
///
/// The items of two arrays stay apart, since an instance may meet each with another of its items.
pub(crate) fn combine(own: &mut Json, other: &Json) -> bool {
    match (own, other) {
        (Json::Object(own), Json::Object(other)) => other.iter().all(|(key, value)| {
            match own.iter_mut().find(|(own_key, _)| own_key == key) {
                Some((_, own)) => return combine(own, value),
                None => own.push((key.clone(), value.clone())),
            }
            true
        }),
        (Json::Array(own), Json::Array(other)) => {
            for item in other {
                if !own.iter().any(|own| implies(own, item)) {
                    own.push(item.clone());
                }
            }
            true
        }
        (own, other) => own == other,
    }
}

/// Whether whatever matches the pattern `strict` matches `loose`.
pub(crate) fn implies(strict: &Json, loose: &Json) -> bool {
    match loose {
        Json::Object(members) => members
            .iter()
            .all(|(key, loose)| strict.get(key).is_some_and(|it| implies(it, loose))),
        Json::Array(items) => items
            .iter()
            .all(|loose| strict.items().iter().any(|it| implies(it, loose))),
        _ => strict == loose,
    }
}
