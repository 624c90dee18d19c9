//! From an element to its children, with the types that the tables give them.
//!
//! The instance may be invalid, or of a type that has no table. What the tables do not describe is
//! read as JSON spells it.

use super::Focus;
use super::evaluator::{Evaluator, Outcome};
use super::item::{Item, Items};
use crate::json::{Kind, Node};
use crate::tables::{self, Element, MANY, Structure};

static UNTYPED: Element = Element::new("", 0, MANY);

/// A child's element, and the definition of its type.
type Definition = (&'static Element, Option<&'static Structure>);

/// What follows `name` in a key that may spell it: nothing, or the type of a choice.
#[inline]
fn suffix_after<'k>(key: &'k str, name: &str) -> Option<&'k str> {
    let suffix = key.strip_prefix(name)?;
    let first = suffix.as_bytes().first();
    first.is_none_or(u8::is_ascii_uppercase).then_some(suffix)
}

/// Rules out most keys by their first byte, which is much cheaper to compare than a prefix.
#[inline]
fn may_spell(member: Node, name: &str) -> bool {
    let first = member.key_bytes().first();
    first == name.as_bytes().first() || first == Some(&b'_')
}

#[inline]
fn without_underscore(key: &str) -> &str {
    key.strip_prefix('_').unwrap_or(key)
}

impl<'t> Focus<'t> {
    /// The object that holds its children.
    #[inline]
    fn object(&self) -> Option<Node<'t>> {
        self.value
            .filter(|it| it.kind() == Kind::Object)
            .or(self.sibling)
    }

    #[inline]
    pub(super) fn member_count(&self) -> usize {
        self.object().map_or(0, Node::len)
    }

    pub(super) fn identity(self) -> Option<usize> {
        self.value.or(self.sibling).map(Node::identity)
    }

    /// Whether it has this child; `None` when that takes a full evaluation to tell.
    pub(super) fn has_child(&self, name: &str) -> Option<bool> {
        let Some(object) = self.object().filter(|_| !self.is_own_value(name)) else {
            return Some(self.is_own_value(name));
        };
        match object.get(name).map(Node::kind) {
            Some(Kind::Null | Kind::Array) => {}
            Some(_) => return Some(true),
            None if object.has_siblings() => {}
            None => {
                if self.table().child(name).is_some_and(|it| !it.is_choice) {
                    return Some(false);
                }
            }
        }
        self.has_child_by_any_key(object, name)
    }

    fn has_child_by_any_key(&self, object: Node<'t>, name: &str) -> Option<bool> {
        let mut answer = Some(false);
        for value in object.values().filter(|it| may_spell(*it, name)) {
            let key = value.key();
            let Some(suffix) = suffix_after(without_underscore(key), name) else {
                continue;
            };
            let first = value.items().next().unwrap_or(value);
            let is_plain = !matches!(first.kind(), Kind::Null | Kind::Array);
            if is_plain
                && !key.starts_with('_')
                && (suffix.is_empty() || self.declares(name, suffix))
            {
                return Some(true);
            }
            answer = None;
        }
        answer
    }

    /// Whether `name` is the `value` of a primitive, which is no member of an object.
    #[inline]
    fn is_own_value(&self, name: &str) -> bool {
        name == "value" && self.value.and_then(Node::scalar).is_some()
    }

    /// Whether `name` is a choice that allows the type `suffix`.
    fn declares(&self, name: &str, suffix: &str) -> bool {
        let choice = self.table().child(name).filter(|it| it.is_choice);
        choice.is_some_and(|it| type_named(it, suffix).is_some())
    }

    /// The element that lists its children. A profile may narrow a datatype, so core's is preferred.
    fn table(&self) -> &'static Element {
        match (self.structure, self.element.children) {
            (Some(structure), _) if !structure.is_abstract => structure.root(),
            (structure, []) => {
                let referenced = self.element.content_reference.and_then(|link| link.get());
                referenced
                    .or(structure.map(|it| it.root()))
                    .unwrap_or(&UNTYPED)
            }
            _ => self.element,
        }
    }
}

