//! Finds the must-support elements that a valid resource leaves out.

use std::sync::Arc;

use super::validated::Checked;
use super::{Item, Rules};
use crate::tables::Element;

pub(super) fn unfilled(json: &Arc<String>, rules: Rules) -> Vec<String> {
    let (root, mut ids) = (rules.structure.root(), Vec::new());
    if let Ok(checked) = Checked::new(json, rules, &Default::default()) {
        checked.with_root(|resource| visit_children(root, root.name, resource, &mut ids));
    }
    ids
}

fn visit_children(element: &Element, id: &str, item: &Item, ids: &mut Vec<String>) {
    for child in children(element) {
        let mut items = Vec::new();
        item.for_each_member(|member| {
            if is_key_of(child, member.key()) {
                items.extend(member.items());
            }
        });
        let choice = if child.is_choice { "[x]" } else { "" };
        let id = format!("{id}.{}{choice}", child.name);
        visit_items(child, &id, None, &items, ids);
    }
}

/// `slice` is the name of the slice that `element` is, and how many slices that lies within.
fn visit_items(
    element: &Element,
    sliced_id: &str,
    slice: Option<(&str, usize)>,
    items: &[Item],
    ids: &mut Vec<String>,
) {
    let (id, depth) = match slice {
        Some((name, depth)) => (format!("{sliced_id}:{name}"), depth + 1),
        None => (sliced_id.to_owned(), 0),
    };
    if items.is_empty() && element.must_support && element.max > 0 && !ids.contains(&id) {
        ids.push(id.clone());
    }
    for item in items.iter().filter(|item| item.slice(depth).is_none()) {
        visit_children(element, &id, item, ids);
    }
    for slice in element.slicing.iter().flat_map(|slicing| slicing.slices) {
        let is_in_slice = |item: &&Item| item.slice(depth) == Some(slice.name);
        let items: Vec<Item> = items.iter().filter(is_in_slice).copied().collect();
        visit_items(
            slice.element,
            sliced_id,
            Some((slice.name, depth)),
            &items,
            ids,
        );
    }
}

fn children(element: &Element) -> &'static [&'static Element] {
    let elsewhere = match (element.content_reference, element.types) {
        (Some(link), _) => link.get(),
        (None, [only]) if only.profiles.len() == 1 => only.profiles[0].get().map(|it| it.root()),
        _ => None,
    };
    match (element.children, elsewhere) {
        ([], Some(elsewhere)) => elsewhere.children,
        (own, _) => own,
    }
}

fn is_key_of(element: &Element, key: &str) -> bool {
    key.strip_prefix(element.name)
        .is_some_and(|rest| match element.is_choice {
            true => (element.types.iter()).any(|allowed| allowed.code.eq_ignore_ascii_case(rest)),
            false => rest.is_empty(),
        })
}
