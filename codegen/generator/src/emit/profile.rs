//! What only the root of a resource's profile has: `Profile`, and a `build()` that validates.

use std::collections::BTreeMap;

use fhir_profilegen_runtime::tables::Kind as StructureKind;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::scope::{Scope, identifier, path};
use super::source::compact;
use super::typestate::{Builder, angled, any_states};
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

pub(super) fn implementation(builder: &Builder, source: &ModuleSource) -> TokenStream {
    let scope = builder.scope;
    let text = format!(
        "rt::impl_profile!(\n    {}, {}{},\n    {},\n    {}\n);",
        scope.name(source.root),
        scope.builder(source.root),
        compact(&angled(builder.parameters()).unwrap_or_default()),
        compact(&resource(scope)),
        Literal::string(source.structure.url),
    );
    scope.listings.borrow_mut().add(text)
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

/// A resource's `build()`.
pub(super) fn build(scope: &Scope, name: &Ident, finished: &Option<TokenStream>) -> TokenStream {
    let report = scope.value("Report");
    quote! {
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
