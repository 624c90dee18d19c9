//! The JSON shape of one element: an array or not, and how it lines up with its `_field` sibling.

use super::walker::{Place, Rule, Walker};
use crate::IssueCode;
use crate::fhirpath::Focus;
use crate::json::{Kind, Node};
use crate::tables::{Element, Type};

/// What an object has for one element, or one item of that.
#[derive(Clone, Copy)]
pub(super) struct Member<'t> {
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

impl<'t> Walker<'t> {
    #[inline(always)]
    pub fn member(
        &mut self,
        parent: &Place<'_, 't>,
        rule: &Rule,
        of_type: &'static Type,
        member: &Member<'t>,
    ) {
        let element = rule.element;
        let is_array = member.node.kind() == Kind::Array;
        let count = if is_array { member.node.len() } else { 1 };
        let is_sound = is_array == element.is_array
            && (element.min.max(1)..=element.max).contains(&(count as u32));
        if (!is_sound || member.sibling.is_some())
            && !self.is_worth_walking(parent, rule, *member, count)
        {
            return;
        }
        match element.slicing {
            Some(slicing) => self.sliced(parent, rule, of_type, *member, slicing),
            None if count == 1 && member.sibling.is_none() => {
                let node = member.node.items().next().unwrap_or(member.node);
                self.value(Some(parent), rule, of_type, &Member::of(node));
            }
            None => self.each_item(parent, rule, of_type, *member),
        }
    }

    #[inline(never)]
    fn each_item(
        &mut self,
        parent: &Place<'_, 't>,
        rule: &Rule,
        of_type: &'static Type,
        member: Member<'t>,
    ) {
        for item in member.items() {
            self.value(Some(parent), rule, of_type, &item);
        }
    }

    /// Reports what is wrong with the shape and the count. An element that is forbidden ends there.
    #[inline(never)]
    fn is_worth_walking(
        &mut self,
        parent: &Place<'_, 't>,
        rule: &Rule,
        member: Member<'t>,
        count: usize,
    ) -> bool {
        let element = rule.element;
        if (member.node.kind() == Kind::Array) != element.is_array || count == 0 {
            self.misshapen(member.node, rule);
        }
        if let Some(sibling) = member.sibling {
            self.alignment(member, sibling, rule);
        }
        if count < element.min as usize || count > element.max as usize {
            self.miscounted(parent, member.node, rule, count);
        }
        element.max > 0
    }

    #[cold]
    fn misshapen(&mut self, node: Node<'t>, rule: &Rule) {
        let found = node.kind().described();
        if node.kind() == Kind::Array && node.is_empty() {
            let message = format_args!("an array must not be empty");
            self.error(IssueCode::Empty, node, rule, message)
                .hint("leave the key out");
        } else if !rule.element.is_array {
            let message = format_args!("found an array, expected a single value");
            self.error(IssueCode::Shape, node, rule, message)
                .hint("remove the square brackets");
        } else if !node.is_null() {
            let message = format_args!("found {found}, expected an array");
            (self.error(IssueCode::Shape, node, rule, message))
                .hint("an element that can repeat is always in square brackets");
        }
    }

    /// A sibling has its value's shape, and `null` only pads arrays.
    fn alignment(&mut self, member: Member<'t>, sibling: Node<'t>, rule: &Rule) {
        let key = sibling.key();
        if let Some(null) = [member.node, sibling].into_iter().find(|it| it.is_null()) {
            return self.null(null, rule);
        }
        if (sibling.kind() == Kind::Array) != rule.element.is_array
            || sibling.one_or_many().next().is_none()
        {
            return self.misshapen(sibling, rule);
        }
        if sibling.kind() != Kind::Array || member.node.kind() != Kind::Array {
            return;
        }
        let (values, siblings) = (member.node.len(), sibling.len());
        if values != siblings {
            let message = format_args!("`{key}` has {siblings} items for {values} values");
            (self.error(IssueCode::Shape, sibling, rule, message))
                .hint("pad the shorter array with `null`");
        } else if sibling.items().all(Node::is_null) {
            let message = format_args!("`{key}` holds nothing but `null`");
            self.error(IssueCode::Empty, sibling, rule, message)
                .hint("leave the key out");
        }
    }

    #[cold]
    pub fn null(&mut self, node: Node<'t>, rule: &Rule) {
        let message = format_args!("`null` is not a value");
        self.error(IssueCode::Shape, node, rule, message)
            .hint("leave it out");
    }
}
