//! The rules of one element, in a line of words.

use fhir_profilegen_compiler::load::{
    Discriminator, ElementDefinition, Json, MANY, Slicing, SlicingRules, Strength, TypeRef, wording,
};

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

pub fn cardinality(element: &ElementDefinition) -> String {
    wording::cardinality(element.min.unwrap_or(0), element.max.unwrap_or(MANY))
}

/// Whether it is one of the children that every element has, and the profile leaves it alone.
pub fn is_boilerplate(element: &ElementDefinition) -> bool {
    matches!(element.name(), "id" | "extension" | "modifierExtension")
        && element.slice_name.is_none()
        && element.min.unwrap_or(0) == 0
        && element.max == element.base.as_ref().map(|base| base.max)
        && element.must_support != Some(true)
        && element.fixed.is_none()
        && element.pattern.is_none()
}

/// Its types, then every other rule. Of the invariants, those of core are left out, unless
/// `profile` is of core itself and states them.
pub fn describe(element: &ElementDefinition, profile: &str) -> String {
    if element.max == Some(0) {
        return "forbidden".into();
    }
    let types: Vec<String> = element.types.iter().map(type_name).collect();
    let mut rules = vec![types.join(" | ")];
    rules.extend((element.content_reference.iter()).map(|target| format!("see {target}")));
    if element.must_support == Some(true) {
        rules.push("must support".into());
    }
    rules.extend(element.slicing.iter().map(slicing));
    for (label, value) in [
        ("fixed", &element.fixed),
        ("pattern", &element.pattern),
        ("at least", &element.min_value),
        ("at most", &element.max_value),
    ] {
        rules.extend(
            value
                .iter()
                .map(|it| format!("{label} {}", literal(&it.value))),
        );
    }
    rules.extend((element.max_length).map(|length| format!("at most {length} characters")));
    if let Some(binding) = &element.binding
        && let (Some(strength), Some(value_set)) = (binding.strength, &binding.value_set)
        && strength != Strength::Example
    {
        rules.push(format!("{} binding {value_set}", lowercase(strength)));
    }
    for invariant in &element.constraints {
        let source = invariant.source.as_deref().unwrap_or(profile);
        if source == profile || !source.starts_with(CORE) {
            rules.push(format!("invariant {}", invariant.key));
        }
    }
    rules.retain(|rule| !rule.is_empty());
    rules.join("; ")
}

fn type_name(type_ref: &TypeRef) -> String {
    let profiles = type_ref.profiles.iter().map(|profile| &profile.url);
    let urls = profiles.chain(&type_ref.target_profiles);
    let names: Vec<&str> = urls
        .map(|url| url.strip_prefix(CORE).unwrap_or(url))
        .collect();
    wording::narrowed_type(type_ref.fhir_code(), &names)
}

fn slicing(slicing: &Slicing) -> String {
    let rules = match slicing.rules {
        Some(SlicingRules::Closed) => "closed",
        Some(SlicingRules::OpenAtEnd) => "open at end",
        Some(SlicingRules::Open) | None => "open",
    };
    let order = if slicing.is_ordered == Some(true) {
        ", ordered"
    } else {
        ""
    };
    let discriminator = |it: &Discriminator| format!("{} of {}", lowercase(it.kind), it.path);
    let discriminators: Vec<String> = slicing.discriminators.iter().map(discriminator).collect();
    match discriminators.is_empty() {
        true => format!("sliced ({rules}{order})"),
        false => format!(
            "sliced by {} ({rules}{order})",
            discriminators.join(" and ")
        ),
    }
}

/// A code with its system as `system#code`, and anything else as JSON on one line.
fn literal(value: &Json) -> String {
    if let [(key, codings)] = value.members()
        && let ("coding", [coding]) = (key.as_str(), codings.items())
    {
        return literal(coding);
    }
    match (value.members(), value.text("system"), value.text("code")) {
        ([_, _], Some(system), Some(code)) => format!("{system}#{code}"),
        _ => value.to_string(),
    }
}

/// The FHIR code of a variant whose name is that one word.
fn lowercase(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}
