//! Fixed values and patterns: which a builder can fill in, and which need the caller.

use fhir_profilegen_runtime::json::write_string;
use fhir_profilegen_runtime::tables::{Literal, Primitive};

use super::field::Item;
use super::{Model, Part, Preset, PresetKind, Ty};

/// The preset of an item of type `ty`. `inherited` is its share of an ancestor's pattern.
pub(super) fn of(item: Item, inherited: Option<Literal>, model: &Model, ty: Ty) -> Option<Preset> {
    let (element, code) = (item.element, item.of_type.code);
    let own = element
        .fixed
        .or(element.pattern)
        .map(|literal| literal.value);
    let (literals, is_seed) = match (own, inherited) {
        (Some(own), _) => (vec![own], false),
        (None, Some(Literal::Array(items))) => {
            (items.to_vec(), element.max > 1 || element.slicing.is_some())
        }
        (None, Some(value)) => (vec![value], false),
        (None, None) => return None,
    };
    let first = literals.first()?;
    if !literals.iter().all(|literal| fits(literal, ty)) {
        return None;
    }
    let whole = ty.ids().filter_map(|id| model[id].part()).next();
    let is_complete = |literal: &Literal| {
        let mut required = whole.iter().flat_map(|part| part.required());
        required.all(|member| has_member(literal, &member.rules.name))
            && (element.fixed.is_some() || is_complete_literal(literal, code))
    };
    let kind = match (literals.iter().all(is_complete), is_seed) {
        (true, true) => PresetKind::Seed,
        (false, true) => return None,
        (false, false) => PresetKind::Partial,
        _ if element.fixed.is_some() || !matches!(first, Literal::Object(_)) => PresetKind::Exact,
        _ => PresetKind::Pattern,
    };
    let count = if is_seed { literals.len() } else { 1 };
    let items = literals[..count].iter().map(json).collect();
    Some(Preset { items, kind })
}

/// Whether the literal is of the type's JSON kind. If not, no value can meet it and the engine says so.
fn fits(literal: &Literal, ty: Ty) -> bool {
    match ty {
        Ty::Primitive(Primitive::Boolean) => matches!(literal, Literal::Bool(_)),
        Ty::Primitive(_) | Ty::Code(_) => {
            matches!(literal, Literal::String(_) | Literal::Number(_))
        }
        Ty::Coded { .. } | Ty::Named(_) => matches!(literal, Literal::Object(_)),
        Ty::Resource => false,
    }
}

fn has_member(literal: &Literal, name: &str) -> bool {
    matches!(literal, Literal::Object(members) if members.iter().any(|it| it.0.starts_with(name)))
}

/// The members of which a datatype needs one to say anything. A system or a unit alone does not.
fn telling_members(type_code: &str) -> &'static [&'static str] {
    match type_code {
        "Coding" => &["code"],
        "CodeableConcept" => &["coding", "text"],
        "Meta" => &["profile"],
        "Reference" => &["reference", "display"],
        _ => &["value"],
    }
}

fn is_complete_literal(literal: &Literal, type_code: &str) -> bool {
    let has_codes = match literal.get("coding") {
        Some(Literal::Array(codings)) => codings.iter().all(|it| it.get("code").is_some()),
        _ => true,
    };
    let mut telling = telling_members(type_code).iter();
    !matches!(literal, Literal::Object(_))
        || (has_codes && telling.any(|it| has_member(literal, it)))
}

pub(super) fn is_complete_part(part: &Part) -> bool {
    let telling = telling_members(part.type_code)
        .iter()
        .filter_map(|name| part.field(name));
    let mut members = telling.flat_map(|field| &field.members);
    !part.is_backbone() && part.required().next().is_none() && members.any(|it| it.rules.is_filled)
}

/// The pattern of a resource that claims the profile `url`.
pub(super) fn claim(url: &'static str) -> Literal {
    let profiles = Literal::Array(vec![Literal::String(url)].leak());
    object("meta", object("profile", profiles))
}

/// The pattern of an extension with this definition.
pub(super) fn extension_url(canonical: &'static str) -> Literal {
    object(
        "url",
        Literal::String(canonical.split('|').next().unwrap_or(canonical)),
    )
}

/// Like every table, it lives as long as the process.
fn object(key: &'static str, value: Literal) -> Literal {
    Literal::Object(vec![(key, value)].leak())
}

pub(super) fn json(literal: &Literal) -> String {
    let string = |text: &str| {
        let mut json = String::new();
        write_string(&mut json, text);
        json
    };
    match literal {
        Literal::Null => "null".into(),
        Literal::Bool(value) => value.to_string(),
        Literal::Number(spelling) => spelling.to_string(),
        Literal::String(text) => string(text),
        Literal::Array(items) => {
            format!("[{}]", items.iter().map(json).collect::<Vec<_>>().join(","))
        }
        Literal::Object(members) => {
            let member =
                |(key, value): &(&str, Literal)| format!("{}:{}", string(key), json(value));
            format!(
                "{{{}}}",
                members.iter().map(member).collect::<Vec<_>>().join(",")
            )
        }
    }
}
