//! Slices, with their discriminators already resolved against each slice's rules.

use super::{Element, Link, Literal, Structure, ValueSet};

/// How the items of an element are told apart.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slicing {
    pub rules: SlicingRules,
    pub is_ordered: bool,
    pub slices: &'static [Slice],
}

/// Whether an item may match no slice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SlicingRules {
    Open,
    OpenAtEnd,
    Closed,
}

/// One slice. Its reslices are the `slicing` of its `element`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slice {
    /// The whole `sliceName`: `otherId/npi` for a reslice.
    pub name: &'static str,
    pub element: &'static Element,
    /// An item is in the slice when all of these hold. A discriminator that the slice does not
    /// constrain has no entry.
    pub discriminators: &'static [Discriminator],
    /// The [`string_bit`] of a string that every item of the slice has inside it, or 0.
    pub(crate) required_string: u64,
}

/// What a slice asks of the values at one path below an item.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Discriminator {
    /// Empty for `$this`.
    pub path: &'static [Step],
    pub test: Test,
}

/// One step of a discriminator's path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// A child, by its name without `[x]`.
    Child(&'static str),
    Extension(&'static str),
    OfType(&'static str),
    Resolve,
}

/// What at least one value at the path must satisfy; `Exists(false)` asks that there be none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    Fixed(&'static Literal),
    Pattern(&'static Literal),
    Binding(Link<ValueSet>),
    Exists(bool),
    /// Of one of these types.
    Type(&'static [&'static str]),
    /// Conforms to one of these profiles.
    Profile(&'static [Link<Structure>]),
    /// The item's index is in `start..end`.
    Position {
        start: u32,
        end: u32,
    },
    /// The item meets every rule of the slice: for slicing without discriminators.
    Conforms,
    /// The item is in no other slice: for the slice `@default`, which comes last.
    Default,
    /// It cannot be told, and why. The slicing is reported as not checked.
    Unknown(&'static str),
}

impl Slicing {
    pub const fn new(rules: SlicingRules, slices: &'static [Slice]) -> Self {
        Slicing {
            rules,
            is_ordered: false,
            slices,
        }
    }
}

setters!(Slicing { is_ordered: bool });

impl Slice {
    pub const fn new(
        name: &'static str,
        element: &'static Element,
        discriminators: &'static [Discriminator],
    ) -> Self {
        Slice {
            name,
            element,
            discriminators,
            required_string: match discriminators {
                [first, ..] => first.required_string(),
                [] => 0,
            },
        }
    }
}

/// Hashes a string to one of 64 bits, the same for upper and lower case.
#[inline]
pub(crate) const fn string_bit(text: &[u8]) -> u64 {
    let last = match *text {
        [.., last] => last | 0x20,
        [] => 0,
    };
    1 << ((text.len() * 7 + last as usize) % 64)
}

impl Discriminator {
    pub const fn new(path: &'static [Step], test: Test) -> Self {
        Discriminator { path, test }
    }

    /// The [`string_bit`] of the first string that it asks for. It is 0 for a URL, because an item
    /// with a typo in the URL must still be tried against the slice to get its warning.
    const fn required_string(&self) -> u64 {
        let (Test::Fixed(mut literal) | Test::Pattern(mut literal)) = self.test else {
            return 0;
        };
        let mut path = self.path;
        while let [step, rest @ ..] = path {
            if matches!(step, Step::Resolve) {
                return 0;
            }
            path = rest;
        }
        while let Literal::Array([first, ..]) | Literal::Object([(_, first), ..]) = *literal {
            literal = first;
        }
        match literal {
            Literal::String(text) if !matches!(text.as_bytes(), [b'h', b't', b't', b'p', ..]) => {
                string_bit(text.as_bytes())
            }
            _ => 0,
        }
    }
}
