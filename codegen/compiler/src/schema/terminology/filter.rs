//! Applies one filter of a value set to the concepts of a code system.

use super::concepts::{Concepts, meaning};
use crate::load::Filter;

/// Properties that a concept may simply lack. Any other that no concept has is one that only a
/// terminology server knows.
const STANDARD_FLAGS: [&str; 4] = ["notSelectable", "inactive", "deprecated", "status"];

/// For each concept, whether it passes; or `None` if that cannot be told.
pub(super) fn apply(
    filter: &Filter,
    concepts: &Concepts,
    supplements: &[&Concepts],
) -> Option<Vec<bool>> {
    let Filter {
        property,
        op,
        value,
    } = filter;
    let is_on_code = matches!(property.as_str(), "concept" | "code");
    if is_on_code && let Some(passes) = by_hierarchy(op, value, concepts) {
        return Some(passes);
    }
    let values = values_of(property, concepts, supplements);
    let is_flag = STANDARD_FLAGS.contains(&meaning(concepts.definition, property));
    if !is_flag && values.iter().all(Vec::is_empty) {
        return None;
    }
    let any = |test: &dyn Fn(&str) -> bool, wanted: bool| {
        let passes = |values: &Vec<&str>| values.iter().any(|it| test(it)) == wanted;
        Some(values.iter().map(passes).collect())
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

fn by_hierarchy(op: &str, code: &str, concepts: &Concepts) -> Option<Vec<bool>> {
    let start = concepts.place(code)?;
    let mut next = vec![Vec::new(); concepts.all.len()];
    for &(parent, child) in &concepts.edges {
        match op {
            "generalizes" => next[child].push(parent),
            _ => next[parent].push(child),
        }
    }
    let mut is_reached = vec![false; next.len()];
    let mut pending = next[start].clone();
    while let Some(place) = pending.pop() {
        if !std::mem::replace(&mut is_reached[place], true) && op != "child-of" {
            pending.extend(&next[place]);
        }
    }
    let passes = |place: usize| match op {
        "is-a" | "generalizes" => Some(is_reached[place] || place == start),
        "is-not-a" => Some(!is_reached[place] && place != start),
        "descendent-of" | "child-of" => Some(is_reached[place]),
        "descendent-leaf" => Some(is_reached[place] && next[place].is_empty()),
        _ => None,
    };
    (0..next.len()).map(passes).collect()
}
