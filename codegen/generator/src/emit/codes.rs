//! The enum of a value set.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs;
use super::scope::{Scope, identifier};
use crate::model::{Code, TypeId};

pub(super) fn codes(scope: &Scope, id: TypeId, codes: &[Code]) -> TokenStream {
    let (def, name) = (&scope.model[id], scope.name(id));
    let docs = docs::paragraphs([format!(
        "The value set {}. {}",
        docs::code(&def.origin),
        docs::sentence(&def.summary)
    )]);
    let variants = codes.iter().map(|code| {
        let docs = docs::lines([format!(
            "{}: {}",
            docs::code(&code.code),
            docs::prose(&code.display)
        )]);
        let variant = identifier(&code.name);
        quote!(#docs #variant)
    });
    let mut systems: Vec<&str> = Vec::new();
    let rows: Vec<TokenStream> = (codes.iter())
        .map(
            |Code {
                 name: variant,
                 system,
                 code,
                 display,
             }| {
                let index = systems
                    .iter()
                    .position(|known| known == system)
                    .unwrap_or_else(|| {
                        systems.push(system);
                        systems.len() - 1
                    });
                let (variant, index) = (
                    identifier(variant),
                    proc_macro2::Literal::usize_unsuffixed(index),
                );
                quote!((Self::#variant, Self::SYSTEM_URLS[#index], #code, #display))
            },
        )
        .collect();
    quote! {
        #docs
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum #name {
            #(#variants,)*
        }

        impl #name {
            const SYSTEM_URLS: &[&str] = &[#(#systems),*];
            const CONCEPT_TABLE: &[rt::Concept<Self>] = &[#(#rows),*];
        }

        rt::impl_codes!(#name);
    }
}
