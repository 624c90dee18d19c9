//! The model: modules, the types in them, and the accessors of each type.

use std::collections::BTreeMap;

use fhir_profilegen_runtime::tables::{Primitive, Structure};

use crate::Release;

/// The Rust types for profiles of one release.
pub(crate) struct Model {
    pub release: Release,
    /// The release's resource types. `fhir-profilegen-types` has a marker for each.
    pub resource_types: Vec<String>,
    pub modules: Vec<Module>,
    pub types: Vec<TypeDef>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TypeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ModuleId(pub usize);

/// The types of one StructureDefinition, or the enums of all value sets.
pub(crate) struct Module {
    pub name: String,
    pub placement: Placement,
    /// `None` for the enums of value sets.
    pub source: Option<ModuleSource>,
    /// What the module calls each type that it defines or that its types lead to.
    pub names: BTreeMap<TypeId, String>,
    /// The types that it defines and that the output needs.
    pub emitted: Vec<TypeId>,
    /// The path of another output that has its types too, with which they convert.
    pub mirror: Option<String>,
    /// The path of another output that is known to have its root: one that names its whole URL.
    pub base_output: Option<String>,
}

/// The StructureDefinition behind a module.
pub(crate) struct ModuleSource {
    pub structure: &'static Structure,
    /// Its URL, with its version where the URL alone names another.
    pub canonical: String,
    pub root: TypeId,
    /// The modules of its base, of that one's base, and so on.
    pub ancestors: Vec<ModuleId>,
    pub title: String,
    /// The hidden module through which other crates reuse its types, whatever it is renamed to.
    pub alias: String,
    pub description: String,
    /// Only a chosen structure has one.
    pub manual: Option<Manual>,
    /// Whether it is the definition of a type, and no profile of one.
    pub is_core: bool,
    /// The ancestors that a chosen resource converts to and from.
    pub conversions: Vec<Conversion>,
}

/// An ancestor that has a type of its own, or may have one in another output.
pub(crate) struct Conversion {
    pub ancestor: ModuleId,
    /// The path of the output to look in; `None` for this one.
    pub output: Option<String>,
    /// Whether the ancestor's type has a place for every value.
    pub is_infallible: bool,
}

/// What the rustdoc page of a chosen structure shows.
pub(crate) struct Manual {
    pub rows: Vec<Row>,
    pub example: Example,
}

/// Where a module's code is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Placement {
    /// In the output, as a public module.
    Chosen,
    /// In the output, as a private module whose types the chosen ones re-export.
    Supporting,
    /// In `fhir-profilegen-types`.
    Datatypes,
    /// In another crate, under the module with this path.
    Extern(String),
}

pub(crate) struct TypeDef {
    pub home: ModuleId,
    /// The id of its element, or the URL of its value set.
    pub origin: String,
    /// Names for it, best first.
    pub candidates: Vec<String>,
    pub summary: String,
    pub kind: Kind,
    /// The parts made before it that have the same rules, and convert to and from it.
    pub twins: Vec<TypeId>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Part(Part),
    /// A variant a slice, then one for the items in none if there can be any.
    Slices(Slices),
    /// A variant a type of a choice element.
    Choice(Vec<Variant>),
    /// A variant a code.
    Codes(Vec<Code>),
}