fn type_named(choice: &'static Element, suffix: &str) -> Option<&'static tables::Type> {
    let mut types = choice.types.iter();
    types.find(|it| it.code.eq_ignore_ascii_case(suffix))
}

impl<'t> Evaluator<'_, 't> {
    pub(super) fn child(&mut self, parents: &[Item<'t>], name: &str) -> Outcome<Items<'t>> {
        let mut children = Items::Empty;
        for parent in parents {
            match (parent, name) {
                (Item::Node(parent), _) => self.add_child(parent, name, &mut children)?,
                (Item::Type { name: text, .. }, "name") => children.push(Item::borrowed(text)),
                (Item::Type { namespace, .. }, "namespace") => {
                    children.push(Item::borrowed(namespace));
                }
                (Item::Quantity(it), "value") => children.push(Item::Decimal(it.value)),
                (Item::Quantity(it), "unit" | "code") => {
                    self.spend_bytes(it.unit.len())?;
                    children.push(Item::built(&it.unit));
                }
                _ => {}
            }
        }
        Ok(children)
    }

    fn add_child(&mut self, parent: &Focus<'t>, name: &str, out: &mut Items<'t>) -> Outcome<()> {
        if parent.is_own_value(name) {
            let value = self.value(&Item::Node(*parent))?;
            return self.push(out, value);
        }
        let Some(object) = parent.object() else {
            return Ok(());
        };
        self.spend_bytes(object.len())?;
        for member in object.values().filter(|it| may_spell(*it, name)) {
            if suffix_after(without_underscore(member.key()), name).is_some() {
                self.add_member(parent, member, Some(name), out)?;
            }
        }
        Ok(())
    }

    pub(super) fn add_children(&mut self, parent: &Item<'t>, out: &mut Items<'t>) -> Outcome<()> {
        let Some((parent, object)) = parent.as_focus().and_then(|it| Some((it, it.object()?)))
        else {
            return Ok(());
        };
        self.spend(object.len())?;
        for (key, member) in object.members() {
            if key != "resourceType" && key != "fhir_comments" {
                self.add_member(&parent, member, None, out)?;
            }
        }
        Ok(())
    }

    /// Adds the items of one member, paired with those of its `_field` sibling. With a `name`,
    /// adds them only if they are that child.
    fn add_member(
        &mut self,
        parent: &Focus<'t>,
        member: Node<'t>,
        name: Option<&str>,
        out: &mut Items<'t>,
    ) -> Outcome<()> {
        let key = without_underscore(member.key());
        let (mut values, mut siblings) = (Some(member), None);
        if let Some(object) = parent.object().filter(|it| it.has_siblings()) {
            self.spend_bytes(object.len() + key.len())?;
            if key.len() == member.key().len() {
                siblings = object.sibling_of(key);
            } else if object.get(key).is_some() {
                return Ok(());
            } else {
                (values, siblings) = (None, Some(member));
            }
        }
        let Some(definition) = self.define(parent, key, name) else {
            return Ok(());
        };
        if member.kind() != Kind::Array {
            return self.add_item(values, siblings, definition, out);
        }
        let (mut values, mut siblings) = (values.map(Node::items), siblings.map(Node::items));
        loop {
            let value = values.as_mut().and_then(Iterator::next);
            match (value, siblings.as_mut().and_then(Iterator::next)) {
                (None, None) => return Ok(()),
                (value, sibling) => self.add_item(value, sibling, definition, out)?,
            }
        }
    }

    fn add_item(
        &mut self,
        value: Option<Node<'t>>,
        sibling: Option<Node<'t>>,
        (mut element, mut structure): Definition,
        out: &mut Items<'t>,
    ) -> Outcome<()> {
        let value = value.filter(|it| !it.is_null());
        let sibling = sibling.filter(|it| it.kind() == Kind::Object);
        if value.is_none() && sibling.is_none() {
            return self.spend(1);
        }
        if structure.is_none_or(|it| it.kind == tables::Kind::Resource) {
            self.spend_bytes(value.map_or(0, Node::len))?;
            let type_name = value.and_then(|it| it.get("resourceType")?.as_str());
            if let Some(type_name) = type_name {
                structure = self.host.catalog().resource(type_name);
                element = structure.map_or(&UNTYPED, |it| it.root());
            }
        }
        let focus = Focus {
            value,
            sibling,
            element,
            structure,
        };
        self.push(out, Item::Node(focus))
    }

    /// What the tables say of the member `key`; `None` when it is not the child `name`.
    fn define(&self, parent: &Focus<'t>, key: &str, name: Option<&str>) -> Option<Definition> {
        let table = parent.table();
        let is_named = |own: &str| name.is_none_or(|name| name == key || name == own);
        if let Some(element) = table.child(key).filter(|it| !it.is_choice) {
            let structure = element.types.first().and_then(|it| it.structure.get());
            return is_named(key).then_some((element, structure));
        }
        for choice in table
            .children
            .iter()
            .filter(|it| it.is_choice && is_named(it.name))
        {
            let Some(suffix) = suffix_after(key, choice.name) else {
                continue;
            };
            if let Some(allowed) = type_named(choice, suffix) {
                return Some((choice, allowed.structure.get()));
            } else if let Some(structure) = self.datatype(suffix) {
                return Some((choice, Some(structure)));
            }
        }
        match name.map(|name| &key[name.len()..]) {
            None | Some("") => Some((&UNTYPED, None)),
            Some(suffix) if table.children.is_empty() => {
                Some((&UNTYPED, Some(self.datatype(suffix)?)))
            }
            Some(_) => None,
        }
    }
}
