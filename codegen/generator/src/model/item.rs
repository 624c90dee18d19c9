//! An element or a slice, narrowed to one of its types.

use fhir_profilegen_runtime::tables::{Element, Type};

#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub element: &'static Element,
    pub of_type: &'static Type,
    /// The name of the slice that it is.
    pub slice: Option<&'a str>,
}
