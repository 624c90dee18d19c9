//! What a module needs from the rest of the output.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::TokenStream;

use super::Layout;
use crate::model::ModuleId;

pub(super) struct Surroundings<'a> {
    pub layout: &'a Layout,
    /// The expression for the `Rules` of a resource's profile, if the module needs them.
    pub rules: Option<TokenStream>,
    /// Gains the modules of other outputs that it takes types from.
    pub reused: &'a RefCell<BTreeSet<ModuleId>>,
}
