//! Merges two bindings that both apply to an element: a slice's with the sliced element's, or a
//! profile's with core's.

use std::cmp;

use crate::load::{AdditionalBinding, Binding, Strength, without_version};

/// The stronger binding holds, and both do when they are equally strong.
pub(super) fn add(own: &mut Binding, other: &Binding) {
    let strength = |it: &Binding| it.value_set.as_ref().and(it.strength).map(cmp::Reverse);
    let mut additional = other.additional.clone();
    if strength(other) > strength(own) {
        own.strength = other.strength;
        own.value_set.clone_from(&other.value_set);
    } else if strength(other) == strength(own)
        && let (Some(own), Some(value_set)) = (&own.value_set, &other.value_set)
        && without_version(own) != without_version(value_set)
    {
        let purpose = match other.strength {
            Some(Strength::Required) => "required",
            Some(Strength::Extensible) => "extensible",
            _ => "candidate",
        };
        additional.push(AdditionalBinding {
            purpose: purpose.into(),
            value_set: value_set.clone(),
            ..AdditionalBinding::default()
        });
    }
    if own.max_value_set.is_none() {
        own.max_value_set.clone_from(&other.max_value_set);
    }
    additional.retain(|it| !own.additional.contains(it));
    own.additional.append(&mut additional);
}
