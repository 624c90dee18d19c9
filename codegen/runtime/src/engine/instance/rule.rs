//! Where in a definition a rule is stated.

use crate::tables::{Element, Slice, Structure};

/// Stands for the definition of a resource until it is known, or when it is not at hand.
pub(crate) static UNDEFINED: Element = Element::new("", 0, 0);

/// An element of a definition, with the elements that lead to it. The chain lives on the stack, and
/// is written out as an element id only for an issue.
#[derive(Clone, Copy)]
pub(crate) struct Rule<'p> {
    pub parent: Option<&'p Rule<'p>>,
    /// The canonical of the definition. For an element that is reached by a link, `url#id`.
    pub profile: &'static str,
    pub element: &'static Element,
    pub slice: &'static str,
}

impl<'p> Rule<'p> {
    /// For an issue that no definition states.
    pub const NONE: Rule<'static> = Rule::linked("", &UNDEFINED);

    pub fn root(structure: &'static Structure) -> Self {
        Rule::linked(structure.url, structure.root())
    }

    pub const fn linked(profile: &'static str, element: &'static Element) -> Self {
        Rule {
            parent: None,
            profile,
            element,
            slice: "",
        }
    }

    pub fn child(&'p self, element: &'static Element) -> Self {
        Rule {
            parent: Some(self),
            profile: self.profile,
            element,
            slice: "",
        }
    }

    pub fn in_slice(&self, slice: &'static Slice) -> Self {
        Rule {
            element: slice.element,
            slice: slice.name,
            ..*self
        }
    }

    pub fn profile_url(&self) -> &'static str {
        self.profile
            .split_once('#')
            .map_or(self.profile, |(url, _)| url)
    }

    pub fn write_id(&self, out: &mut String) {
        let Some(parent) = self.parent else {
            let id = self.profile.split_once('#');
            return out.push_str(id.map_or(self.element.name, |(_, id)| id));
        };
        parent.write_id(out);
        out.push('.');
        out.push_str(self.element.name);
        if self.element.is_choice {
            out.push_str("[x]");
        }
        if !self.slice.is_empty() {
            out.push(':');
            out.push_str(self.slice);
        }
    }
}
