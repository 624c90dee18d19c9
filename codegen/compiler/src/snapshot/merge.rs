//! Merges one element of a differential into the element that it constrains.

use super::generator::Generator;
use super::tree::{Node, refusal};
use crate::Error;
use crate::load::{
    Binding, Constraint, ElementDefinition, Json, MANY, Members, Strength, code_of, max_text,
};

/// The types whose values a binding can hold to a value set.
const BINDABLE: &[&str] = &[
    "code",
    "Coding",
    "CodeableConcept",
    "CodeableReference",
    "Quantity",
    "string",
    "uri",
];

impl Generator<'_> {
    pub fn merge(&mut self, element: &mut ElementDefinition, at: &Node) -> Result<(), Error> {
        let stated = &*at.element;
        self.merge_types(element, at)?;
        self.merge_cardinality(element, at)?;
        self.merge_values(element, at)?;
        if let Some(binding) = &stated.binding {
            merge_binding(element.binding.get_or_insert_default(), binding)
                .map_err(|cause| refusal(at, cause))?;
        }
        let can_be_bound = || {
            element.types.is_empty()
                || element
                    .types
                    .iter()
                    .any(|it| BINDABLE.iter().any(|code| self.is_a(it.fhir_code(), code)))
        };
        if element.binding.is_some() && !stated.types.is_empty() && !can_be_bound() {
            element.binding = None;
        }
        if (element.must_support, stated.must_support) == (Some(true), Some(false)) {
            self.lapse(
                at,
                "`mustSupport` is true in the base, and cannot become false",
            );
        } else {
            replace(&mut element.must_support, &stated.must_support);
        }
        replace(&mut element.short, &stated.short);
        continue_text(&mut element.definition, &stated.definition);
        replace(&mut element.is_modifier, &stated.is_modifier);
        for own in &stated.constraints {
            let is_other = |base: &Constraint| {
                base.key == own.key && base.human != own.human && base.expression != own.expression
            };
            if !own.key.is_empty() && element.constraints.iter().any(is_other) {
                let key = &own.key;
                let cause = format!(
                    "the base has another invariant {key}, so this one is not checked; give it a key of its own"
                );
                self.warn(at, cause);
            }
        }
        add_constraints(element, &stated.constraints, &self.definition.url);
        add_new(&mut element.conditions, &stated.conditions);
        merge_other(&mut element.other, &stated.other);
        Ok(())
    }

    fn merge_types(&mut self, element: &mut ElementDefinition, at: &Node) -> Result<(), Error> {
        let mut types = at.element.types.clone();
        if types.is_empty() || self.definition.is_constraint && !element.path.contains('.') {
            return Ok(());
        }
        for narrowed in &mut types {
            if let (true, [only]) = (narrowed.code.is_empty(), &element.types[..]) {
                narrowed.code = only.code.clone();
            }
            self.check_type(narrowed, &element.types, at)?;
        }
        if element.content_reference.is_some() {
            return Ok(());
        }
        element.types = types;
        for (profile, root) in self.profile_roots(element) {
            if profile.type_name == "Extension" {
                replace(&mut element.is_modifier, &root.is_modifier.filter(|it| *it));
                element.max =
                    element
                        .max
                        .into_iter()
                        .chain(root.max.filter(|_| {
                            at.element.max.is_none() && at.element.slice_name.is_some()
                        }))
                        .min();
                add_constraints(element, &root.constraints, &profile.url);
            }
            if profile.is_constraint {
                replace(&mut element.short, &root.short);
                replace(&mut element.definition, &root.definition);
            }
        }
        Ok(())
    }

    fn merge_cardinality(
        &mut self,
        element: &mut ElementDefinition,
        at: &Node,
    ) -> Result<(), Error> {
        let (base_min, base_max) = (element.min.unwrap_or(0), element.max.unwrap_or(MANY));
        let (min, max) = (
            at.element.min.unwrap_or(base_min),
            at.element.max.unwrap_or(base_max),
        );
        let range = |min, max| format!("{min}..{}", max_text(max));
        let cause = |fault| {
            format!(
                "the cardinality {} {fault} the base's {}",
                range(min, max),
                range(base_min, base_max)
            )
        };
        let is_slice = at.element.slice_name.is_some();
        let (least, most) = match self.definition.is_constraint {
            true => (if is_slice { 0 } else { base_min }, base_max),
            false => (0, MANY),
        };
        let stated = (min, max);
        let (min, max) = (min.max(least), max.min(most));
        if (min, max) != stated {
            let widening = refusal(at, cause("is wider than"));
            let widening = widening.in_file(&self.definition.origin.file);
            if min > max {
                return Err(widening);
            }
            self.widenings.push(widening);
        }
        if min > max {
            return Err(refusal(at, cause("has its min above its max, given")));
        }
        (element.min, element.max) = (Some(min), Some(max));
        Ok(())
    }

    fn merge_values(&mut self, element: &mut ElementDefinition, at: &Node) -> Result<(), Error> {
        let stated = &at.element;
        for (name, value) in [("fixed", &stated.fixed), ("pattern", &stated.pattern)] {
            value
                .iter()
                .try_for_each(|value| self.check_value(name, value, element, at))?;
        }
        // An extension that is derived from another has a URL of its own.
        if let (Some(base), Some(own)) = (&element.fixed, &stated.fixed)
            && base
                .value
                .as_str()
                .zip(own.value.as_str())
                .is_some_and(|(base, own)| base != own)
            && stated.path != "Extension.url"
        {
            self.warn(
                at,
                format!(
                    "the fixed value {} replaces the base's {}, so nothing conforms to both",
                    own.value, base.value
                ),
            );
        }
        replace(&mut element.fixed, &stated.fixed);
        replace(&mut element.pattern, &stated.pattern);
        replace(&mut element.min_value, &stated.min_value);
        replace(&mut element.max_value, &stated.max_value);
        replace(&mut element.min_length, &stated.min_length);
        replace(&mut element.max_length, &stated.max_length);
        replace(&mut element.regex, &stated.regex);
        replace(&mut element.must_have_value, &stated.must_have_value);
        if !stated.value_alternatives.is_empty() {
            element.value_alternatives = stated.value_alternatives.clone();
        }
        Ok(())
    }
}

