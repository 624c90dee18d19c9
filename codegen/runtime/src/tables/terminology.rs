//! Bindings, value sets and code systems as tables.

use std::fmt::Debug;

use super::{CodeStatus, Codes, Link};
use crate::json::same;

/// A value set that an element's codes come from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Binding {
    pub strength: Strength,
    pub value_set: Link<ValueSet>,
    /// Whether it only limits the codes that are given, as the maximum of a preferred binding does.
    pub allows_no_code: bool,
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
            allows_no_code: false,
        }
    }
}

setters!(Binding {
    allows_no_code: bool
});

/// The codes of a value set, as far as they can be listed.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ValueSet {
    pub url: &'static str,
    /// Empty when it has none.
    pub version: &'static str,
    pub includes: &'static [Include],
    /// The URL and version of each code system of which it asks for one version.
    pub pins: &'static [(&'static str, &'static str)],
    /// The systems among its unknown `includes` whose grammar alone tells what is a member.
    pub open_systems: &'static [OpenSystem],
}

/// A system with no list of codes, such as UCUM, of which a value set has every well-formed one.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OpenSystem {
    pub url: &'static str,
    /// Unless this is empty, it has only the units that measure the same as this one.
    pub converts_to: &'static str,
}

/// Codes that a value set has, or may have, from one system.
#[derive(Clone, Copy, Debug)]
pub enum Include {
    /// These codes are members.
    Listed {
        system: &'static str,
        codes: &'static Codes,
    },
    /// It cannot be told whether these codes are members.
    Unknown {
        /// Any system when empty.
        system: &'static str,
        /// Any code when `None`.
        among: Option<&'static Codes>,
        /// Codes that are known to be excluded.
        except: Option<&'static Codes>,
        /// A clause, such as `the code system http://loinc.org is not at hand`.
        reason: &'static str,
    },
}

/// Whether a code is in a value set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Membership {
    Yes(CodeStatus),
    No,
    /// It cannot be told, and why.
    Unknown(&'static str),
}

/// The codes of a code system.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CodeSystem {
    pub url: &'static str,
    /// Empty when it has none.
    pub version: &'static str,
    pub codes: &'static Codes,
    /// Whether it has further codes, which are not at hand.
    pub is_fragment: bool,
    /// For a supplement, which has no codes of its own: the code system that it adds to.
    pub supplements: &'static str,
    /// Generated code has none, since they are many times the size of the codes.
    pub displays: Option<&'static dyn Displays>,
}

/// What the codes of a system may be displayed as.
pub trait Displays: Debug + Sync {
    /// The code's own display, if it has one and `display` is none of its names.
    fn correction(&self, code: &str, display: &str) -> Option<&'static str>;
}

impl Include {
    pub const fn listed(system: &'static str, codes: &'static Codes) -> Self {
        Include::Listed { system, codes }
    }
}

impl ValueSet {
    pub const fn new(url: &'static str, includes: &'static [Include]) -> Self {
        ValueSet {
            url,
            version: "",
            includes,
            pins: &[],
            open_systems: &[],
        }
    }

    /// Whether it has `code` of `system`, as a Coding or a Quantity gives them.
    pub fn contains(&self, system: &str, code: &str) -> Membership {
        self.membership(Some(system), code)
    }

    /// Whether it has `code` in any of its systems, for a bare `code`, `string` or `uri`.
    pub fn contains_code(&self, code: &str) -> Membership {
        self.membership(None, code)
    }

    fn membership(&self, system: Option<&str>, code: &str) -> Membership {
        let is_asked = |included: &str| {
            system.is_none_or(|system| same(system.as_bytes(), included.as_bytes()))
        };
        let mut verdict = Membership::No;
        for include in self.includes {
            match *include {
                Include::Listed { system, codes } => {
                    if is_asked(system)
                        && let Some(status) = codes.find(code)
                    {
                        return Membership::Yes(status);
                    }
                }
                Include::Unknown {
                    system,
                    among,
                    except,
                    reason,
                } => {
                    if (system.is_empty() || is_asked(system))
                        && among.is_none_or(|codes| codes.find(code).is_some())
                        && except.is_none_or(|codes| codes.find(code).is_none())
                    {
                        verdict = Membership::Unknown(reason);
                    }
                }
            }
        }
        verdict
    }

    /// The system and code of each active member that is listed, for hints.
    pub fn codes(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        let lists = self.includes.iter().filter_map(|include| match *include {
            Include::Listed { system, codes } => Some((system, codes)),
            Include::Unknown { .. } => None,
        });
        lists.flat_map(|(system, codes)| {
            let active = codes.iter().filter(|code| code.1 == CodeStatus::Active);
            active.map(move |(code, _)| (system, code))
        })
    }
}

setters!(ValueSet {
    version: &'static str,
    pins: &'static [(&'static str, &'static str)],
    open_systems: &'static [OpenSystem],
});

impl OpenSystem {
    pub const fn new(url: &'static str) -> Self {
        OpenSystem {
            url,
            converts_to: "",
        }
    }
}

setters!(OpenSystem { converts_to: &'static str });

impl CodeSystem {
    pub const fn new(url: &'static str, codes: &'static Codes) -> Self {
        CodeSystem {
            url,
            version: "",
            codes,
            is_fragment: false,
            supplements: "",
            displays: None,
        }
    }
}

setters!(CodeSystem {
    version: &'static str,
    is_fragment: bool,
    supplements: &'static str,
    displays: Option<&'static dyn Displays>,
});
