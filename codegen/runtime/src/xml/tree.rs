//! Well-formed XML as a flat list of elements that borrows the text. It knows no release of FHIR.

use std::borrow::Cow;
use std::ops::Range;

/// The namespace of FHIR's elements.
pub(super) const FHIR: &str = "http://hl7.org/fhir";
pub(super) const XHTML: &str = "http://www.w3.org/1999/xhtml";
pub(super) const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// A namespace, as its index in [`Tree::namespaces`].
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Namespace(pub u32);

impl Namespace {
    pub const NONE: Namespace = Namespace(0);
    pub const FHIR: Namespace = Namespace(1);
    pub const XHTML: Namespace = Namespace(2);
    pub const SCHEMA_INSTANCE: Namespace = Namespace(3);
    /// That of `xml:lang`, whose prefix needs no declaration.
    pub const XML: Namespace = Namespace(4);
    /// That of the attributes that declare the others.
    pub const DECLARATION: Namespace = Namespace(5);

    /// The names of the namespaces above, by index.
    pub const KNOWN: [&str; 6] = [
        "",
        FHIR,
        XHTML,
        SCHEMA_INSTANCE,
        "http://www.w3.org/XML/1998/namespace",
        "http://www.w3.org/2000/xmlns/",
    ];
}

/// A parsed XML text.
#[derive(PartialEq)]
pub struct Tree<'s> {
    pub(super) source: &'s str,
    /// In the order of their start tags, so the root is first.
    pub(super) elements: Vec<Element<'s>>,
    pub(super) attributes: Vec<Attribute<'s>>,
    /// The namespaces besides the known ones, whose indices follow theirs.
    pub(super) namespaces: Vec<Cow<'s, str>>,
    /// Where the processing instructions are.
    pub(super) instructions: Vec<Range<usize>>,
}

#[derive(PartialEq)]
pub(super) struct Element<'s> {
    /// Without its prefix.
    pub name: &'s str,
    pub has_prefix: bool,
    pub namespace: Namespace,
    pub index: u32,
    pub descendants: u32,
    pub attributes: Range<u32>,
    /// From its start tag to its end tag, and what lies between those.
    pub outer: Range<u32>,
    pub inner: Range<u32>,
    /// The first text directly in it that is not white space. Empty when there is none.
    pub text: Range<u32>,
}

#[derive(PartialEq)]
pub(super) struct Attribute<'s> {
    /// With its prefix.
    pub name: &'s str,
    pub namespace: Namespace,
    pub value: Cow<'s, str>,
    pub span: Range<u32>,
}

pub(super) fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl<'s> Element<'s> {
    /// An element without a prefix, of which only the start tag has been read.
    #[inline]
    pub fn new(
        name: &'s str,
        namespace: Namespace,
        index: usize,
        attributes: Range<u32>,
        tag: Range<usize>,
    ) -> Self {
        let (start, end) = (tag.start as u32, tag.end as u32);
        Element {
            name,
            has_prefix: false,
            namespace,
            index: index as u32,
            descendants: 0,
            attributes,
            outer: start..end,
            inner: end..end,
            text: 0..0,
        }
    }

    pub fn span(&self) -> Range<usize> {
        widen(&self.outer)
    }
}

impl<'s> Tree<'s> {
    /// The name of the root element, which for a resource is its type.
    pub fn root_name(&self) -> &'s str {
        self.root().name
    }

    /// The `value`s of the elements at the end of `path`, which starts below the root. They can
    /// tell which release to read the resource as.
    pub fn values_at(&self, path: &[&str]) -> Vec<&str> {
        let mut found = vec![self.root()];
        for name in path {
            let children = found.iter().flat_map(|it| self.children(it));
            found = children.filter(|it| it.name == *name).collect();
        }
        let values = found.into_iter().filter_map(|it| self.value(it));
        values.collect()
    }

    pub(super) fn root(&self) -> &Element<'s> {
        &self.elements[0]
    }

    pub(super) fn descendants(&self, element: &Element) -> &[Element<'s>] {
        &self.elements[element.index as usize + 1..][..element.descendants as usize]
    }

    pub(super) fn children<'t>(
        &'t self,
        element: &Element,
    ) -> impl Iterator<Item = &'t Element<'s>> + use<'t, 's> {
        let mut rest = self.descendants(element);
        std::iter::from_fn(move || {
            let (child, after) = rest.split_first()?;
            rest = &after[child.descendants as usize..];
            Some(child)
        })
    }

    pub(super) fn attributes(&self, element: &Element) -> &[Attribute<'s>] {
        &self.attributes[widen(&element.attributes)]
    }

    /// Its attribute `value`.
    pub(super) fn value(&self, element: &Element) -> Option<&str> {
        let mut attributes = self.attributes(element).iter();
        Some(&attributes.find(|it| it.name == "value")?.value)
    }

    pub(super) fn name_of(&self, namespace: Namespace) -> &str {
        let index = namespace.0 as usize;
        match index.checked_sub(Namespace::KNOWN.len()) {
            None => Namespace::KNOWN[index],
            Some(other) => &self.namespaces[other],
        }
    }
}
