//! Which child of an element a JSON key stands for, and which children an object has.

use super::rule::UNDEFINED;
use crate::tables::{Element, Type};

/// Which children of an element an object has.
#[derive(Clone, Copy)]
pub(crate) struct Present {
    pub parent: &'static Element,
    /// One bit for each child, by its position.
    pub bits: u128,
}

impl Present {
    pub const UNKNOWN: Present = Present {
        parent: &UNDEFINED,
        bits: 0,
    };

    /// `None` when there is no such child, as for the empty name.
    #[inline(always)]
    pub fn has(&self, name: &str) -> Option<bool> {
        if name.is_empty() {
            return None;
        }
        let index = self.parent.position_of(name.as_bytes())?;
        Some(self.bits >> index & 1 == 1)
    }
}

/// The element that a key stands for.
pub(crate) struct Child {
    pub index: usize,
    pub element: &'static Element,
    /// `None` when the key names a type that the element does not allow.
    pub of_type: Option<&'static Type>,
}

pub(crate) fn find_child(parent: &Element, key: &str) -> Option<Child> {
    match parent.position_of(key.as_bytes()) {
        Some(index) if !parent.children[index].is_choice => {
            let element = parent.children[index];
            let of_type = element.types.first();
            Some(Child {
                index,
                element,
                of_type,
            })
        }
        _ => find_choice(parent.children, key),
    }
}

fn find_choice(children: &[&'static Element], key: &str) -> Option<Child> {
    let choices = children.iter().enumerate().filter(|(_, it)| it.is_choice);
    let mut best: Option<Child> = None;
    for (index, &element) in choices {
        let suffix = key
            .strip_prefix(element.name)
            .unwrap_or_default()
            .as_bytes();
        if let [first @ b'A'..=b'Z', rest @ ..] = suffix {
            let of_type = element.types.iter().find(|it| {
                let code = it.code.as_bytes().split_first();
                code.is_some_and(|code| code.1 == rest && code.0.to_ascii_uppercase() == *first)
            });
            if best.as_ref().is_none_or(|best| best.of_type.is_none()) {
                best = Some(Child {
                    index,
                    element,
                    of_type,
                });
            }
        }
    }
    best
}

/// The JSON keys that an element may have.
pub(crate) fn keys_of(element: &Element) -> Vec<String> {
    let typed = |it: &Type| {
        let (first, rest) = it.code.split_at_checked(1).unwrap_or_default();
        [element.name, &first.to_ascii_uppercase(), rest].concat()
    };
    match element.is_choice {
        true => element.types.iter().map(typed).collect(),
        false => vec![element.name.to_owned()],
    }
}
