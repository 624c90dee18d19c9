//! JSON, FHIRPath and the validation engine behind the code that profilegen generates.
//!
//! Depend on `fhir-profilegen-types`, which re-exports all of this crate's API.

mod release;
mod report;
mod serialize;
mod sort;
mod typed;
mod values;

// Public only for generated code and the toolkit's own crates.
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod fhirpath;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod tables;
#[cfg(feature = "xml")]
#[doc(hidden)]
pub mod xml;

pub mod limits;

pub use release::Release;
#[doc(hidden)]
pub use report::quote::Escaped;
pub use report::{Issue, IssueCode, Report, Severity};
pub use typed::{AnyExtension, Maybe, Profile, ProfileSlice, Set, Unset};
pub use values::{
    AnyResource, AnyTarget, Base64Binary, CodeEnum, Coded, Date, DateTime, Decimal, Instant,
    InvalidValue, NamedReferenceTo, Primitive, ReferenceTo, RefersTo, Text, Time, Uri,
};
#[cfg(feature = "xml")]
pub use xml::{json_to_xml, xml_to_json};

/// What generated code calls. Code that any release generated must keep compiling against it.
#[doc(hidden)]
pub mod __private {
    pub use std::marker::PhantomData;

    pub use serde_core as serde;

    pub use crate::report::quote::Escaped;
    pub use crate::typed::{
        Absent, CodeConstants, Convertible, Document, Draft, Field, Fields, Item, Object, Part,
        Preset, Read, Rules, Validated, Way, Write, Writer, constrain, convert_part, debug,
        deserialize, deserialize_datatype, extend, hash_json, insert, merge_pattern, narrow, push,
        replace, replace_variant, required, same_json, serialize, serialize_datatype, set,
        transcribe, widen,
    };
    pub use crate::values::{
        Codings, Concept, ResourceType, deserialize_code, parse_code, serialize_code,
    };
    pub use crate::{
        __accessors as accessors, __allow_targets as allow_targets, __codes as codes,
        __fields as fields, __impl_ancestor as impl_ancestor, __impl_choice as impl_choice,
        __impl_codes as impl_codes, __impl_datatype as impl_datatype, __impl_part as impl_part,
        __impl_profile as impl_profile, __impl_profile_slice as impl_profile_slice,
        __impl_reference as impl_reference, __impl_resource as impl_resource,
        __impl_resource_type as impl_resource_type, __impl_slices as impl_slices,
        __impl_twin_builder as impl_twin_builder, __impl_twin_codes as impl_twin_codes,
        __impl_twins as impl_twins, __pick as pick, tables,
    };
}
