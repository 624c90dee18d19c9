//! One release's module of `fhir-profilegen-types`: datatypes, their tables, and resource markers.

use proc_macro2::TokenStream;
use quote::quote;

use super::module;
use super::scope::{identifier, path};
use super::source::{self, File};
use super::surroundings::Surroundings;
use super::{Layout, docs, tables};
use crate::Error;
use crate::model::{Model, ident};
use crate::schema::Schema;

pub(crate) fn datatypes(schema: &'static Schema, model: &Model) -> Result<Vec<File>, Error> {
    let surroundings = Surroundings {
        layout: &Layout::default(),
        rules: None,
        reused: &Default::default(),
    };
    let (mut files, mut root) = (Vec::new(), TokenStream::new());
    let mut modules: Vec<_> = model.emitted_modules().collect();
    modules.sort_by_key(|&id| &model[id].name);
    for id in modules {
        files.push(module::file(model, id, &surroundings)?);
        let name = identifier(&model[id].name);
        root.extend(quote!(#[rustfmt::skip] mod #name; pub use self::#name::*;));
    }
    let tables = tables::core(schema, &path("crate::__private::tables"))?;
    files.push(tables.file("__tables")?);
    files.push(source::file("target", targets(model))?);
    files.push(source::file(
        "mod",
        quote! {
            #root

            #[doc(hidden)]
            pub use crate::Maybe as _;

            /// A marker for each resource type, with which the compiler checks a reference's target.
            #[rustfmt::skip]
            pub mod target;

            #[doc(hidden)]
            #[rustfmt::skip]
            pub mod __tables;
        },
    )?);
    Ok(files)
}

fn targets(model: &Model) -> TokenStream {
    let mut names: Vec<&String> = model.resource_types.iter().collect();
    names.sort();
    let markers = names.iter().map(|name| {
        let (docs, name) = (
            docs::lines([format!("The resource type `{name}`.")]),
            identifier(name),
        );
        quote! {
            #docs
            #[derive(Clone, Copy, Debug)]
            pub enum #name {}

            impl_resource_type!(#name);
        }
    });
    let constructors = names.iter().map(|name| {
        let (docs, marker) = (docs::lines([format!("`{name}/id`.")]), identifier(name));
        let function = identifier(&ident::snake(name));
        quote! {
            #docs
            #[inline]
            pub fn #function(id: impl AsRef<str>) -> ReferenceTo<#marker> {
                ReferenceTo::new(#name, id.as_ref())
            }
        }
    });
    quote! {
        use crate::ReferenceTo;
        use crate::__private::impl_resource_type;

        #(#markers)*

        /// Literal references, whose target the compiler checks.
        impl super::Reference {
            #(#constructors)*
        }
    }
}