/// A JSON object: a struct with getters, and its builder.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Part {
    /// The FHIR type that it is or narrows.
    pub type_code: &'static str,
    /// The name of the slice that it is.
    pub slice: Option<String>,
    pub fields: Vec<Field>,
    /// Whether its builder alone makes a value that says all it has to.
    pub is_complete: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slices {
    pub variants: Vec<Variant>,
    /// 0 for slices, 1 for their reslices, and so on.
    pub depth: usize,
    /// Whether the engine can always tell which slice an item is in.
    pub is_decidable: bool,
    /// Whether items must come in the order of the slices.
    pub is_ordered: bool,
    /// Whether the items in no slice must come last.
    pub is_open_at_end: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variant {
    pub name: String,
    /// The slice's name, or a choice's JSON key. `None` for the items in no slice.
    pub tag: Option<String>,
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Code {
    pub name: String,
    pub system: String,
    pub code: String,
    pub display: String,
}

/// The Rust type of one item.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ty {
    Primitive(Primitive),
    /// A `code` from this enum.
    Code(TypeId),
    /// A `Coding` or a `CodeableConcept` with a code from the enum `codes`.
    Coded {
        codes: TypeId,
        whole: TypeId,
    },
    Named(TypeId),
    /// A resource, kept as JSON.
    Resource,
}

/// One element of a part.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Field {
    /// The element's name, without `[x]`.
    pub element: &'static str,
    pub ident: String,
    pub key: Key,
    pub ty: Ty,
    /// Whether Rust holds a `Vec`, as it does for whatever is sliced.
    pub is_list: bool,
    /// Whether JSON holds an array.
    pub is_array: bool,
    /// The element itself, then each of its slices or of its types.
    pub members: Vec<Member>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Key {
    Exact(String),
    /// Each variant of the field's enum has its own.
    Choice,
}

/// What has accessors: an element, a slice, or one type of a choice.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Member {
    pub rules: MemberRules,
    pub docs: MemberDocs,
    pub methods: Methods,
}

/// All that decides how a member behaves. Parts whose members agree on it can be one type.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MemberRules {
    /// What its methods are named after.
    pub name: String,
    pub min: u32,
    pub max: u32,
    pub ty: Ty,
    /// The variants that wrap a `ty` into the field's type, outermost first.
    pub route: Vec<(TypeId, usize)>,
    /// Whether `ty` is an extension whose accessors deal in its value.
    pub is_simple_extension: bool,
    /// Whether `build()` does not compile until a setter has been called.
    pub is_required: bool,
    /// Whether its getter needs no `Option`.
    pub is_guaranteed: bool,
    pub preset: Option<Preset>,
    /// Whether `builder()` fills it in, from its preset or else from its type's builder.
    pub is_filled: bool,
    /// The resource types that a reference may point at; any when empty.
    pub targets: Vec<&'static str>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MemberDocs {
    pub id: String,
    pub summary: String,
    pub must_support: bool,
    /// The codes of a binding that the type does not enforce.
    pub suggested: Option<TypeId>,
    /// The rules that only `build()` and `from_json()` check.
    pub unproven: Vec<String>,
}

/// A member's accessors. An absent name is an accessor that it does not have.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Methods {
    pub get: Option<String>,
    pub set: Option<String>,
    /// Takes an iterator.
    pub set_many: Option<String>,
    /// Fills in a member that takes no value from the caller.
    pub with: Option<String>,
    pub without: Option<String>,
}

/// A fixed value or a pattern, as JSON.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Preset {
    /// One item, or several for a [`PresetKind::Seed`].
    pub items: Vec<String>,
    pub kind: PresetKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PresetKind {
    /// Nothing can be added to it.
    Exact,
    /// A value by itself, to which the caller may add.
    Pattern,
    /// A pattern that needs the rest from the caller, such as a system alone.
    Partial,
    /// Items that an ancestor's pattern asks for, beside which the caller may put any others.
    Seed,
}

/// One element or slice in the table on a structure's page.
#[derive(Debug)]
pub(crate) struct Row {
    /// Its id, without the root's name.
    pub id: String,
    pub cardinality: String,
    pub types: String,
    pub must_support: bool,
    /// Each a few words, and a value to show as code.
    pub rules: Vec<(&'static str, String)>,
}

/// The least that a builder needs, and whether the engine accepts the result.
#[derive(Debug)]
pub(crate) struct Example {
    pub sample: Sample,
    pub is_valid: bool,
}

/// A Rust expression.
#[derive(Debug)]
pub(crate) enum Sample {
    /// A part's builder, and its setters with their arguments.
    Builder(TypeId, Vec<(String, Option<Sample>)>),
    /// A variant of an enum of codes.
    Code(TypeId),
    /// The first variant of a choice, around a value.
    Choice(Ty, Box<Sample>),
    Source(&'static str),
}
