//! What rustdoc says of a structure's rules. The text is raw: the emitter escapes it.

use fhir_profilegen_runtime::tables::{
    Element, MANY, Restriction, SlicingRules, Strength, Structure, Type,
};

use super::item::Item;
use super::{Member, Row, Ty, preset};
pub(crate) use crate::load::wording::cardinality;
use crate::load::wording::narrowed_type;

/// The elements that every resource or element has. They are listed only when constrained.
const UBIQUITOUS: &[&str] = &["id", "extension", "modifierExtension", "implicitRules"];

pub(super) fn rows(structure: &Structure) -> Vec<Row> {
    let mut rows = Vec::new();
    for child in structure.root().children {
        add_rows(child, "", true, None, &mut rows);
    }
    rows
}

/// A datatype lists only what has a rule, and a slice only what differs from `unsliced`.
fn add_rows(
    element: &Element,
    parent: &str,
    lists_all: bool,
    unsliced: Option<&Element>,
    rows: &mut Vec<Row>,
) {
    if unsliced == Some(element) {
        return;
    }
    let id = format!(
        "{parent}{}{}",
        element.name,
        if element.is_choice { "[x]" } else { "" }
    );
    let is_backbone = element.types.iter().any(|it| it.code == "BackboneElement");
    let start = rows.len();
    rows.push(row(element, &id, lists_all));
    add_children(element, &id, lists_all && is_backbone, unsliced, rows);
    add_slices(element, &id, rows);
    let is_plain = element.min == 0
        && element.max > 0
        && !element.must_support
        && rows[start].rules.is_empty();
    if is_plain && rows.len() == start + 1 && (!lists_all || UBIQUITOUS.contains(&element.name)) {
        rows.pop();
    }
}

fn add_children(
    element: &Element,
    id: &str,
    lists_all: bool,
    unsliced: Option<&Element>,
    rows: &mut Vec<Row>,
) {
    for child in element.children {
        let mut counterparts = unsliced.iter().flat_map(|it| it.children).copied();
        let unsliced = counterparts.find(|it| it.name == child.name);
        add_rows(child, &format!("{id}."), lists_all, unsliced, rows);
    }
}

fn add_slices(sliced: &Element, sliced_id: &str, rows: &mut Vec<Row>) {
    for slice in sliced.slicing.iter().flat_map(|slicing| slicing.slices) {
        let id = format!("{sliced_id}:{}", slice.name);
        rows.push(row(slice.element, &id, false));
        add_children(slice.element, &id, false, Some(sliced), rows);
        add_slices(slice.element, sliced_id, rows);
    }
}

fn row(element: &Element, id: &str, lists_all: bool) -> Row {
    let mut rules = Vec::new();
    rules.extend(element.fixed.map(|it| ("fixed", preset::json(&it.value))));
    rules.extend(
        element
            .pattern
            .map(|it| ("pattern", preset::json(&it.value))),
    );
    for binding in element.bindings {
        let strength = match binding.strength {
            Strength::Required => "required binding",
            Strength::Extensible if lists_all => "extensible binding",
            Strength::Preferred if lists_all => "preferred binding",
            _ => continue,
        };
        rules.push((strength, binding.value_set.url.into()));
    }
    rules.extend(element.slicing.map(|slicing| match slicing.rules {
        SlicingRules::Open => ("open slicing", String::new()),
        SlicingRules::OpenAtEnd => ("slicing, open at the end", String::new()),
        SlicingRules::Closed => ("closed slicing", String::new()),
    }));
    rules.extend(
        element
            .invariants
            .iter()
            .map(|it| ("invariant", it.key.into())),
    );
    rules.retain(|_| element.max > 0);
    Row {
        id: id.into(),
        cardinality: cardinality(element.min, element.max),
        types: element
            .types
            .iter()
            .map(type_text)
            .collect::<Vec<_>>()
            .join(", "),
        must_support: element.must_support,
        rules,
    }
}

fn type_text(of_type: &Type) -> String {
    let urls = of_type
        .profiles
        .iter()
        .map(|it| it.url)
        .chain(of_type.targets.iter().map(|it| it.url));
    let names: Vec<&str> = urls.filter_map(|url| url.rsplit('/').next()).collect();
    narrowed_type(of_type.code, &names)
}

/// Lists the rules of an item that its Rust type does not hold.
pub(super) fn note_unproven(
    member: &mut Member,
    Item {
        element, of_type, ..
    }: Item,
    is_own_part: bool,
) {
    let (rules, notes) = (&member.rules, &mut member.docs.unproven);
    if rules.min > 1 || (rules.max > 1 && rules.max != MANY) {
        notes.push("the number of items".into());
    }
    let is_opaque = matches!(rules.ty, Ty::Primitive(_) | Ty::Code(_) | Ty::Resource);
    if is_opaque && !element.children.is_empty() {
        notes.push("the rules on its children".into());
    }
    let is_typed = !is_opaque && matches!(of_type.profiles, [only] if only.get().is_some());
    let is_narrowed = !of_type.profiles.is_empty() && !is_typed;
    let has_targets = !of_type.targets.is_empty() && rules.targets.is_empty() && !is_own_part;
    if is_narrowed || has_targets || (rules.ty == Ty::Resource && of_type.code != "Resource") {
        notes.push(format!("that it is a {}", type_text(of_type)));
    }
    notes.extend(
        element
            .restrictions
            .iter()
            .filter_map(|restriction| match restriction {
                Restriction::MinLength(length) => Some(format!("a length of at least {length}")),
                Restriction::MaxLength(length) => Some(format!("a length of at most {length}")),
                Restriction::MinValue(bound) => {
                    Some(format!("a minimum of {}", preset::json(&bound.value)))
                }
                Restriction::MaxValue(bound) => {
                    Some(format!("a maximum of {}", preset::json(&bound.value)))
                }
                Restriction::ComputedMinValue(bound) => {
                    Some(format!("a minimum of {}", bound.source))
                }
                Restriction::ComputedMaxValue(bound) => {
                    Some(format!("a maximum of {}", bound.source))
                }
                Restriction::MaxDecimalPlaces(most) => {
                    Some(format!("at most {most} decimal places"))
                }
                Restriction::MaxSize(most) => Some(format!("a size of at most {most} bytes")),
                Restriction::MediaTypes(types) => {
                    Some(format!("the media type {}", types.join(" or ")))
                }
                Restriction::Units(units) => {
                    let codes = Vec::from_iter(units.iter().map(|it| it.1));
                    Some(format!("the unit {}", codes.join(" or ")))
                }
                Restriction::UnitsIn(value_set) => Some(format!("a unit from {}", value_set.url)),
                Restriction::Regex(regex) => Some(format!("the regular expression {regex}")),
                _ => None,
            }),
    );
    let invariants = element.invariants.iter().filter(|it| !it.is_warning);
    notes.extend(invariants.map(|it| format!("{} ({})", it.key, it.human.trim_end_matches('.'))));
}
