//! A getter for each element and slice, typed by its cardinality.

use proc_macro2::TokenStream;
use quote::quote;

use super::accessors::section_of;
use super::scope::{Scope, identifier};
use super::{docs, enums};
use crate::model::{Field, Member};

pub(super) fn getters(scope: &Scope, field: &Field) -> TokenStream {
    field
        .members
        .iter()
        .filter(|member| section_of(field, member).is_none())
        .filter_map(|member| getter(scope, field, member))
        .collect()
}

fn getter(scope: &Scope, field: &Field, member: &Member) -> Option<TokenStream> {
    let (name, rules) = (identifier(member.methods.get.as_ref()?), &member.rules);
    let stored = identifier(&field.ident);
    let stored = quote!(self.0.#stored);
    let value = scope.model.extension_value(member);
    let ty = scope.ty(value.unwrap_or(member).rules.ty);
    let unwrap = value
        .and_then(|value| value.methods.get.as_deref())
        .map(|getter| {
            let (extension, getter) = (scope.ty(rules.ty), identifier(getter));
            quote!(.map(#extension::#getter))
        });

    let pattern = enums::wrapped(scope, rules, quote!(value));
    let pick = quote!(rt::pick!(value in #pattern));
    let found = match (
        rules.route.is_empty(),
        enums::is_refutable(scope, rules),
        rules.repeats(),
    ) {
        (true, _, true) => quote!(&#stored),
        (true, _, false) if field.is_list => quote!(#stored.first()),
        (true, _, false) => quote!(#stored.as_ref()),
        (false, true, true) => quote!(#stored.iter().filter_map(#pick) #unwrap),
        (false, true, false) => quote!(#stored.iter().find_map(#pick) #unwrap),
        (false, false, true) => quote!(#stored.iter().map(|#pattern| value) #unwrap),
        (false, false, false) => quote!(#stored.first().map(|#pattern| value) #unwrap),
    };
    let (output, body) = match (rules.repeats(), rules.is_guaranteed) {
        (true, _) if rules.route.is_empty() => (quote!(&[#ty]), found),
        (true, _) => (quote!(impl Iterator<Item = &#ty>), found),
        (false, true) => (quote!(&#ty), quote!(rt::required(#found))),
        (false, false) => (quote!(Option<&#ty>), found),
    };
    let is_undecided = rules.min > 0 && !rules.is_guaranteed && !rules.repeats();
    let caveat = "It is `None` when validation cannot tell which item is in the slice.";
    let docs = docs::paragraphs([
        docs::headline(member),
        if is_undecided { caveat } else { "" }.into(),
    ]);
    Some(quote! {
        #docs
        #[inline]
        pub fn #name(&self) -> #output {
            #body
        }
    })
}
