//! What only the root of a resource's profile has: `Profile`, and a `build()` that validates.

use std::collections::BTreeMap;

use fhir_profilegen_runtime::tables::Kind as StructureKind;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::scope::{Scope, identifier, path};
use super::typestate::any_states;
use crate::model::{Key, Model, Module, ModuleSource, Part, TypeId};

/// What a profile's module has even when only its parts are needed: its rules, and `ProfileSlice`
/// for each slice that it defines at the root.
pub(super) fn rules_and_slices(scope: &Scope, rules: &TokenStream) -> TokenStream {
    let resource = resource(scope);
    let slices = own_slices(scope.model, scope.module)
        .into_iter()
        .map(|(id, (key, part))| {
            let (slice, builder, states) = (scope.name(id), scope.builder(id), any_states(part));
            quote!(rt::impl_profile_slice!(#key, #slice, #builder #(, #states)*);)
        });
    quote! {
        static RULES: rt::Rules = #rules;
        type ProfileResource = #resource;
        #(#slices)*
    }
}

/// The emitted parts that are slices at the root of the module's resource, with their keys.
pub(super) fn own_slices<'a>(
    model: &'a Model,
    module: &Module,
) -> BTreeMap<TypeId, (&'a str, &'a Part)> {
    let resource = module
        .source
        .iter()
        .filter(|it| it.structure.kind == StructureKind::Resource);
    let fields = resource
        .filter_map(|it| model[it.root].part())
        .flat_map(|root| &root.fields);
    let mut slices = BTreeMap::new();
    for field in fields.filter(|field| field.is_array) {
        for id in field.members.iter().flat_map(|it| it.rules.ty.ids()) {
            if let (Key::Exact(key), Some(part)) = (&field.key, model[id].part())
                && part.slice.is_some()
                && module.emitted.contains(&id)
            {
                slices.insert(id, (key.as_str(), part));
            }
        }
    }
    slices
}

pub(super) fn implementation(scope: &Scope, source: &ModuleSource) -> TokenStream {
    let (name, url) = (scope.name(source.root), source.structure.url);
    let (profile, report) = (scope.value("Profile"), scope.value("Report"));
    quote! {
        impl #profile for #name {
            const URL: &'static str = #url;
            type Resource = ProfileResource;

            #[inline]
            fn rules() -> rt::Rules {
                RULES
            }

            #[inline]
            fn document(&self) -> &rt::Document {
                self.0.document()
            }

            #[inline]
            fn from_json(json: &[u8]) -> Result<Self, #report> {
                rt::Validated::from_json(json, RULES).map(Self)
            }
        }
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
            self.0.claim(P::rules());
            self
        }

        /// Checks the rules that types cannot hold, and puts each item in the slice that it matches.
        ///
        /// # Errors
        ///
        /// The report, when a rule is broken.
        #[inline]
        pub fn build(self) -> Result<#name, #report> #finished {
            self.0.build(RULES).map(#name)
        }
    }
}