fn merge_binding(binding: &mut Binding, stated: &Binding) -> Result<(), String> {
    if let (Some(Strength::Required), Some(weaker)) = (
        binding.strength,
        stated.strength.filter(|it| *it != Strength::Required),
    ) {
        return Err(format!(
            "the base's binding is required, and cannot become {}",
            code_of(weaker, Strength::CODES)
        ));
    }
    let is_replaced = |key: &str| {
        key.contains("description") || key.contains("valueSet") && stated.value_set.is_some()
    };
    binding.other.retain(|(key, _)| !is_replaced(key));
    // The binding's name and the like describe the value set that is being replaced.
    edit_list(&mut binding.other, "extension", |extensions| {
        extensions.retain(|it| {
            it.text("url")
                .is_some_and(|url| url.ends_with("maxValueSet") || url.contains("additional"))
        });
    });
    replace(&mut binding.strength, &stated.strength);
    replace(&mut binding.value_set, &stated.value_set);
    replace(&mut binding.max_value_set, &stated.max_value_set);
    add_new(&mut binding.additional, &stated.additional);
    merge_other(&mut binding.other, &stated.other);
    Ok(())
}

/// Invariants add up. One that the base has cannot be replaced.
pub(super) fn add_constraints(
    element: &mut ElementDefinition,
    constraints: &[Constraint],
    source: &str,
) {
    for constraint in constraints {
        if !element
            .constraints
            .iter()
            .any(|it| it.key == constraint.key && !it.key.is_empty())
        {
            let source = constraint.source.clone().or_else(|| Some(source.into()));
            element.constraints.push(Constraint {
                source,
                ..constraint.clone()
            });
        }
    }
}

/// Lists add up, and any other member replaces the base's.
pub(super) fn merge_other(members: &mut Members, stated: &Members) {
    for (key, value) in stated {
        if let Json::Array(items) = value
            && !key.starts_with('_')
        {
            let is_restated =
                |old: &Json| items.iter().any(|new| is_same_simple_extension(old, new));
            edit_list(members, key, |list| {
                list.retain(|old| !is_restated(old));
                add_new(list, items);
            });
        } else {
            members.retain(|(it, _)| it != key);
            members.push((key.clone(), value.clone()));
        }
    }
}

fn is_same_simple_extension(old: &Json, new: &Json) -> bool {
    old.text("url").is_some()
        && old.text("url") == new.text("url")
        && new.get("extension").is_none()
}

fn edit_list(members: &mut Members, key: &str, edit: impl FnOnce(&mut Vec<Json>)) {
    let old = members.extract_if(.., |(it, _)| it == key).next();
    let mut list = old.map_or_else(Vec::new, |(_, list)| list.items().to_vec());
    edit(&mut list);
    if !list.is_empty() {
        members.push((key.into(), Json::Array(list)));
    }
}

pub(super) fn replace<T: Clone>(field: &mut Option<T>, stated: &Option<T>) {
    if stated.is_some() {
        field.clone_from(stated);
    }
}

/// Text that starts with `...` goes on from the base's.
fn continue_text(field: &mut Option<String>, stated: &Option<String>) {
    match (
        field.as_mut(),
        stated.as_ref().and_then(|it| it.strip_prefix("...")),
    ) {
        (Some(base), Some(more)) => *base = format!("{base}\n{}", more.trim_start()),
        _ => replace(field, stated),
    }
}

pub(super) fn add_new<T: Clone + PartialEq>(list: &mut Vec<T>, stated: &[T]) {
    let new: Vec<T> = stated
        .iter()
        .filter(|it| !list.contains(it))
        .cloned()
        .collect();
    list.extend(new);
}
