//! A part: its struct, and all that comes with it.

use proc_macro2::TokenStream;
use quote::quote;

use super::bounds::Bounds;
use super::scope::Scope;
use super::surroundings::Surroundings;
use super::typestate::Builder;
use super::{accessors, conversions, docs, fields, getters, manual, profile};
use crate::model::{Part, Placement, TypeId};

pub(super) fn part(
    scope: &Scope,
    id: TypeId,
    part: &Part,
    bounds: &mut Bounds,
    surroundings: &Surroundings,
) -> TokenStream {
    let def = &scope.model[id];
    let source = scope
        .module
        .source
        .as_ref()
        .filter(|source| source.root == id);
    let rules = surroundings.rules.as_ref().filter(|_| source.is_some());
    let docs = match source {
        Some(source) => manual::page(scope, source, surroundings.layout),
        None => docs::paragraphs([format!(
            "{}. {}",
            docs::code(&def.origin),
            docs::sentence(&def.summary)
        )]),
    };
    let (name, fields_name) = (scope.name(id), scope.fields(id));
    let builder = Builder::new(scope, id, part, rules.is_some());
    let (storage, impls) = match (source, rules) {
        (Some(source), Some(_)) => {
            let mut impls = profile::implementation(&builder, source);
            impls.extend(conversions::ancestors(scope, source));
            (quote!(rt::Validated<#fields_name>), impls)
        }
        _ => (quote!(rt::Part<#fields_name>), TokenStream::new()),
    };
    let getters = part
        .fields
        .iter()
        .map(|field| getters::getters(scope, field));
    let (entries, shared_impls) = (builder.entries(), builder.shared_impls());
    let accessors = accessors::accessors(&builder, bounds);
    let builder = builder.items(bounds);
    let fields = fields::fields(scope, id, part, rules.is_some());
    let reference = conversions::reference(scope, id, part, bounds);
    let is_datatype =
        rules.is_none() && (source.is_some() || scope.module.placement == Placement::Datatypes);
    let serde = is_datatype.then(|| quote!(rt::impl_datatype!(#name);));
    quote! {
        #docs
        #[derive(Clone)]
        pub struct #name(#storage);

        impl #name {
            #entries
            #(#getters)*
        }

        #impls
        #builder
        #accessors
        #fields
        #shared_impls
        #serde
        #reference
    }
}
