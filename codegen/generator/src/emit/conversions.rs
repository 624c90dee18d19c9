//! The conversions that a type has: to its ancestors, to its twins, and from a core `Reference`.

use proc_macro2::TokenStream;
use quote::quote;

use super::bounds::Bounds;
use super::scope::{Scope, identifier, path};
use super::setters::raw_string;
use super::typestate::any_states;
use crate::model::{Kind, ModuleSource, Part, TypeId};

/// For the root of a resource's profile.
pub(super) fn ancestors(scope: &Scope, source: &ModuleSource) -> TokenStream {
    let name = scope.name(source.root);
    let conversions = source.conversions.iter().filter_map(|conversion| {
        let wider = scope.model[conversion.ancestor].source.as_ref()?;
        let relation = identifier(match conversion.is_infallible {
            true => "narrows",
            false => "departs_from",
        });
        let ancestor = match &conversion.output {
            None => scope.path_of(wider.root),
            Some(output) => {
                let (alias, output) = (identifier(&wider.type_alias()), path(output));
                quote!(#alias in #output)
            }
        };
        Some(quote!(rt::impl_ancestor!(#name #relation #ancestor);))
    });
    conversions.collect()
}

pub(super) fn twins(scope: &Scope, id: TypeId) -> TokenStream {
    let name = scope.name(id);
    let twins = scope.model[id].twins.iter().map(|&it| scope.path_of(it));
    let twins: Vec<TokenStream> = twins.collect();
    let mut impls = TokenStream::new();
    impls.extend((!twins.is_empty()).then(|| quote!(rt::impl_twins!(#name => #(#twins),*);)));
    impls.extend(mirrored(scope, id));
    impls
}

/// With the same type in another output. Setters on either side take the other's builder or code.
fn mirrored(scope: &Scope, id: TypeId) -> Option<TokenStream> {
    let there = scope.model.modules.iter().find_map(|module| {
        let (output, source) = (module.mirror.as_ref()?, module.source.as_ref()?);
        let name = module.names.get(&id)?;
        Some(format!("{output}::{}::{name}", source.alias))
    })?;
    let (name, twin) = (scope.name(id), path(&there));
    match &scope.model[id].kind {
        Kind::Part(part) => {
            let (builder, twin_builder) = (scope.builder(id), path(&format!("{there}Builder")));
            let states: Vec<_> = any_states(part).collect();
            Some(quote! {
                rt::impl_twins!(#name => #twin);
                rt::impl_twin_builder!(#name, #builder<#(#states),*> => #twin);
                rt::impl_twin_builder!(#twin, #twin_builder<#(#states),*> => #name);
            })
        }
        Kind::Codes(_) => Some(quote! {
            rt::impl_twin_codes!(#name => #twin);
            rt::impl_twin_codes!(#twin => #name);
        }),
        Kind::Slices(_) | Kind::Choice(_) => None,
    }
}

/// For a part that constrains `Reference`.
pub(super) fn reference(
    scope: &Scope,
    id: TypeId,
    part: &Part,
    bounds: &mut Bounds,
) -> Option<TokenStream> {
    let stand_ins = raw_string(&scope.model.reference_stand_ins(id)?);
    let (name, release) = (scope.name(id), scope.release_path());
    let release = path(release.trim_start_matches("::"));
    let literal = part.field("reference").map(|field| &field.members[0]);
    let bound = (literal.iter())
        .filter(|member| !member.rules.targets.is_empty())
        .map(|member| bounds.targets(&name.to_string(), member, &member.rules.targets));
    Some(quote!(rt::impl_reference!(#name, #release, #stand_ins #(, #bound)*);))
}
