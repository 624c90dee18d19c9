//! Suggests the element that an unknown JSON key was meant to be.

use super::spelling::{closest, did_you_mean};
use crate::engine::instance::children::keys_of;
use crate::engine::instance::rule::Rule;
use crate::engine::wording::one_of;
use crate::json::Node;
use crate::tables::Element;

/// A hint for a key that `parent` has no child for.
pub(crate) fn suggest_key(parent: &Element, key: &str) -> Option<String> {
    let children = parent.children.iter().filter(|it| it.max > 0);
    match children.clone().find(|it| it.name == key) {
        Some(choice) => Some(format!(
            "name the type in the key: {}",
            one_of(keys_of(choice).iter().map(String::as_str))
        )),
        None => {
            let keys: Vec<_> = children.flat_map(|it| keys_of(it)).collect();
            did_you_mean(key, &mut keys.iter().map(String::as_str))
        }
    }
}

/// A hint for a required child that `object` lacks, if one of its unknown keys resembles it.
pub(crate) fn suggest_misspelling(rule: &Rule, object: Option<Node>) -> Option<String> {
    let known = rule.parent.map_or(&[][..], |it| it.element.children);
    let keys = object.into_iter().flat_map(Node::values).map(Node::key);
    let mut unknown = keys.filter(|key| !known.iter().any(|it| it.name == *key));
    closest(rule.element.name, &mut unknown)
        .map(|key| format!("`{key}` may be a misspelling of it"))
}
