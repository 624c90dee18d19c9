//! An ElementDefinition as a table.

use super::child_index::ChildIndex;
use super::memo::Memo;
use super::{Binding, Expression, Link, Slicing, Structure, TypedLiteral, ValueSet};

/// The `max` of an element that may repeat without bound.
pub const MANY: u32 = u32::MAX;

/// The rules of one element, or of one slice of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// The last part of the path, without `[x]`.
    pub name: &'static str,
    pub min: u32,
    pub max: u32,
    /// Whether JSON holds it in an array, which the base element decides.
    pub is_array: bool,
    /// Whether the JSON key ends in a type: `valueString`.
    pub is_choice: bool,
    /// Whether it is a bare value that takes no `_field` sibling, as `Extension.url` is.
    pub is_attribute: bool,
    pub is_modifier: bool,
    pub must_support: bool,
    /// The path where the element was first defined, for extension contexts: `Resource.meta`.
    pub base_path: &'static str,
    /// The allowed types. An element with a `content_reference` has the types of what it names.
    pub types: &'static [Type],
    /// All of its children when the snapshot lists them. When empty, `content_reference` or the
    /// type has them.
    pub children: &'static [&'static Element],
    pub content_reference: Option<Link<Element>>,
    pub slicing: Option<&'static Slicing>,
    pub fixed: Option<&'static TypedLiteral>,
    pub pattern: Option<&'static TypedLiteral>,
    pub bindings: &'static [Binding],
    /// Its own invariants: those that the root of its type states are not repeated here.
    pub invariants: &'static [&'static Invariant],
    /// The rules that few elements have.
    pub restrictions: &'static [Restriction],
    pub(crate) index: ChildIndex,
    pub(crate) plan: Memo,
}

/// One type that an element allows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Type {
    /// A FHIR type code, never one of FHIRPath's system types.
    pub code: &'static str,
    /// The core definition of `code`.
    pub structure: Link<Structure>,
    /// The value conforms to at least one of these, when there are any.
    pub profiles: &'static [Link<Structure>],
    /// What a reference may point at; anything when empty.
    pub targets: &'static [Target],
    /// The allowed `aggregation` codes; any when empty.
    pub aggregation: &'static [&'static str],
}

/// A target profile. Its table is looked up in the catalog once a reference resolves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Target {
    pub url: &'static str,
    /// The resource type that the profile constrains; empty when the profile is not at hand.
    pub type_name: &'static str,
}

/// A rule on a value that is neither fixed, a pattern nor a binding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restriction {
    MinLength(u32),
    MaxLength(u32),
    MinValue(TypedLiteral),
    MaxValue(TypedLiteral),
    Regex(&'static str),
    /// A primitive must have a value, not only extensions.
    MustHaveValue,
    /// A primitive without a value must have one of these extensions.
    ValueAlternatives(&'static [&'static str]),
    /// The same, as advice.
    PreferredValueAlternatives(&'static [&'static str]),
    /// A minimum that FHIRPath computes, with the value as its focus.
    ComputedMinValue(&'static Expression),
    ComputedMaxValue(&'static Expression),
    MaxDecimalPlaces(u32),
    /// The bytes of an attachment.
    MaxSize(u64),
    /// An attachment is of one of these.
    MediaTypes(&'static [&'static str]),
    /// A quantity has one of these systems and codes. An empty system stands for any.
    Units(&'static [(&'static str, &'static str)]),
    UnitsIn(Link<ValueSet>),
    /// A narrative has a section in this language, or does as `_yes`, `_no` or `_resource` says.
    NarrativeLanguage(&'static str),
    /// All the text of a narrative is marked with its source.
    NarrativeSource {
        is_warning: bool,
    },
    /// Following a reference from target to target never leads back.
    Hierarchy,
    /// A rule that the tables cannot hold, and why. It is reported as not checked.
    Unchecked(&'static str),
}

/// A constraint written in FHIRPath.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Invariant {
    pub key: &'static str,
    pub human: &'static str,
    pub is_warning: bool,
    pub expression: &'static Expression,
    /// What HAPI asks instead, where `expression` corrects a fault that HAPI does not.
    pub uncorrected: Option<&'static Expression>,
}

impl Element {
    pub const fn new(name: &'static str, min: u32, max: u32) -> Self {
        Element {
            name,
            min,
            max,
            is_array: false,
            is_choice: false,
            is_attribute: false,
            is_modifier: false,
            must_support: false,
            base_path: "",
            types: &[],
            children: &[],
            content_reference: None,
            slicing: None,
            fixed: None,
            pattern: None,
            bindings: &[],
            invariants: &[],
            restrictions: &[],
            index: ChildIndex::NONE,
            plan: Memo::new(),
        }
    }
}

setters!(Element {
    is_array: bool,
    is_choice: bool,
    is_attribute: bool,
    is_modifier: bool,
    must_support: bool,
    base_path: &'static str,
    types: &'static [Type],
    content_reference: Option<Link<Element>>,
    slicing: Option<&'static Slicing>,
    fixed: Option<&'static TypedLiteral>,
    pattern: Option<&'static TypedLiteral>,
    bindings: &'static [Binding],
    invariants: &'static [&'static Invariant],
    restrictions: &'static [Restriction],
});

impl Type {
    pub const fn new(code: &'static str, structure: Link<Structure>) -> Self {
        Type {
            code,
            structure,
            profiles: &[],
            targets: &[],
            aggregation: &[],
        }
    }
}

setters!(Type {
    profiles: &'static [Link<Structure>],
    targets: &'static [Target],
    aggregation: &'static [&'static str],
});

impl Target {
    pub const fn new(url: &'static str, type_name: &'static str) -> Self {
        Target { url, type_name }
    }
}

impl Invariant {
    pub const fn new(
        key: &'static str,
        human: &'static str,
        expression: &'static Expression,
    ) -> Self {
        Invariant {
            key,
            human,
            is_warning: false,
            expression,
            uncorrected: None,
        }
    }
}

setters!(Invariant {
    is_warning: bool,
    uncorrected: Option<&'static Expression>,
});
