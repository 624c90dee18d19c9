//! FHIR's core datatypes, and all else that code from profilegen needs.
//!
//! Generated code depends on this crate alone, so a `Coding` from one generated crate fits another.
//! Each release has a module and a feature of its name; all three are on by default.

#[cfg(any(feature = "stu3", feature = "r4", feature = "r5"))]
mod shortcuts;

#[doc(hidden)]
pub use fhir_profilegen_runtime::__private;
// For `fhir-audit-events`, which pins this crate's version. It is no part of the API.
#[doc(hidden)]
pub use fhir_profilegen_runtime::json as __json;
pub use fhir_profilegen_runtime::{
    AnyExtension, AnyResource, AnyTarget, Base64Binary, CodeEnum, Coded, Date, DateTime, Decimal,
    Instant, InvalidValue, Issue, IssueCode, Maybe, NamedReferenceTo, Primitive, Profile,
    ProfileSlice, ReferenceTo, RefersTo, Release, Report, Set, Severity, Text, Time, Unset, Uri,
    limits,
};
#[cfg(feature = "xml")]
pub use fhir_profilegen_runtime::{json_to_xml, xml_to_json};

/// The datatypes of FHIR STU3.
#[cfg(feature = "stu3")]
pub mod stu3 {
    include!("../src/stu3/mod.rs");
    crate::shortcuts::shortcuts!(Stu3);
}

/// The datatypes of FHIR R4.
#[cfg(feature = "r4")]
pub mod r4 {
    include!("../src/r4/mod.rs");
    crate::shortcuts::shortcuts!(R4);
}

/// The datatypes of FHIR R5.
#[cfg(feature = "r5")]
pub mod r5 {
    include!("../src/r5/mod.rs");
    crate::shortcuts::shortcuts!(R5);
}

/// Includes the code that `fhir_profilegen::Config::generate` wrote from a build script.
///
/// Give it the name from `Config::module`, if you set one. Call it once in a module.
///
/// ```ignore
/// mod fhir {
///     fhir_profilegen_types::include_profiles!();
/// }
/// ```
#[macro_export]
macro_rules! include_profiles {
    () => {
        $crate::include_profiles!("profiles");
    };
    ($module:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $module, "/mod.rs"));
    };
}
