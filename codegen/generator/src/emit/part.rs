//! A part: its struct, the private struct of its fields, and how those are read and written.

use proc_macro2::TokenStream;
use quote::quote;

use super::bounds::Bounds;
use super::scope::{Scope, identifier};
use super::surroundings::Surroundings;
use super::typestate::Builder;
use super::{conversions, docs, getters, manual, profile};
use crate::model::{Field, Key, Part, Placement, TypeId};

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
            let mut impls = profile::implementation(scope, source);
            impls.extend(conversions::ancestors(scope, source));
            (quote!(rt::Validated<#fields_name>), impls)
        }
        _ => (quote!(rt::Object<#fields_name>), TokenStream::new()),
    };
    let getters = part
        .fields
        .iter()
        .map(|field| getters::getters(scope, field));
    let (entries, shared_impls) = (builder.entries(), builder.shared_impls());
    let builder = builder.items(bounds);
    let fields = fields(scope, id, part, rules.is_some());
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
        #fields
        #shared_impls
        #serde
        #reference
    }
}

fn fields(scope: &Scope, id: TypeId, part: &Part, is_resource: bool) -> TokenStream {
    let name = scope.fields(id);
    let declarations = part.fields.iter().map(|field| {
        let (name, ty) = (identifier(&field.ident), scope.ty(field.ty));
        match field.is_list {
            true => quote!(#name: Vec<#ty>),
            false => quote!(#name: Option<#ty>),
        }
    });
    // A choice is known by the start of its key, so exact keys go first, then longer starts.
    let mut by_key: Vec<&Field> = part.fields.iter().collect();
    by_key.sort_by_key(|it| (it.key == Key::Choice).then_some(std::cmp::Reverse(it.element.len())));
    let mut arms: Vec<TokenStream> = by_key.into_iter().map(read_arm).collect();
    arms.extend(is_resource.then(|| quote!("resourceType" => {})));
    let read = match arms.is_empty() {
        true => quote!(item.lose();),
        false => quote!(match item.key() { #(#arms)* _ => item.lose() }),
    };
    let writes = part.fields.iter().map(write);
    let out = identifier(if part.fields.is_empty() {
        "_out"
    } else {
        "out"
    });
    let promises: Vec<_> = part
        .fields
        .iter()
        .flat_map(|it| getters::promises(scope, it))
        .collect();
    let is_whole = (!promises.is_empty()).then(|| {
        quote! {
            #[inline]
            fn is_whole(&self) -> bool {
                #(#promises)&&*
            }
        }
    });
    quote! {
        #[derive(Clone, Default)]
        struct #name {
            #(#declarations,)*
        }

        impl rt::Fields for #name {
            #[inline]
            fn read(&mut self, item: &rt::Item) {
                #read
            }

            #[inline]
            fn write(&self, #out: &mut rt::Writer) {
                #(#writes;)*
            }

            #is_whole
        }
    }
}

fn read_arm(field: &Field) -> TokenStream {
    let (name, element) = (identifier(&field.ident), field.element);
    match (&field.key, field.is_list) {
        (Key::Choice, _) => quote!(key if key.starts_with(#element) => item.one(&mut self.#name),),
        (Key::Exact(key), true) => quote!(#key => item.many(&mut self.#name),),
        (Key::Exact(key), false) => quote!(#key => item.one(&mut self.#name),),
    }
}

fn write(field: &Field) -> TokenStream {
    let name = identifier(&field.ident);
    match (&field.key, field.is_list, field.is_array) {
        (Key::Choice, ..) => quote!(out.choice(self.#name.as_ref())),
        (Key::Exact(key), true, true) => quote!(out.many(#key, &self.#name)),
        (Key::Exact(key), true, false) => quote!(out.sole(#key, &self.#name)),
        (Key::Exact(key), false, true) => quote!(out.many(#key, self.#name.as_slice())),
        (Key::Exact(key), false, false) => quote!(out.one(#key, self.#name.as_ref())),
    }
}
