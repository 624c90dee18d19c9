//! What only the root of a resource's profile has: `Profile`, and a `build()` that validates.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::builder::any_states;
use super::scope::{Scope, identifier, path};
use crate::model::{Key, ModuleSource, Part, Ty};

/// `Profile` for the root, and `ProfileSlice` for each slice at the root that this profile defines.
pub(super) fn impls(
    scope: &Scope,
    source: &ModuleSource,
    root: &Part,
    rules: &TokenStream,
) -> TokenStream {
    let (name, url) = (scope.name(source.root), source.structure.url);
    let (profile, report, resource) = (
        scope.value("Profile"),
        scope.value("Report"),
        resource(scope),
    );
    let mut slices = BTreeMap::new();
    for field in root.fields.iter().filter(|field| field.is_array) {
        for member in &field.members[1..] {
            if let (Key::Exact(key), Ty::Named(id)) = (&field.key, member.rules.ty)
                && scope.module.emitted.contains(&id)
                && let Some(part) = scope.model[id].part().filter(|part| part.slice.is_some())
            {
                slices.insert(id, (key, part));
            }
        }
    }
    let slices = slices.into_iter().map(|(id, (key, part))| {
        let (slice, builder, states) = (scope.name(id), scope.builder(id), any_states(part));
        quote!(rt::impl_profile_slice!(#name, #key, #slice, #builder #(, #states)*);)
    });
    quote! {
        impl #profile for #name {
            const URL: &'static str = #url;
            const RULES: rt::Rules = #rules;
            type Resource = #resource;

            #[inline]
            fn document(&self) -> &rt::Document {
                self.0.document()
            }

            #[inline]
            fn from_json(json: &[u8]) -> Result<Self, #report> {
                rt::Validated::from_json(json, Self::RULES).map(Self)
            }
        }

        #(#slices)*
    }
}

/// The marker of the profile's resource type. A type that core lacks has none of its own.
fn resource(scope: &Scope) -> TokenStream {
    let type_name = scope
        .module
        .source
        .as_ref()
        .map_or("", |it| it.structure.type_name);
    let (release, types) = (path(&scope.release_path()), path(scope.types_crate()));
    match scope
        .model
        .resource_types
        .iter()
        .find(|name| *name == type_name)
    {
        Some(name) => {
            let name = identifier(name);
            quote!(#release::target::#name)
        }
        None => quote!(#types::AnyTarget),
    }
}

/// The methods that only a resource's builder has.
pub(super) fn build(scope: &Scope, name: &Ident, finished: &Option<TokenStream>) -> TokenStream {
    let (profile, slice) = (scope.value("Profile"), scope.value("ProfileSlice"));
    let (report, resource) = (scope.value("Report"), resource(scope));
    quote! {
        /// Adds a slice of another profile of this resource, and [claims](Self::claim) that profile.
        pub fn also(mut self, slice: impl #slice<Resource = #resource>) -> Self {
            self.0.add(slice);
            self
        }

        /// Claims another profile of this resource in `meta.profile`, and has `build()` check it.
        pub fn claim<P: #profile<Resource = #resource>>(mut self) -> Self {
            self.0.claim(P::RULES);
            self
        }

        /// Checks the rules that types cannot hold, and puts each item in the slice that it matches.
        ///
        /// # Errors
        ///
        /// The report, when a rule is broken.
        #[inline]
        pub fn build(self) -> Result<#name, #report> #finished {
            self.0.build(#name::RULES).map(#name)
        }
    }
}
