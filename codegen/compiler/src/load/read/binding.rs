//! Reads an element's binding.

use super::*;
use crate::load::{AdditionalBinding, Binding, Strength};

/// The extensions that carry R5's `binding.additional` in earlier releases.
const ADDITIONAL: [&str; 2] = [
    "http://hl7.org/fhir/tools/StructureDefinition/additional-binding",
    "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.binding.additional",
];

/// `url` is that of the StructureDefinition, which may contain the value set.
pub(super) fn binding(node: Node, url: &str) -> Read<Binding> {
    let absolute = |value_set| absolute(value_set, url);
    let reference = object(node)?
        .get("valueSetReference")
        .and_then(|it| it.get("reference"));
    let value_set = node
        .get("valueSet")
        .or(node.get("valueSetUri"))
        .or(reference);
    let mut additional = list(node, "additional", additional_binding)?;
    for extension in ADDITIONAL.iter().flat_map(|url| extensions(node, url)) {
        additional.push(additional_extension(extension)?);
    }
    Ok(Binding {
        strength: optional(node, "strength", |it| one_of(it, Strength::CODES))?,
        value_set: value_set.map(string).transpose()?.map(absolute),
        max_value_set: extension_text(node, "elementdefinition-maxValueSet")?.map(absolute),
        additional,
        other: other(node, |key| key == "strength"),
    })
}

fn additional_binding(node: Node) -> Read<AdditionalBinding> {
    Ok(AdditionalBinding {
        purpose: text(object(node)?, "purpose")?,
        value_set: text(node, "valueSet")?,
        has_usage: node.get("usage").is_some(),
        any: optional(node, "any", boolean)?.unwrap_or(false),
    })
}

fn additional_extension(node: Node) -> Read<AdditionalBinding> {
    Ok(AdditionalBinding {
        purpose: extension_text(node, "purpose")?.unwrap_or_default(),
        value_set: extension_text(node, "valueSet")?.unwrap_or_default(),
        has_usage: extensions(node, "usage").next().is_some(),
        any: has_flag(node, "any"),
    })
}
