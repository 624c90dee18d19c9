//! The kinds of issue, with their stable names.

use std::fmt;

/// Declares each code once: its variant, its name and its place in FHIR's `issue-type` codes.
macro_rules! issue_codes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $issue_type:literal;)*) => {
        /// The kind of rule that an issue is about. Messages may be reworded; codes stay.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum IssueCode {
            $($(#[$doc])* $variant,)*
        }

        impl IssueCode {
            /// The code's stable name, such as `slice-required`.
            pub const fn as_str(self) -> &'static str {
                match self {
                    $(IssueCode::$variant => $name,)*
                }
            }

            pub(super) const fn issue_type(self) -> &'static str {
                match self {
                    $(IssueCode::$variant => $issue_type,)*
                }
            }
        }
    };
}

issue_codes! {
    /// The input is not well-formed JSON or XML.
    Syntax = "syntax", "structure";
    /// The input is past one of the [`limits`](crate::limits).
    Limit = "limit", "too-costly";
    /// `resourceType` is missing, unknown, or not the type that the profile constrains.
    ResourceType = "resource-type", "structure";
    /// The definition of a resource type or a datatype is not at hand.
    UnknownResource = "unknown-resource", "not-supported";
    /// A profile is not at hand.
    UnknownProfile = "unknown-profile", "not-found";
    /// A key is not an element of its parent.
    UnknownElement = "unknown-element", "structure";
    /// An object has a key twice.
    RepeatedKey = "repeated-key", "structure";
    /// A value is of the wrong JSON kind, or does not line up with its `_field` sibling.
    Shape = "shape", "structure";
    /// An object, an array or a string is empty.
    Empty = "empty", "structure";
    /// A primitive's value is not of its type's format.
    Format = "format", "value";
    /// A value breaks a rule that the specification states in prose for its datatype.
    Datatype = "datatype", "value";
    /// A narrative's XHTML is malformed or has what FHIR forbids.
    Narrative = "narrative", "value";
    /// An element occurs less often than its minimum.
    Required = "required", "required";
    /// An element occurs more often than its maximum, which may be 0.
    TooMany = "too-many", "structure";
    /// A value is of a type that its element does not allow.
    Type = "type", "structure";
    /// A value conforms to none of the profiles of its type.
    TypeProfile = "type-profile", "structure";
    /// A value differs from the fixed one.
    Fixed = "fixed", "value";
    /// A value does not match the pattern.
    Pattern = "pattern", "value";
    /// A value is too short or too long.
    Length = "length", "value";
    /// A value is below `minValue` or above `maxValue`.
    Range = "range", "value";
    /// A value breaks another restriction of its element, such as a regular expression.
    Restriction = "restriction", "value";
    /// A code is not in the value set that its element is bound to.
    Binding = "binding", "code-invalid";
    /// A code is not in its code system, or is not meant for use.
    UnknownCode = "unknown-code", "code-invalid";
    /// A slice has fewer items than its minimum.
    SliceRequired = "slice-required", "required";
    /// A slice has more items than its maximum.
    SliceTooMany = "slice-too-many", "structure";
    /// An item matches no slice.
    SliceUnmatched = "slice-unmatched", "structure";
    /// An item matches more than one slice.
    SliceAmbiguous = "slice-ambiguous", "structure";
    /// An item is out of the order that the slicing asks for.
    SliceOrder = "slice-order", "structure";
    /// An extension's definition is not at hand.
    UnknownExtension = "unknown-extension", "extension";
    /// An extension's URL is malformed, or it is misused as a modifier or as none.
    Extension = "extension", "extension";
    /// An extension is used where its definition does not allow it.
    ExtensionContext = "extension-context", "extension";
    /// A reference is malformed, or does not resolve where it must.
    Reference = "reference", "structure";
    /// A reference points at a resource of the wrong type or profile.
    ReferenceTarget = "reference-target", "structure";
    /// Two elements or contained resources have the same id.
    DuplicateId = "duplicate-id", "duplicate";
    /// A resource breaks a rule that the specification states in prose, such as those of a Bundle.
    Resource = "resource", "business-rule";
    /// A FHIRPath invariant does not hold.
    Invariant = "invariant", "invariant";
    /// A profile has a mistake that validation could work around.
    FaultyProfile = "faulty-profile", "processing";
    /// A Coding's display is not one of its code's.
    Display = "display", "code-invalid";
    /// In XML, an element comes after one that it must precede.
    ElementOrder = "element-order", "structure";
}

impl fmt::Display for IssueCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
