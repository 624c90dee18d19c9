//! The file of one module: its imports, its types, and the bounds of its builders.

use proc_macro2::TokenStream;
use quote::quote;

use super::bounds::Bounds;
use super::scope::Scope;
use super::source::{self, File};
use super::surroundings::Surroundings;
use super::{codes, conversions, enums, imports, part, profile};
use crate::Error;
use crate::model::{Kind, Model, ModuleId};

pub(super) fn file(
    model: &Model,
    id: ModuleId,
    surroundings: &Surroundings,
) -> Result<File, Error> {
    let scope = Scope::new(model, id, surroundings.reused);
    let mut bounds = Bounds::default();
    let mut items = TokenStream::new();
    for &id in &scope.module.emitted {
        items.extend(match &model[id].kind {
            Kind::Part(def) => part::part(&scope, id, def, &mut bounds, surroundings),
            Kind::Slices(slices) => enums::slices(&scope, id, slices),
            Kind::Choice(variants) => enums::choice(&scope, id, variants),
            Kind::Codes(list) => codes::codes(&scope, id, list),
        });
        items.extend(conversions::twins(&scope, id));
    }
    let rules = surroundings.rules.as_ref();
    items.extend(rules.map(|rules| profile::rules_and_slices(&scope, rules)));
    let bounds = bounds.into_module(&scope);
    let imports = imports::imports(&scope, surroundings.layout);
    let tokens = quote!(#imports #items #bounds);
    source::file_with(&scope.module.name, tokens, &scope.listings.borrow())
}
