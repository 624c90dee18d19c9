//! An ElementDefinition, the same in every release.
//!
//! What a differential may leave unsaid is an `Option` or empty. Each `other` holds the members that
//! no field stands for, extensions included, in the release's own spelling: they are only printed.

use super::{Json, Members};

/// The `max` that is spelled `*`.
pub use fhir_profilegen_runtime::tables::MANY;

/// The rules and the prose of one element, or of one slice of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ElementDefinition {
    pub id: String,
    pub path: String,
    /// `xmlAttr` marks a bare value that takes no `_field` sibling.
    pub representation: Vec<String>,
    /// The whole name: `otherId/npi` for a reslice.
    pub slice_name: Option<String>,
    pub slicing: Option<Slicing>,
    pub short: Option<String>,
    pub definition: Option<String>,
    pub min: Option<u32>,
    pub max: Option<u32>,
    pub base: Option<Base>,
    /// `#id` or `url#id`.
    pub content_reference: Option<String>,
    /// One for each code: STU3's repeats of a code are merged.
    pub types: Vec<TypeRef>,
    pub fixed: Option<TypedValue>,
    pub pattern: Option<TypedValue>,
    pub min_value: Option<TypedValue>,
    pub max_value: Option<TypedValue>,
    /// From the `minLength` extension.
    pub min_length: Option<u32>,
    pub max_length: Option<u32>,
    /// From the `regex` extension on the element. A type has its own.
    pub regex: Option<String>,
    pub conditions: Vec<String>,
    pub constraints: Vec<Constraint>,
    pub must_have_value: Option<bool>,
    pub value_alternatives: Vec<String>,
    pub must_support: Option<bool>,
    pub is_modifier: Option<bool>,
    pub binding: Option<Binding>,
    pub other: Members,
}

/// Where an element was first defined, and its cardinality there.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Base {
    pub path: String,
    pub min: u32,
    pub max: u32,
}

/// How the items of an element are told apart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Slicing {
    pub discriminators: Vec<Discriminator>,
    pub is_ordered: Option<bool>,
    pub rules: Option<SlicingRules>,
    pub other: Members,
}

/// Whether an item may match no slice.
pub use fhir_profilegen_runtime::tables::SlicingRules;

/// One thing that tells slices apart.
#[derive(Clone, Debug, PartialEq)]
pub struct Discriminator {
    pub kind: DiscriminatorKind,
    pub path: String,
}

/// What a discriminator compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiscriminatorKind {
    Value,
    Pattern,
    Exists,
    Type,
    Profile,
    Position,
}

/// One type that an element allows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TypeRef {
    /// As written: a FHIRPath system type for `Element.id` and the like, and empty for the value of
    /// an STU3 primitive. See [`TypeRef::fhir_code`].
    pub code: String,
    /// From the `structuredefinition-fhir-type` extension.
    pub fhir_type: Option<String>,
    pub profiles: Vec<TypeProfile>,
    pub target_profiles: Vec<String>,
    pub aggregation: Vec<String>,
    /// From the `regex` extension on the type.
    pub regex: Option<String>,
    pub other: Members,
}

/// A profile of a type.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TypeProfile {
    pub url: String,
    /// From the `elementdefinition-profile-element` extension: the element of the profile that
    /// applies, in place of its root.
    pub element: Option<String>,
}

/// The value of a `fixed[x]`, `pattern[x]`, `minValue[x]` or `maxValue[x]`.
#[derive(Clone, Debug, PartialEq)]
pub struct TypedValue {
    /// The type that `[x]` stands for, as a type code: `uri`, `CodeableConcept`.
    pub code: String,
    pub value: Json,
}

/// An invariant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Constraint {
    pub key: String,
    pub is_warning: bool,
    /// From the `elementdefinition-bestpractice` extension.
    pub is_best_practice: bool,
    pub human: String,
    pub expression: Option<String>,
    /// The URL of the definition that first stated it.
    pub source: Option<String>,
    pub other: Members,
}

/// The value sets that an element's codes come from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Binding {
    pub strength: Option<Strength>,
    pub value_set: Option<String>,
    /// From the `elementdefinition-maxValueSet` extension.
    pub max_value_set: Option<String>,
    /// From R5's `additional`, or the extensions that stand for it in earlier releases.
    pub additional: Vec<AdditionalBinding>,
    pub other: Members,
}

/// How firmly a binding holds, firmest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    Required,
    Extensible,
    Preferred,
    Example,
}

/// A further value set, for one purpose.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AdditionalBinding {
    /// `maximum`, `required`, `extensible`, `candidate` and so on.
    pub purpose: String,
    pub value_set: String,
    /// Whether it holds only in some usage contexts.
    pub has_usage: bool,
    /// Whether one item of a repeating element is enough to meet it.
    pub any: bool,
}

impl ElementDefinition {
    /// The last part of the path, `[x]` included.
    pub fn name(&self) -> &str {
        self.path.rsplit('.').next().unwrap_or_default()
    }
}

impl TypeRef {
    /// The FHIR type, also where `code` is one of FHIRPath's system types.
    pub fn fhir_code(&self) -> &str {
        let Some(system_type) = self.code.strip_prefix("http://hl7.org/fhirpath/System.") else {
            return &self.code;
        };
        self.fhir_type.as_deref().unwrap_or(match system_type {
            "Boolean" => "boolean",
            "Integer" => "integer",
            "Decimal" => "decimal",
            "Date" => "date",
            "DateTime" => "dateTime",
            "Time" => "time",
            _ => "string",
        })
    }
}

impl TypedValue {
    /// The JSON key for it: `fixedUri` for the name `fixed`.
    pub(crate) fn key(&self, name: &str) -> String {
        choice_key(name, &self.code)
    }
}

/// The name of a choice with one of its types: `valueString` for `value[x]` and `string`.
pub(crate) fn choice_key(name: &str, code: &str) -> String {
    let mut letters = code.chars();
    let initial = letters.next().map(|c| c.to_ascii_uppercase());
    let stem = name.trim_end_matches("[x]").chars();
    stem.chain(initial).chain(letters).collect()
}

impl Slicing {
    pub(crate) const RULES: &[(&str, SlicingRules)] = &[
        ("open", SlicingRules::Open),
        ("openAtEnd", SlicingRules::OpenAtEnd),
        ("closed", SlicingRules::Closed),
    ];
}

impl DiscriminatorKind {
    pub(crate) const CODES: &[(&str, Self)] = &[
        ("value", Self::Value),
        ("pattern", Self::Pattern),
        ("exists", Self::Exists),
        ("type", Self::Type),
        ("profile", Self::Profile),
        ("position", Self::Position),
    ];
}

impl Strength {
    pub(crate) const CODES: &[(&str, Self)] = &[
        ("required", Self::Required),
        ("extensible", Self::Extensible),
        ("preferred", Self::Preferred),
        ("example", Self::Example),
    ];
}

/// The code for `meaning` in one of the tables above.
pub(crate) fn code_of<T: PartialEq>(meaning: T, codes: &[(&'static str, T)]) -> &'static str {
    let found = codes.iter().find(|(_, it)| *it == meaning);
    found.map_or("", |(code, _)| code)
}

/// A `max` as FHIR spells it.
pub(crate) fn max_text(max: u32) -> String {
    match max {
        MANY => "*".into(),
        _ => max.to_string(),
    }
}
