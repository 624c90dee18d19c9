//! The keys of an object: which element each stands for, and those unknown, repeated or missing.

use super::finding::one_of;
use super::member::Member;
use super::spelling::did_you_mean;
use super::walker::{Place, Rule, Walker};
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{Element, Kind, Type};
use crate::{IssueCode, limits};

/// How deep the walk may go, trials included, on a small stack in a debug build.
pub(super) const DEPTH: usize = limits::NESTING + 64;

/// The element that a key stands for.
pub(super) struct Child {
    pub index: usize,
    pub element: &'static Element,
    /// `None` when the key names a type that the element does not allow.
    pub of_type: Option<&'static Type>,
}

#[inline]
pub(super) fn find_child(children: &[&'static Element], key: &str) -> Option<Child> {
    let Some(index) = children
        .iter()
        .position(|it| it.name == key && !it.is_choice)
    else {
        return find_choice(children, key);
    };
    let element = children[index];
    let of_type = element.types.first();
    Some(Child {
        index,
        element,
        of_type,
    })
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
fn keys_of(element: &Element) -> Vec<String> {
    let typed = |it: &Type| {
        let (first, rest) = it.code.split_at_checked(1).unwrap_or_default();
        [element.name, &first.to_ascii_uppercase(), rest].concat()
    };
    match element.is_choice {
        true => element.types.iter().map(typed).collect(),
        false => vec![element.name.to_owned()],
    }
}

impl<'t> Walker<'t> {
    /// Checks the members of the object at `place` against the children of `rule`'s element.
    pub fn object(&mut self, place: &Place<'_, 't>, rule: &Rule) {
        // A primitive has its children in its sibling.
        let is_primitive = matches!(
            place.focus.structure.map(|it| it.kind),
            Some(Kind::Primitive(_))
        );
        let object = if is_primitive {
            place.focus.sibling
        } else {
            place.focus.value
        };
        let children = rule.element.children;
        let mut present = 0;
        if let Some(object) = object {
            if self.depth > DEPTH
                || object.len() > limits::OBJECT_KEYS
                || children.len() > u128::BITS as usize
            {
                return self.refuse(object, rule);
            }
            self.depth += 1;
            present = self.members(place, rule, object);
            self.depth -= 1;
        }
        for element in children {
            if present & 1 == 0 && (element.min > 0 || element.slicing.is_some()) {
                self.absent(place, &rule.child(element), object);
            }
            present >>= 1;
        }
    }

    /// Gives a bit for each child that is present.
    #[inline]
    fn members(&mut self, place: &Place<'_, 't>, rule: &Rule, object: Node<'t>) -> u128 {
        let is_resource = place
            .focus
            .structure
            .is_some_and(|it| it.kind == Kind::Resource);
        let mut present = 0;
        for node in object.values() {
            if self.findings.is_halted {
                break;
            }
            let key = node.key();
            if is_resource && key == "resourceType" {
                self.is_repeated(object, node, rule);
                continue;
            }
            let name = key.strip_prefix('_').unwrap_or(key);
            let Some(child) = find_child(rule.element.children, name) else {
                self.unknown_key(object, node, rule);
                continue;
            };
            let rule = rule.child(child.element);
            let Some(of_type) = child.of_type else {
                present |= 1 << child.index;
                self.wrong_choice(node, &rule);
                continue;
            };
            let mut member = Member::of(node);
            if object.has_siblings() {
                match self.pair(object, node, &rule, of_type) {
                    Some(paired) => member = paired,
                    None => continue,
                }
            }
            if present & (1 << child.index) != 0 {
                self.second_value(object, node, &rule);
                continue;
            }
            present |= 1 << child.index;
            self.member(place, &rule, of_type, member);
        }
        present
    }

    /// Joins a value and its `_field` sibling. Gives `None` for a sibling that its value takes along.
    fn pair(
        &mut self,
        object: Node<'t>,
        node: Node<'t>,
        rule: &Rule,
        of_type: &Type,
    ) -> Option<Member<'t>> {
        let kind = of_type.structure.get().map(|it| it.kind);
        let takes_sibling = matches!(kind, Some(Kind::Primitive(_))) && !rule.element.is_attribute;
        let Some(name) = node.key().strip_prefix('_') else {
            let sibling = sibling_of(object, node.key()).filter(|_| takes_sibling);
            return Some(Member {
                sibling,
                ..Member::of(node)
            });
        };
        if !takes_sibling {
            let message =
                format_args!("`_{name}` is not allowed: `{name}` takes no `_field` sibling");
            self.error(IssueCode::UnknownElement, object, rule, message)
                .span(node.key_span());
            return None;
        }
        let is_alone = !self.is_repeated(object, node, rule) && object.get(name).is_none();
        is_alone.then_some(Member {
            node,
            value: None,
            sibling: Some(node),
        })
    }

    fn is_repeated(&mut self, object: Node<'t>, node: Node<'t>, rule: &Rule) -> bool {
        let is_repeated = object.get(node.key()) != Some(node);
        if is_repeated {
            let message = format_args!("the key {} is given more than once", Quoted(node.key()));
            self.error(IssueCode::RepeatedKey, node, rule, message)
                .span(node.key_span());
        }
        is_repeated
    }

    #[cold]
    fn second_value(&mut self, object: Node<'t>, node: Node<'t>, rule: &Rule) {
        if !self.is_repeated(object, node, rule) {
            let (name, key) = (rule.element.name, node.key());
            let message = format_args!("`{name}[x]` takes one value, and `{key}` is a second");
            self.error(IssueCode::TooMany, node, rule, message)
                .span(node.key_span());
        }
    }

    #[cold]
    fn unknown_key(&mut self, object: Node<'t>, node: Node<'t>, rule: &Rule) {
        if !self.pass.checks_core() {
            return;
        }
        let key = node.key();
        let children = rule.element.children.iter().filter(|it| it.max > 0);
        let hint = match children.clone().find(|it| it.name == key) {
            Some(choice) => Some(format!(
                "name the type in the key: {}",
                one_of(keys_of(choice).iter().map(String::as_str))
            )),
            None => {
                let keys: Vec<_> = children.flat_map(|it| keys_of(it)).collect();
                did_you_mean(key, &mut keys.iter().map(String::as_str))
            }
        };
        let message = format_args!("{} is not an element here", Quoted(key));
        (self
            .error(IssueCode::UnknownElement, object, rule, message)
            .span(node.key_span()))
        .hint_if(hint);
    }

    #[cold]
    fn wrong_choice(&mut self, node: Node<'t>, rule: &Rule) {
        let keys = keys_of(rule.element);
        let keys = keys.iter().map(String::as_str);
        let (found, expected) = (Quoted(node.key()), one_of(keys.clone()));
        let message = format_args!("found {found}, expected {expected}");
        let hint = did_you_mean(node.key(), &mut { keys });
        // The key may be anything, so it stays out of the path unless it could be an element's.
        let is_name =
            node.key().len() <= 64 && node.key().bytes().all(|b| b.is_ascii_alphanumeric());
        let at = node.parent().filter(|_| !is_name).unwrap_or(node);
        (self
            .error(IssueCode::Type, at, rule, message)
            .span(node.key_span()))
        .hint_if(hint);
    }

    #[cold]
    fn refuse(&mut self, object: Node<'t>, rule: &Rule) {
        if object.len() > limits::OBJECT_KEYS {
            let limit = limits::OBJECT_KEYS;
            let message = format_args!("the object has more than the limit of {limit} keys");
            self.error(IssueCode::Limit, object, rule, message);
        } else {
            let message = format_args!(
                "its profiles and references nest too deeply, or have too many elements"
            );
            self.not_checked(IssueCode::Limit, object, rule, message);
        }
    }
}

pub(super) fn sibling_of<'t>(object: Node<'t>, key: &str) -> Option<Node<'t>> {
    object
        .values()
        .find(|it| it.key().strip_prefix('_') == Some(key))
}
