//! The traits that make a builder's compile errors speak FHIR.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::one_line;
use super::scope::{Scope, identifier, path};
use crate::model::ident::{self, Namespace};
use crate::model::{Member, Placement, cardinality};

#[derive(Default)]
pub(super) struct Bounds {
    names: Namespace,
    items: TokenStream,
    has_states: bool,
    /// The bounds on targets so far, by their part and their setter.
    targets: HashMap<(String, String), TokenStream>,
}

impl Bounds {
    /// The bound on the state of a required member. `setter` is the one to suggest.
    pub fn required(&mut self, part: &str, member: &Member, setter: &str) -> TokenStream {
        let name = self
            .names
            .take(&[format!("{part}Has{}", ident::words(&member.rules.name))]);
        let (name, id) = (identifier(&name), diagnostic(&member.docs.id));
        let count = cardinality(member.rules.min.max(1), member.rules.max);
        let message = format!("`{id}` is required ({count})");
        let label = format!("this `{part}` is not finished");
        let note = format!("call `.{}(..)` on its builder", ident::escaped(setter));
        self.has_states = true;
        self.items.extend(quote! {
            #[diagnostic::on_unimplemented(message = #message, label = #label, note = #note)]
            pub trait #name {}
            impl #name for Set {}
        });
        quote!(bounds::#name)
    }

    /// The bound on what a reference points at.
    pub fn targets(&mut self, part: &str, member: &Member, targets: &[&str]) -> TokenStream {
        let key = (
            part.to_owned(),
            member.methods.set.clone().unwrap_or_default(),
        );
        if let Some(bound) = self.targets.get(&key) {
            return bound.clone();
        }
        let name = self
            .names
            .take(&[format!("{part}{}Target", ident::words(&member.rules.name))]);
        let (name, id) = (identifier(&name), diagnostic(&member.docs.id));
        let message = format!("`{id}` cannot refer to `{{Self}}`");
        let label = format!("expected Reference({})", diagnostic(&targets.join(" | ")));
        let targets = targets.iter().map(|target| identifier(target));
        self.targets.insert(key, quote!(bounds::#name));
        self.items.extend(quote! {
            #[diagnostic::on_unimplemented(message = #message, label = #label)]
            pub trait #name {}
            super::rt::allow_targets!(#name, #(#targets),*);
        });
        quote!(bounds::#name)
    }

    pub fn into_module(self, scope: &Scope) -> Option<TokenStream> {
        let (types, release) = (path(scope.types_crate()), path(&scope.release_path()));
        let set = self.has_states.then(|| quote!(use #types::Set;));
        let target = (!self.targets.is_empty()).then(|| quote!(use #release::target;));
        let items = self.items;
        // A crate that moves its types into a base type's module can keep their bounds' paths.
        let is_core = scope.module.source.as_ref().is_some_and(|it| it.is_core);
        let visibility = (is_core && scope.module.placement == Placement::Chosen)
            .then(|| quote!(#[doc(hidden)] pub(crate)));
        (!items.is_empty()).then(|| quote!(#visibility mod bounds { #set #target #items }))
    }
}

/// Text for a diagnostic's format string.
fn diagnostic(text: &str) -> String {
    one_line(text).replace('{', "{{").replace('}', "}}")
}
