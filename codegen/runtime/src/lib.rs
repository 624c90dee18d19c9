//! JSON, FHIRPath and the validation engine behind the code that profilegen generates.
//!
//! Depend on `fhir-profilegen-types`, which re-exports all of this crate's API.

mod release;
mod report;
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

pub mod limits;

pub use release::Release;
#[doc(hidden)]
pub use report::quote::Escaped;
pub use report::{Issue, IssueCode, Report, Severity};
pub use typed::{AnyExtension, Profile, ProfileSlice, Set, Unset};
pub use values::{
    AnyResource, AnyTarget, Base64Binary, CodeEnum, Coded, Date, DateTime, Decimal, Instant,
    InvalidValue, NamedReferenceTo, Primitive, ReferenceTo, RefersTo, Text, Time, Uri,
};

/// What generated code calls. Code that any release generated must keep compiling against it.
#[doc(hidden)]
pub mod __private {
    pub use std::marker::PhantomData;

    pub use serde_core as serde;

    pub use crate::typed::{
        Document, Draft, Fields, Item, Object, Preset, Read, Rules, Validated, Write, Writer,
        debug, deserialize, extend, insert, merge_pattern, replace, required, same_json, serialize,
    };
    pub use crate::values::{Codings, Concept, parse_code};
    pub use crate::{
        __allow_targets as allow_targets, __impl_codes as impl_codes, __impl_part as impl_part,
        __impl_profile_slice as impl_profile_slice, __impl_resource as impl_resource, tables,
    };
}
