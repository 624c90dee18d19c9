//! A ValueSet and a CodeSystem, the same in every release. Absent text is empty.

use super::Origin;

/// A selection of codes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ValueSet {
    pub origin: Origin,
    pub url: String,
    pub version: Option<String>,
    pub id: String,
    pub name: String,
    pub title: Option<String>,
    pub description: Option<String>,
    /// From the `valueset-supplement` extension.
    pub supplements: Vec<String>,
    /// `compose.inactive`: whether inactive codes are in it.
    pub has_inactive: Option<bool>,
    pub includes: Vec<ConceptSet>,
    pub excludes: Vec<ConceptSet>,
    pub expansion: Option<Expansion>,
}

/// One `include` or `exclude`: the codes that meet all of its parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ConceptSet {
    pub system: Option<String>,
    pub version: Option<String>,
    /// Only `code` and `display` are filled.
    pub concepts: Vec<Concept>,
    pub filters: Vec<Filter>,
    pub value_sets: Vec<String>,
}

/// A test on a property of a code system's concepts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filter {
    pub property: String,
    pub op: String,
    pub value: String,
}

/// The codes that a value set's publisher listed for it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expansion {
    /// False when it is one page of several, or marked as unclosed, limited or too costly.
    pub is_complete: bool,
    /// Nested entries are flattened.
    pub contains: Vec<ExpandedCode>,
}

/// One code of an expansion.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExpandedCode {
    pub system: String,
    pub code: String,
    pub display: Option<String>,
    pub is_abstract: bool,
}

/// A system of codes, or a supplement to one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CodeSystem {
    pub origin: Origin,
    pub url: String,
    pub version: Option<String>,
    pub id: String,
    pub name: String,
    pub title: Option<String>,
    pub description: Option<String>,
    /// `complete`, `fragment`, `example`, `not-present` or `supplement`.
    pub content: String,
    pub is_case_sensitive: Option<bool>,
    /// The value set of all its codes.
    pub value_set: Option<String>,
    /// The code system that it is a supplement to.
    pub supplements: Option<String>,
    /// The code and the URI of each property that it declares with one.
    pub property_uris: Vec<(String, String)>,
    pub concepts: Vec<Concept>,
}

/// A code, with those nested below it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Concept {
    pub code: String,
    pub display: Option<String>,
    /// The text of each designation.
    pub designations: Vec<String>,
    pub definition: Option<String>,
    /// Each property's code and its value as text: `true`, `12`, a Coding's code.
    pub properties: Vec<(String, String)>,
    pub children: Vec<Concept>,
}
