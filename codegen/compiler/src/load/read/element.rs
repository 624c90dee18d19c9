//! Reads an ElementDefinition.

use super::*;
use crate::load::{
    Base, Constraint, Discriminator, DiscriminatorKind, ElementDefinition, MANY, Slicing,
    SlicingRules, TypeProfile, TypeRef, TypedValue,
};

// The extensions that carry R5's rules in earlier releases.
const MUST_HAVE_VALUE: &str =
    "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.mustHaveValue";
const VALUE_ALTERNATIVES: &str =
    "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.valueAlternatives";

/// The items in any one list of an element: merging compares each with each.
const LIST_LIMIT: usize = 2000;

/// `url` is that of the StructureDefinition that holds it.
pub(super) fn element(node: Node, url: &str) -> Read<ElementDefinition> {
    fields(node, url).map_err(|fault| {
        let name = node.get("id").or(node.get("path")).and_then(Node::as_str);
        let element = name.map(String::from);
        Fault { element, ..fault }
    })
}

fn fields(node: Node, url: &str) -> Read<ElementDefinition> {
    refuse_long_lists(node)?;
    let mut element = ElementDefinition::default();
    // Some tools write `null` for whatever is absent. A cardinality's is likelier a lost rule.
    let members = object(node)?.members();
    for (key, value) in members.filter(|(key, it)| !it.is_null() || matches!(*key, "min" | "max")) {
        match key {
            "id" => element.id = string(value)?,
            "path" => element.path = string(value)?,
            "representation" => element.representation = list(node, key, string)?,
            "sliceName" => element.slice_name = Some(string(value)?),
            "slicing" => element.slicing = Some(slicing(value)?),
            "short" => element.short = Some(string(value)?),
            "definition" => element.definition = Some(string(value)?),
            "min" => element.min = Some(count(value)?),
            "max" => element.max = Some(max(value)?),
            "base" => element.base = Some(base(value)?),
            "contentReference" => element.content_reference = Some(string(value)?),
            "type" => element.types = merge_repeats(list(node, key, |it| type_ref(it, url))?),
            "maxLength" => element.max_length = Some(count(value)?),
            "condition" => element.conditions = list(node, key, string)?,
            "constraint" => element.constraints = list(node, key, constraint)?,
            "mustHaveValue" => element.must_have_value = Some(boolean(value)?),
            "valueAlternatives" => element.value_alternatives = list(node, key, string)?,
            "mustSupport" => element.must_support = Some(boolean(value)?),
            "isModifier" => element.is_modifier = Some(boolean(value)?),
            "binding" => element.binding = Some(binding::binding(value, url)?),
            _ => choice_or_other(&mut element, key, value)?,
        }
    }
    if element.path.is_empty() {
        return Err(fault(node, "the element has no `path`"));
    }
    element.min_length = extension_value(node, "minLength").map(count).transpose()?;
    element.regex = regex(node)?;
    if let Some(flag) = extension_value(node, MUST_HAVE_VALUE) {
        element.must_have_value = Some(boolean(flag)?);
    }
    element
        .value_alternatives
        .extend(extension_texts(node, VALUE_ALTERNATIVES)?);
    Ok(element)
}

fn refuse_long_lists(node: Node) -> Read<()> {
    if node.len() > LIST_LIMIT {
        return Err(fault(
            node,
            format!("this has more than the limit of {LIST_LIMIT} items"),
        ));
    }
    node.items()
        .chain(node.values())
        .try_for_each(refuse_long_lists)
}

fn choice_or_other(element: &mut ElementDefinition, key: &str, value: Node) -> Read<()> {
    let choices = [
        ("fixed", &mut element.fixed),
        ("pattern", &mut element.pattern),
        ("minValue", &mut element.min_value),
        ("maxValue", &mut element.max_value),
    ];
    let Some((name, field)) = choices.into_iter().find(|(name, _)| key.starts_with(name)) else {
        element.other.push((key.into(), json(value)));
        return Ok(());
    };
    let mut code = key[name.len()..].to_owned();
    if !code.starts_with(|c: char| c.is_ascii_uppercase()) {
        return Err(fault(
            value,
            format!("`{key}` must end in a type, as `{name}Code` does"),
        ));
    }
    match value.kind() {
        Kind::Object => {}
        Kind::Array => return Err(mismatch(value, "one value")),
        _ => code[..1].make_ascii_lowercase(),
    }
    match field.replace(TypedValue {
        code,
        value: json(value),
    }) {
        Some(_) => Err(fault(value, format!("there is more than one `{name}[x]`"))),
        None => Ok(()),
    }
}

