//! Fixed values and patterns: which a builder can fill in, and which need the caller.

use fhir_profilegen_runtime::json::write_string;
use fhir_profilegen_runtime::tables::{Element, Literal, Primitive};

use super::item::Item;
use super::{Field, Key, Kind, Model, Part, Preset, PresetKind, Ty};

/// The preset of an item of type `ty`. `inherited` is its share of an ancestor's pattern.
pub(super) fn of(item: Item, inherited: Option<Literal>, model: &Model, ty: Ty) -> Option<Preset> {
    let (element, code) = (item.element, item.of_type.code);
    let is_seed = is_seed(element, inherited);
    let literals = match inherited {
        Some(Literal::Array(items)) if is_seed => items.to_vec(),
        _ => vec![of_each_item(element, inherited)?],
    };
    let first = literals.first()?;
    if !literals.iter().all(|literal| fits(literal, ty)) {
        return None;
    }
    let is_complete = |literal: &Literal| {
        can_read(literal, ty, model)
            && (element.fixed.is_some() || is_complete_literal(literal, code))
    };
    let kind = match (literals.iter().all(is_complete), is_seed) {
        (true, true) => PresetKind::Seed,
        (false, true) => return None,
        (false, false) => PresetKind::Partial,
        _ if element.fixed.is_some() || !matches!(first, Literal::Object(_)) => PresetKind::Exact,
        _ => PresetKind::Pattern,
    };
    let items = literals.iter().map(json).collect();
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

/// Whether the literal alone makes a `ty`. It is read without the engine, so it has no slices.
fn can_read(literal: &Literal, ty: Ty, model: &Model) -> bool {
    if let Literal::Array(items) = literal {
        return items.iter().all(|item| can_read(item, ty, model));
    }
    let Some(def) = ty.ids().last().map(|id| &model[id]) else {
        return ty != Ty::Resource;
    };
    match &def.kind {
        Kind::Part(part) => {
            let can_fill = |field: &Field| match value_of(literal, field, model) {
                Some((value, ty)) => {
                    let mut slices = field.members[1..].iter();
                    can_read(value, ty, model) && !slices.any(|it| it.rules.is_guaranteed)
                }
                None => !field.members.iter().any(|it| it.rules.is_guaranteed),
            };
            matches!(literal, Literal::Object(_)) && part.fields.iter().all(can_fill)
        }
        Kind::Slices(slices) => {
            let mut others = slices.variants.iter().filter(|it| it.tag.is_none());
            others.any(|other| can_read(literal, other.ty, model))
        }
        Kind::Choice(_) | Kind::Codes(_) => true,
    }
}

/// What the literal has for a field, and the type that would hold it.
fn value_of(literal: &Literal, field: &Field, model: &Model) -> Option<(&'static Literal, Ty)> {
    match &field.key {
        Key::Exact(key) => Some((literal.get(key)?, field.ty)),
        Key::Choice => {
            let mut variants = field.ty.ids().flat_map(|id| model[id].variants());
            variants.find_map(|it| Some((literal.get(it.tag.as_ref()?)?, it.ty)))
        }
    }
}

fn has_member(literal: &Literal, name: &str) -> bool {
    matches!(literal, Literal::Object(members) if members.iter().any(|it| it.0.starts_with(name)))
}

/// Whether an inherited pattern asks for some items of the element, and says nothing of the others.
pub(super) fn is_seed(element: &Element, inherited: Option<Literal>) -> bool {
    let has_own = element.fixed.or(element.pattern).is_some();
    let has_room = element.max > 1 || element.slicing.is_some();
    matches!(inherited, Some(Literal::Array(_))) && has_room && !has_own
}

/// The pattern that every item of the element must match.
pub(super) fn of_each_item(element: &Element, inherited: Option<Literal>) -> Option<Literal> {
    let inherited = match inherited {
        _ if is_seed(element, inherited) => None,
        Some(Literal::Array(items)) => items.first().copied(),
        other => other,
    };
    let own = element.fixed.or(element.pattern);
    own.map(|literal| literal.value).or(inherited)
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
pub(super) fn claim(url: &str) -> Literal {
    let profiles = Literal::Array(vec![Literal::String(String::leak(url.into()))].leak());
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
