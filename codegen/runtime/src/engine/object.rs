//! The keys of an object: which element each stands for, and those unknown, repeated or missing.

use super::finding::one_of;
use super::member::Member;
use super::shortcut::is_ordinary_primitive;
use super::spelling::did_you_mean;
use super::walker::{Place, Rule, UNDEFINED, Walker};
use crate::json::Node;
use crate::report::quote::Quoted;
use crate::tables::{Element, Kind, Type};
use crate::{IssueCode, limits};

/// How deep the walk may go, trials included, on a small stack in a debug build.
pub(super) const DEPTH: usize = limits::NESTING + 64;

/// Which children of an element an object has.
#[derive(Clone, Copy)]
pub(super) struct Present {
    parent: &'static Element,
    bits: u128,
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
pub(super) struct Child {
    pub index: usize,
    pub element: &'static Element,
    /// `None` when the key names a type that the element does not allow.
    pub of_type: Option<&'static Type>,
}

pub(super) fn find_child(parent: &Element, key: &str) -> Option<Child> {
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
    pub fn object(&mut self, place: &Place<'_, 't>, rule: &Rule) -> Present {
        // A primitive has its children in its sibling.
        let object = match place.focus.structure.map(|it| it.kind) {
            Some(Kind::Primitive(_)) => place.focus.sibling,
            _ => place.focus.value,
        };
        let parent = rule.element;
        let mut present = Present { parent, bits: 0 };
        if let Some(object) = object {
            if self.depth > DEPTH
                || object.len() > limits::OBJECT_KEYS
                || parent.children.len() > u128::BITS as usize
            {
                self.refuse(object, rule);
                return Present::UNKNOWN;
            }
            self.depth += 1;
            self.members(place, rule, object, &mut present.bits);
            self.depth -= 1;
        }
        if parent.index.needed & !present.bits as u64 != 0 || parent.children.len() > 64 {
            for (index, child) in parent.children.iter().enumerate() {
                if child.is_needed() && present.bits >> index & 1 == 0 {
                    self.absent(place, &rule.child(child), object);
                }
            }
        }
        present
    }

    /// Takes the common cases by the shortest way, and leaves the rest to `any_member`.
    #[inline(always)]
    fn members(
        &mut self,
        place: &Place<'_, 't>,
        rule: &Rule,
        object: Node<'t>,
        present: &mut u128,
    ) {
        let parent = rule.element;
        for node in object.values() {
            if !object.has_siblings()
                && let Some(index @ ..64) = parent.position_of(node.key_bytes())
                && *present as u64 >> index & 1 == 0
                && let element = parent.children[index]
                && let ([of_type], false) = (element.types, element.is_choice)
            {
                *present |= u128::from(1_u64 << index);
                if parent.index.plain >> index & 1 == 0 || !is_ordinary_primitive(node, of_type) {
                    self.member(place, &rule.child(element), of_type, &Member::of(node));
                }
            } else {
                self.any_member(place, rule, object, node, present);
            }
        }
    }

    #[inline(never)]
    fn any_member(
        &mut self,
        place: &Place<'_, 't>,
        rule: &Rule,
        object: Node<'t>,
        node: Node<'t>,
        present: &mut u128,
    ) {
        let key = node.key();
        if key == "resourceType"
            && place
                .focus
                .structure
                .is_some_and(|it| it.kind == Kind::Resource)
        {
            self.is_repeated(object, node, rule);
            return;
        }
        let Some(child) = find_child(rule.element, key.strip_prefix('_').unwrap_or(key)) else {
            return self.unknown_key(object, node, rule);
        };
        let (rule, bit) = (&rule.child(child.element), 1 << child.index);
        let Some(of_type) = child.of_type else {
            *present |= bit;
            return self.wrong_choice(node, rule);
        };
        let member = match object.has_siblings() {
            true => self.pair(object, node, rule, of_type),
            false => Some(Member::of(node)),
        };
        match member {
            Some(_) if *present & bit != 0 => self.second_value(object, node, rule),
            Some(member) => {
                *present |= bit;
                self.member(place, rule, of_type, &member);
            }
            None => {}
        }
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
            let sibling = object.sibling_of(node.key()).filter(|_| takes_sibling);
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
        if !self.pass.checks_core() || self.findings.is_halted {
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
