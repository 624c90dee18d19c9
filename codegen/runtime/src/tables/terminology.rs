//! Bindings, value sets and code systems as tables.

use super::Link;

/// A value set that an element's codes come from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Binding {
    pub strength: Strength,
    pub value_set: Link<ValueSet>,
}

/// How firmly a binding holds. Example bindings state no rule, so tables leave them out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strength {
    Required,
    Extensible,
    Preferred,
}

impl Binding {
    pub const fn new(strength: Strength, value_set: Link<ValueSet>) -> Self {
        Binding {
            strength,
            value_set,
        }
    }
}

/// The codes of a value set, as far as they can be listed.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ValueSet {
    pub url: &'static str,
}

/// The codes of a code system whose content is complete.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CodeSystem {
    pub url: &'static str,
}
