//! Applies one filter of a value set to the concepts of a code system.

use std::collections::BTreeSet;

use super::concepts::{Concepts, meaning};
use crate::load::Filter;

/// Properties that a concept may simply lack. Any other that no concept has is one that only a
/// terminology server knows.
const STANDARD_FLAGS: [&str; 4] = ["notSelectable", "inactive", "deprecated", "status"];

/// The places of the concepts that pass, in order; or `None` if that cannot be told.
pub(super) fn apply(
    filter: &Filter,
    concepts: &Concepts,
    supplements: &[&Concepts],
) -> Option<Vec<usize>> {
    let Filter {
        property,
        op,
        value,
    } = filter;
    let is_on_code = matches!(property.as_str(), "concept" | "code");
    if is_on_code && let Some(passes) = by_hierarchy(op, value, concepts) {
        return Some(passes);
    }
    if is_on_code && op == "=" {
        return Some(Vec::from_iter(concepts.place(value)));
    }
    let values = values_of(property, concepts, supplements);
    let is_flag = STANDARD_FLAGS.contains(&meaning(concepts.definition, property));
    if !is_flag && values.iter().all(Vec::is_empty) {
        return None;
    }
    let any = |test: &dyn Fn(&str) -> bool, wanted: bool| {
        let passes = |&place: &usize| values[place].iter().any(|it| test(it)) == wanted;
        Some((0..values.len()).filter(passes).collect())
    };
    let is_listed = |it: &str| value.split(',').any(|listed| listed.trim() == it);
    match op.as_str() {
        "=" if is_flag && value == "false" => any(&|it| it == "true", false),
        "=" => any(&|it| it == value, true),
        "in" => any(&is_listed, true),
        "not-in" => any(&is_listed, false),
        "exists" => any(&|_| true, value == "true"),
        "regex" => {
            let regex = regex_lite::Regex::new(&format!("^(?:{value})$")).ok()?;
            any(&|it| regex.is_match(it), true)
        }
        _ => None,
    }
}

/// The values that each concept has for a property.
fn values_of(
    property: &str,
    concepts: &Concepts,
    supplements: &[&Concepts],
) -> Vec<Vec<&'static str>> {
    let mut values = vec![Vec::new(); concepts.all.len()];
    for concept in [concepts].iter().chain(supplements).flat_map(|it| &it.all) {
        let Some(place) = concepts.place(&concept.code) else {
            continue;
        };
        let stated = concept
            .properties
            .iter()
            .filter(|(code, _)| code == property);
        values[place].extend(stated.map(|(_, value)| value.as_str()));
        match property {
            "concept" | "code" => values[place].push(&concept.code),
            "display" => values[place].extend(concept.display.as_deref()),
            _ => {}
        }
    }
    for &(parent, child) in &concepts.edges {
        match property {
            "parent" => values[child].push(&concepts.all[parent].code),
            "child" => values[parent].push(&concepts.all[child].code),
            _ => {}
        }
    }
    values
}

/// Takes time in step with the concepts that it reaches, since a value set may have thousands of
/// these filters.
fn by_hierarchy(op: &str, code: &str, concepts: &Concepts) -> Option<Vec<usize>> {
    let start = concepts.place(code)?;
    let relatives = concepts.relatives();
    let next = |place: usize| match op {
        "generalizes" => &relatives[place].parents,
        _ => &relatives[place].children,
    };
    let (mut reached, mut pending) = (BTreeSet::new(), next(start).clone());
    while let Some(place) = pending.pop() {
        if reached.insert(place) && op != "child-of" {
            pending.extend(next(place));
        }
    }
    match op {
        "is-a" | "generalizes" => reached.extend([start]),
        "descendent-of" | "child-of" => {}
        "descendent-leaf" => reached.retain(|&it| next(it).is_empty()),
        "is-not-a" => {
            let others = (0..relatives.len()).filter(|it| *it != start && !reached.contains(it));
            return Some(others.collect());
        }
        _ => return None,
    }
    Some(reached.into_iter().collect())
}
