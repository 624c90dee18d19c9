//! A mistake in a profile, and the kinds of mistake.

use std::fmt;

use crate::Warning;

/// A mistake in a profile.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Finding {
    /// What kind of mistake it is.
    pub kind: Kind,
    /// The file, the element id and the message.
    pub warning: Warning,
}

/// A kind of mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// A fixed system is unknown, and almost the URL of a known one.
    NearMissSystem,
    /// A fixed code is not in its code system.
    UnknownCode,
    /// A fixed code is not in the element's required value set.
    CodeOutsideBinding,
    /// The discriminators let one item match two slices, or say nothing of a slice.
    AmbiguousSlices,
    /// No instance that has the element can meet its cardinalities.
    ImpossibleCardinality,
    /// The required slices leave no room for an optional one.
    UnusableSlice,
    /// An invariant does not parse, or uses a function that is not supported.
    BadInvariant,
    /// An element contradicts itself or its base.
    ImpossibleDifferential,
    /// A key is in no release's StructureDefinition.
    UnknownKey,
}

impl Kind {
    /// A name that stays the same from release to release.
    pub fn as_str(self) -> &'static str {
        match self {
            Kind::NearMissSystem => "near-miss-system",
            Kind::UnknownCode => "unknown-code",
            Kind::CodeOutsideBinding => "code-outside-binding",
            Kind::AmbiguousSlices => "ambiguous-slices",
            Kind::ImpossibleCardinality => "impossible-cardinality",
            Kind::UnusableSlice => "unusable-slice",
            Kind::BadInvariant => "bad-invariant",
            Kind::ImpossibleDifferential => "impossible-differential",
            Kind::UnknownKey => "unknown-key",
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}]", self.warning, self.kind.as_str())
    }
}

impl From<Finding> for Warning {
    fn from(finding: Finding) -> Self {
        finding.warning
    }
}
