//! Cardinalities that nothing can meet, and slices for which the others leave no room.

use fhir_profilegen_runtime::tables::{Element, Literal, MANY, Slicing, SlicingRules};

use super::{Kind, Lint, child};

pub(super) fn check(lint: &mut Lint, element: &'static Element) {
    let conflict = own_conflict(element)
        .or_else(|| slice_conflict(element, element.slicing?))
        .or_else(|| value_conflict(element))
        .or_else(|| extension_conflict(element));
    if let Some(message) = conflict {
        lint.report(Kind::ImpossibleCardinality, element, message);
    } else if let Some(slicing) = element.slicing {
        unusable_slices(lint, element, slicing);
    }
}

fn own_conflict(element: &Element) -> Option<String> {
    let Element { min, max, .. } = *element;
    (min > max).then(|| format!("its min of {min} is above its max of {max}"))
}

fn slice_conflict(element: &Element, slicing: &Slicing) -> Option<String> {
    let Element { min, max, .. } = *element;
    let needed = needed_by(slicing);
    let maxima = slicing.slices.iter().map(|slice| slice.element.max);
    let room = maxima.fold(0, u32::saturating_add);
    if needed > max {
        let names = required_names(slicing);
        Some(format!(
            "its max is {max}, but its slices need {needed}: {names}"
        ))
    } else if slicing.rules == SlicingRules::Closed && room < min {
        Some(format!(
            "its min is {min}, but its slicing is closed and its slices allow {room}"
        ))
    } else {
        None
    }
}

/// A fixed value or a pattern against the cardinalities of the element's children.
fn value_conflict(element: &Element) -> Option<String> {
    let value @ Literal::Object(_) = element.fixed.or(element.pattern)?.value else {
        return None;
    };
    let children = element.children.iter().filter(|it| !it.is_choice);
    children
        .copied()
        .find_map(|&Element { name, min, max, .. }| {
            let count = match value.get(name) {
                Some(Literal::Array(items)) => items.len(),
                member => usize::from(member.or(value.get(&format!("_{name}"))).is_some()),
            };
            if element.fixed.is_some() && !(min as usize..=max as usize).contains(&count) {
                let max = if max == MANY {
                    "*".into()
                } else {
                    max.to_string()
                };
                Some(format!(
                    "its fixed value has {count} of `{name}`, which is {min}..{max}"
                ))
            } else {
                (count > 0 && max == 0)
                    .then(|| format!("its pattern sets `{name}`, which is forbidden"))
            }
        })
}

fn extension_conflict(element: &Element) -> Option<String> {
    child(element, "url").filter(|url| url.base_path == "Extension.url")?;
    let (value, nested) = (child(element, "value")?, child(element, "extension")?);
    let message = if needed(value) > 0 && needed(nested) > 0 {
        "it requires both a value and nested extensions, and an extension has only one of the two"
    } else if value.max == 0 && nested.max == 0 {
        "it forbids both a value and nested extensions, and an extension needs one of the two"
    } else {
        return None;
    };
    (element.max > 0).then(|| message.into())
}

fn unusable_slices(lint: &mut Lint, element: &Element, slicing: &Slicing) {
    let max = element.max;
    if max == 0 || max == MANY || needed_by(slicing) < max {
        return;
    }
    let names = required_names(slicing);
    for slice in slicing.slices {
        if needed(slice.element) == 0 && slice.element.max > 0 {
            let message = format!(
                "no valid instance has this slice: `{}` has a max of {max}, which is used up by {names}",
                element.name
            );
            lint.report(Kind::UnusableSlice, slice.element, message);
        }
    }
}

/// The fewest items that an element can have, its slices and reslices considered.
fn needed(element: &Element) -> u32 {
    element.min.max(element.slicing.map_or(0, needed_by))
}

fn needed_by(slicing: &Slicing) -> u32 {
    let minima = slicing.slices.iter().map(|slice| needed(slice.element));
    minima.fold(0, u32::saturating_add)
}

fn required_names(slicing: &Slicing) -> String {
    let required = slicing.slices.iter().filter(|it| needed(it.element) > 0);
    let names: Vec<String> = required.map(|it| format!("`{}`", it.name)).collect();
    names.join(", ")
}
