//! Value sets as enums, and the codings that are bound to one.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use super::{InvalidValue, Primitive, Scalar, Source, Text};
use crate::json::{Node, Recorder};

/// One row of an enum's table: the variant, its system, its code and its display.
pub type Concept<E> = (E, &'static str, &'static str, &'static str);

/// A generated enum of the codes of a value set.
///
/// Each also has `system()`, `code()` and `display()`, and parses from its code.
pub trait CodeEnum: Copy + 'static {
    #[doc(hidden)]
    const CONCEPTS: &'static [Concept<Self>];

    #[doc(hidden)]
    fn concept(self) -> &'static Concept<Self>;

    /// Every code, in the value set's order.
    fn all() -> impl Iterator<Item = Self> {
        Self::CONCEPTS.iter().map(|concept| concept.0)
    }

    /// The variant with this system and code.
    fn from_coding(system: &str, code: &str) -> Option<Self> {
        let mut concepts = Self::CONCEPTS.iter();
        let found = concepts.find(|concept| concept.2 == code && concept.1 == system);
        found.map(|concept| concept.0)
    }
}

/// The first variant with this code.
pub fn parse_code<E: CodeEnum>(name: &'static str, code: &str) -> Result<E, InvalidValue> {
    let found = E::CONCEPTS.iter().find(|concept| concept.2 == code);
    found.map(|concept| concept.0).ok_or(outside(name))
}

fn outside(expected: &'static str) -> InvalidValue {
    InvalidValue::new(expected, "the value set has no such code")
}

impl<E: CodeEnum> Scalar for E {
    // Not inlined, so that a program has one copy of the enum's table.
    #[inline(never)]
    fn read(node: Node, _: Source) -> Option<Self> {
        parse_code("code", node.as_str()?).ok()
    }

    #[inline(never)]
    fn write(&self, out: &mut Recorder) {
        out.string(self.concept().2);
    }
}

/// Lets a `code` with an extensible binding take one of the listed codes.
impl<E: CodeEnum> From<E> for Primitive<Text> {
    fn from(code: E) -> Self {
        Text::from_static(code.concept().2).into()
    }
}

/// A `Coding` or a `CodeableConcept`.
pub trait Codings {
    /// One that has nothing but this code.
    fn from_code(system: &'static str, code: &'static str) -> Self;
    /// The system and the code of each coding.
    fn codes(&self) -> impl Iterator<Item = (&str, &str)>;
}

/// A `Coding` or a `CodeableConcept` that has a code from the enum `E`.
///
/// Setters take the enum's variants. It dereferences to the whole value, with any display, text and
/// further codings.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Coded<E, C> {
    whole: C,
    codes: PhantomData<E>,
}

impl<E: CodeEnum, C: Codings> Coded<E, C> {
    /// Takes a value that has more than the code.
    ///
    /// # Errors
    ///
    /// When none of its codings is in `E`.
    pub fn new(whole: impl Into<C>) -> Result<Self, InvalidValue> {
        let coded = Coded::unchecked(whole.into());
        coded.get().map(|_| coded).ok_or(outside("coding"))
    }

    /// The first code that is in `E`. `None` when extensions stand in for it.
    pub fn get(&self) -> Option<E> {
        let mut codes = self.whole.codes();
        codes.find_map(|(system, code)| E::from_coding(system, code))
    }
}

impl<E, C> Coded<E, C> {
    pub(crate) fn unchecked(whole: C) -> Self {
        let codes = PhantomData;
        Coded { whole, codes }
    }
}

impl<E: CodeEnum, C: Codings> From<E> for Coded<E, C> {
    fn from(code: E) -> Self {
        let &(_, system, code, _) = code.concept();
        Coded::unchecked(C::from_code(system, code))
    }
}

impl<E, C> Deref for Coded<E, C> {
    type Target = C;

    fn deref(&self) -> &C {
        &self.whole
    }
}

/// Whether any of its codings is this code.
impl<E: CodeEnum, C: Codings> PartialEq<E> for Coded<E, C> {
    fn eq(&self, other: &E) -> bool {
        let &(_, system, code, _) = other.concept();
        self.whole.codes().any(|coding| coding == (system, code))
    }
}

impl<E, C: fmt::Debug> fmt::Debug for Coded<E, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.whole.fmt(f)
    }
}
