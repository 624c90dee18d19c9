//! A module's imports. A chosen module re-exports every type that it names, so that one `use` brings
//! all that its builder takes. The others import what they used.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Layout;
use super::scope::{Scope, identifier, path};
use crate::model::{Model, Module, Placement, TypeId};

/// What a chosen module re-exports from the runtime.
const EVERYDAY_VALUES: &[&str] = &[
    "AnyResource",
    "Base64Binary",
    "Coded",
    "Date",
    "DateTime",
    "Decimal",
    "Instant",
    "Primitive",
    "Profile",
    "Text",
    "Time",
    "Uri",
];

/// Each type that a module names, with each suffix that it has.
fn named_types<'a>(
    model: &'a Model,
    module: &'a Module,
) -> impl Iterator<Item = (TypeId, &'static str)> + 'a {
    module.names.keys().flat_map(|&id| {
        let builder = model[id].part().map(|_| (id, "Builder"));
        [(id, "")].into_iter().chain(builder)
    })
}

/// What a chosen module exports by name, except `Profile`, which the root has already.
pub(super) fn exports(model: &Model, module: &Module) -> Vec<Ident> {
    let types = named_types(model, module).map(|(id, it)| format!("{}{it}", module.names[&id]));
    let values = EVERYDAY_VALUES.iter().filter(|&&it| it != "Profile");
    let names: BTreeSet<String> = types.chain(values.map(|it| it.to_string())).collect();
    names.iter().map(|name| identifier(name)).collect()
}

pub(super) fn imports(scope: &Scope, layout: &Layout) -> TokenStream {
    let module = scope.module;
    let is_public = module.placement == Placement::Chosen;
    let (mut types, mut values) = scope.take_used();
    if is_public {
        values.extend(EVERYDAY_VALUES);
        types.extend(named_types(scope.model, module));
    }
    // By the module that has them: the name there, and the name here.
    let mut groups: BTreeMap<String, BTreeSet<(String, String)>> = BTreeMap::new();
    types.retain(|(id, _)| !module.emitted.contains(id));
    for (id, suffix) in types {
        let (from, name) = scope.import(id);
        let [there, here] = [name, &module.names[&id]].map(|name| format!("{name}{suffix}"));
        groups.entry(from).or_default().insert((there, here));
    }
    let (public, private): (Vec<&str>, Vec<&str>) =
        (values.iter()).partition(|name| is_public && EVERYDAY_VALUES.contains(name));
    for name in public {
        let group = groups.entry(scope.types_crate().into()).or_default();
        group.insert((name.into(), name.into()));
    }

    let types_crate = path(scope.types_crate());
    let private: Vec<Ident> = private.into_iter().map(identifier).collect();
    let private = (!private.is_empty()).then(|| quote!(use #types_crate::{#(#private),*};));
    // Without a name, so that it takes none from a profile's parts.
    // The root passes on a base type's module by name, and so imports the trait itself.
    let is_passed_on_by_name =
        layout.is_flat && (module.source.as_ref()).is_some_and(|it| it.is_core);
    let maybe = (is_public && !is_passed_on_by_name)
        .then(|| quote!(#[doc(hidden)] pub use #types_crate::Maybe as _;));
    let groups = groups.iter().map(|(from, names)| {
        let names = names.iter().map(|(there, here)| {
            let alias = (there != here).then(|| identifier(here)).into_iter();
            let there = identifier(there);
            quote!(#there #(as #alias)*)
        });
        // The module's page is for its parts. Its introduction links to the datatypes.
        let visibility = match (is_public, from.starts_with(scope.types_crate())) {
            (true, true) => quote!(#[doc(hidden)] pub),
            (true, false) => quote!(#[doc(inline)] pub),
            (false, _) => quote!(),
        };
        let from = path(from);
        quote!(#visibility use #from::{#(#names),*};)
    });
    quote!(use #types_crate::__private as rt; #private #maybe #(#groups)*)
}
