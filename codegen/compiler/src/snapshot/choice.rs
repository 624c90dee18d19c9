//! The short spelling of a choice with one of its types: `valueQuantity` for `value[x]`.

use std::borrow::Cow;

use super::tree::{Node, refusal};
use crate::Error;
use crate::load::{TypeRef, choice_key};

/// The differential's children, with each `valueQuantity` made a slice of its `value[x]`.
/// Within a slice, a choice that is named only once is narrowed to that type instead.
pub(super) fn group<'a>(
    base: &[Node],
    stated: &'a [Node],
    is_in_slice: bool,
) -> Result<Vec<Cow<'a, Node>>, Error> {
    let mut grouped: Vec<Cow<Node>> = Vec::with_capacity(stated.len());
    let (plain, renamed): (Vec<_>, Vec<_>) = stated
        .iter()
        .map(|it| (it, choice_for(base, it.name())))
        .partition(|(_, choice)| choice.is_none());
    grouped.extend(plain.into_iter().map(|(it, _)| Cow::Borrowed(it)));
    for (child, choice) in renamed
        .into_iter()
        .filter_map(|(child, choice)| Some((child, choice?)))
    {
        let name = choice.name();
        let Some(type_ref) = type_called(choice, child.name()) else {
            let cause = format!(
                "it names a type that {name} does not have in the base: {}",
                codes(&choice.element.types)
            );
            return Err(refusal(child, cause));
        };
        let is_alone = || {
            stated
                .iter()
                .filter(|it| it.name().starts_with(name.trim_end_matches("[x]")))
                .count()
                == 1
        };
        let is_unsliced = choice.element.slicing.is_none() && child.slices.is_empty();
        let is_needless = child.position.is_none() && choice.element.types.len() == 1;
        if is_unsliced && (is_in_slice || is_needless) && is_alone() {
            let mut narrowed = of_type(child.clone(), type_ref)?;
            narrowed.element.path.clone_from(&choice.element.path);
            grouped.push(Cow::Owned(narrowed));
            continue;
        }
        let index = grouped
            .iter()
            .position(|it| it.name() == name)
            .unwrap_or_else(|| {
                let mut implied = Node::named(&choice.element.path);
                implied.element.id =
                    format!("{}{name}", child.element.id.trim_end_matches(child.name()));
                grouped.push(Cow::Owned(implied));
                grouped.len() - 1
            });
        let narrowed = &grouped[index].element;
        let is_only_type = matches!(&narrowed.types[..], [only] if only.code == type_ref.code);
        if is_only_type && is_unsliced && narrowed.slicing.is_none() && child.position.is_none() {
            // `valueQuantity.unit` after a `value[x]` of that type alone needs no slice.
            grouped[index]
                .to_mut()
                .children
                .extend(child.children.iter().cloned());
            continue;
        }
        let whole = Node {
            slices: Vec::new(),
            ..child.clone()
        };
        let has_own_rules = child.position.is_some() && child.element.slicing.is_none()
            || !child.children.is_empty();
        for mut slice in has_own_rules
            .then_some(whole)
            .into_iter()
            .chain(child.slices.iter().cloned())
        {
            slice
                .element
                .slice_name
                .get_or_insert_with(|| child.name().into());
            grouped[index]
                .to_mut()
                .slices
                .push(of_type(slice, type_ref)?);
        }
    }
    Ok(grouped)
}

/// Gives an element of the differential the type that its short spelling names.
fn of_type(mut stated: Node, type_ref: &TypeRef) -> Result<Node, Error> {
    stated.element.slicing = None;
    if stated.element.types.is_empty() {
        stated.element.types = vec![type_ref.clone()];
    } else if stated
        .element
        .types
        .iter()
        .any(|it| it.code != type_ref.code)
    {
        return Err(refusal(
            &stated,
            format!("its type must be {}, as its name says", type_ref.code),
        ));
    }
    Ok(stated)
}

/// The choice among `children` for which `name` is a short spelling.
fn choice_for<'a>(children: &'a [Node], name: &str) -> Option<&'a Node> {
    let is_spelled = |child: &&Node| {
        let rest = child
            .name()
            .strip_suffix("[x]")
            .and_then(|stem| name.strip_prefix(stem));
        rest.is_some_and(|it| it.starts_with(|c: char| c.is_ascii_uppercase()))
    };
    let is_plain = children.iter().any(|it| it.name() == name);
    children
        .iter()
        .filter(is_spelled)
        .max_by_key(|it| it.name().len())
        .filter(|_| !is_plain)
}

pub(super) fn type_called<'a>(choice: &'a Node, key: &str) -> Option<&'a TypeRef> {
    // A slice with a `max` of 0 keeps the type that it took from the choice.
    let mut types = std::iter::once(choice)
        .chain(&choice.slices)
        .flat_map(|it| &it.element.types);
    types.find(|it| choice_key(choice.name(), &it.code) == key)
}

/// Older snapshots rename a choice after the type that is left: `valueQuantity` for `value[x]`.
pub(super) fn restore_names(parent: &mut Node) {
    for mut child in std::mem::take(&mut parent.children) {
        restore_names(&mut child);
        child.slices.iter_mut().for_each(restore_names);
        let Some(name) = original_name(&child) else {
            parent.children.push(child);
            continue;
        };
        let short = child.name().to_owned();
        let mut slices = std::mem::take(&mut child.slices);
        slices
            .iter_mut()
            .chain([&mut child])
            .for_each(|it| it.element.path.clone_from(&name));
        match parent.children.last_mut().filter(|it| it.name() == name) {
            Some(choice) => {
                child.element.slice_name.get_or_insert(short);
                choice.slices.push(child);
                choice.slices.append(&mut slices);
            }
            None => {
                child.element.slice_name.take_if(|it| *it == short);
                parent.children.push(Node { slices, ..child });
            }
        }
    }
}

fn original_name(node: &Node) -> Option<String> {
    let name = node.element.base.as_ref()?.path.rsplit('.').next()?;
    (name.ends_with("[x]") && name != node.name()).then(|| name.into())
}

/// The codes of the types, for a message.
pub(super) fn codes(types: &[TypeRef]) -> String {
    types
        .iter()
        .map(TypeRef::fhir_code)
        .collect::<Vec<_>>()
        .join(", ")
}
