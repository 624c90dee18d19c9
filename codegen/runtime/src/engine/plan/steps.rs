//! What plans consist of. Each part is made when an instance first reaches it, so that no more of the
//! tables is loaded than the walk would load.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use super::invariants::Invariants;
use super::keys::KeyTable;
use super::known_codes::KnownCodes;
use super::remembered::Remembered;
use crate::tables::{Element, Literal, Primitive, Slicing, Structure, Type};

/// The most slices that a plan has. The walk takes an element with more.
pub(super) const SLICES: usize = 32;

/// For an object whose members are the children of one element.
pub(crate) struct ObjectPlan {
    /// What has no plan is left out, and so to the walk.
    pub(super) members: KeyTable<MemberPlan>,
    /// A bit for each child that must be there, by its position.
    pub(super) required: u64,
    pub(super) invariants: Option<Box<Invariants>>,
}

/// For one key of an object.
pub(crate) struct MemberPlan {
    /// The element's bit among its siblings.
    pub bit: u64,
    pub(super) is_array: bool,
    /// For an item that is in no slice.
    pub value: ValuePlan,
    pub(super) slicing: Option<Box<SlicingPlan>>,
}

pub(super) struct SlicingPlan {
    pub table: &'static Slicing,
    /// `None` for a slice that does not allow the member's type, or that has reslices.
    pub slices: Vec<Option<ValuePlan>>,
    /// The children of an item that tell its slice, if they do so by their own JSON alone.
    pub telling: Telling,
    /// The place of an item, by the constants that it has there.
    pub places: Remembered,
}

pub(super) enum Telling {
    Children(Vec<&'static str>),
    WholeItem,
    /// Its position tells too, or something outside it.
    More,
}

/// For one value of an element.
pub(crate) struct ValuePlan {
    pub element: &'static Element,
    pub of_type: &'static Type,
    pub(super) is_slice: bool,
    pub(super) form: OnceLock<Form>,
}

/// What a sound value looks like.
pub(super) enum Form {
    /// It has a rule that only the walk checks.
    Unplanned,
    /// A primitive with no rules but those of its type.
    Bare(Primitive),
    /// This string, which is proved to meet every rule.
    Exactly(&'static str),
    /// A primitive with a fixed value, a pattern or a binding.
    Ruled(Primitive),
    Complex(Box<ComplexPlan>),
}

pub(super) struct ComplexPlan {
    pub core: &'static Structure,
    pub datatype: Datatype,
    /// The profile that the element's type names.
    pub profile: Option<&'static Structure>,
    pub content: &'static ObjectPlan,
    /// Those that apply besides the invariants of `content`.
    pub invariants: Option<Box<Invariants>>,
    pub has_value_rules: bool,
    pub coding: Option<CodingPlan>,
    /// The constants that are proved sound, and the one catalog that they were proved with.
    pub constants: OnceLock<(NonZeroUsize, Box<Remembered>)>,
}

/// The types that the specification gives rules in prose.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Datatype {
    Attachment,
    Coding,
    Extension,
    Identifier,
    Quantity,
    Reference,
    Other,
}

/// For a Coding or a CodeableConcept whose rules are all about its code.
pub(super) struct CodingPlan {
    pub is_concept: bool,
    /// The Coding in its pattern or fixed value.
    pub pattern: Option<&'static Literal>,
    pub is_fixed: bool,
    pub known: Vec<KnownCodes>,
}