fn max(node: Node) -> Read<u32> {
    match node.is_str("*") {
        true => Ok(MANY),
        false => count(node).map_err(|_| mismatch(node, "a whole number or \"*\"")),
    }
}

fn regex(node: Node) -> Read<Option<String>> {
    let stu3 = extension_text(node, "structuredefinition-regex")?;
    Ok(extension_text(node, "regex")?.or(stu3))
}

fn base(node: Node) -> Read<Base> {
    Ok(Base {
        path: text(object(node)?, "path")?,
        min: optional(node, "min", count)?.unwrap_or(0),
        max: optional(node, "max", max)?.unwrap_or(MANY),
    })
}

fn slicing(node: Node) -> Read<Slicing> {
    Ok(Slicing {
        discriminators: list(object(node)?, "discriminator", discriminator)?,
        is_ordered: optional(node, "ordered", boolean)?,
        rules: optional(node, "rules", |rules| {
            one_of::<SlicingRules>(rules, Slicing::RULES)
        })?,
        other: other(node, |key| {
            matches!(key, "discriminator" | "ordered" | "rules")
        }),
    })
}

fn discriminator(node: Node) -> Read<Discriminator> {
    Ok(Discriminator {
        kind: required(object(node)?, "type", |kind| {
            one_of(kind, DiscriminatorKind::CODES)
        })?,
        path: required(node, "path", string)?,
    })
}

fn type_ref(node: Node, url: &str) -> Read<TypeRef> {
    let mut siblings = items(object(node)?, "_profile");
    let mut profiles = Vec::new();
    for profile in items(node, "profile") {
        let element = siblings
            .next()
            .map(|it| extension_text(it, "elementdefinition-profile-element"));
        let element = element.transpose()?.flatten();
        if !profile.is_null() {
            profiles.push(TypeProfile {
                url: absolute(string(profile)?, url),
                element,
            });
        }
    }
    Ok(TypeRef {
        code: text(node, "code")?,
        fhir_type: extension_text(node, "structuredefinition-fhir-type")?,
        profiles,
        target_profiles: list(node, "targetProfile", |it| Ok(absolute(string(it)?, url)))?,
        aggregation: list(node, "aggregation", string)?,
        regex: regex(node)?,
        other: other(node, |key| {
            matches!(key, "code" | "profile" | "targetProfile" | "aggregation")
        }),
    })
}

/// STU3 repeats a code for each profile and target. An empty list allows anything, so it prevails.
fn merge_repeats(types: Vec<TypeRef>) -> Vec<TypeRef> {
    fn unite<T: PartialEq>(all: &mut Vec<T>, more: Vec<T>) {
        if all.is_empty() || more.is_empty() {
            return all.clear();
        }
        let new: Vec<T> = more.into_iter().filter(|it| !all.contains(it)).collect();
        all.extend(new);
    }
    let mut merged: Vec<TypeRef> = Vec::with_capacity(types.len());
    for next in types {
        match merged.iter_mut().find(|first| first.code == next.code) {
            Some(first) => {
                unite(&mut first.profiles, next.profiles);
                unite(&mut first.target_profiles, next.target_profiles);
                unite(&mut first.aggregation, next.aggregation);
            }
            None => merged.push(next),
        }
    }
    merged
}

fn constraint(node: Node) -> Read<Constraint> {
    let is_warning = |severity| one_of(severity, &[("error", false), ("warning", true)]);
    Ok(Constraint {
        key: text(object(node)?, "key")?,
        is_warning: optional(node, "severity", is_warning)?.unwrap_or(false),
        is_best_practice: has_flag(node, "elementdefinition-bestpractice"),
        human: text(node, "human")?,
        expression: optional(node, "expression", string)?,
        source: optional(node, "source", string)?,
        other: other(node, |key| {
            matches!(key, "key" | "severity" | "human" | "expression" | "source")
        }),
    })
}
