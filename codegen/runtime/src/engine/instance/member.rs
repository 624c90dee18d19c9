//! What a JSON object has under a key.

use crate::fhirpath::Focus;
use crate::json::Node;
use crate::tables::{Element, Type};

/// What an object has for one element, or one item of that.
#[derive(Clone, Copy)]
pub(crate) struct Member<'t> {
    /// The value, or failing that the sibling.
    pub node: Node<'t>,
    pub value: Option<Node<'t>>,
    pub sibling: Option<Node<'t>>,
}

impl<'t> Member<'t> {
    pub fn of(node: Node<'t>) -> Self {
        Member {
            node,
            value: Some(node),
            sibling: None,
        }
    }

    /// Each item with its sibling. `null` padding is left out, unless there is nothing else.
    #[inline]
    pub fn items(self) -> impl Iterator<Item = Member<'t>> {
        let mut values = self.value.map(Node::one_or_many);
        let mut siblings = self.sibling.map(Node::one_or_many);
        std::iter::from_fn(move || {
            let value = values.as_mut().and_then(Iterator::next);
            let Some(sibling) = siblings.as_mut().and_then(Iterator::next) else {
                return value.map(Member::of);
            };
            if sibling.is_null() {
                return Some(Member::of(value.unwrap_or(sibling)));
            }
            let value = value.filter(|value| !value.is_null());
            Some(Member {
                node: value.unwrap_or(sibling),
                value,
                sibling: Some(sibling),
            })
        })
    }

    #[inline]
    pub fn focus(self, element: &'static Element, of_type: &Type) -> Focus<'t> {
        Focus {
            value: self.value,
            sibling: self.sibling,
            element,
            structure: of_type.structure.get(),
        }
    }
}

/// The string that an object has under `key`.
#[inline(always)]
pub(crate) fn text_of<'t>(object: Node<'t>, key: &str) -> Option<&'t str> {
    object.get_inline(key)?.as_str()
}

/// The items that an object has under `key`.
pub(crate) fn items_of<'t>(
    object: Node<'t>,
    key: &str,
) -> impl Iterator<Item = Node<'t>> + use<'t> {
    object.get(key).into_iter().flat_map(Node::items)
}
