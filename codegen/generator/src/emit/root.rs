//! A whole output of profiles: its root module, and the files that the root declares.

use fhir_profilegen_runtime::tables::{Kind as StructureKind, Structure};
use proc_macro2::TokenStream;
use quote::quote;

use super::module::{self, Surroundings};
use super::scope::{identifier, path};
use super::source::{self, File};
use super::{Layout, docs, release_module, tables};
use crate::Error;
use crate::model::{Model, ModuleId, ModuleSource, Place};
use crate::schema::Schema;

/// All that is generated for one release.
pub(crate) struct Unit {
    pub schema: &'static Schema,
    pub model: Model,
    /// The chosen structures and those that the configuration includes.
    pub structures: Vec<&'static Structure>,
    /// The value sets and code systems that the configuration includes.
    pub terminology: Vec<String>,
    pub tables_module: String,
}

pub(crate) fn profiles(units: &[Unit], layout: &Layout) -> Result<Vec<File>, Error> {
    let (mut files, mut root) = (Vec::new(), TokenStream::new());
    let mut aliases = std::collections::BTreeSet::new();
    for unit in units {
        let (model, tables_module) = (&unit.model, identifier(&unit.tables_module));
        let runtime = path("::fhir_profilegen_types::__private::tables");
        let core = path(&format!(
            "::fhir_profilegen_types::{}::__tables",
            release_module(model.release)
        ));
        let tables = tables::module(
            unit.schema,
            &unit.structures,
            &unit.terminology,
            &runtime,
            &core,
        )?;
        let mut has_rules = false;
        for id in model.emitted_modules() {
            let chosen = model[id]
                .source
                .as_ref()
                .filter(|_| model[id].place == Place::Chosen);
            let resource = chosen
                .map(|it| it.structure)
                .filter(|it| it.kind == StructureKind::Resource);
            let rules = resource.and_then(|it| tables.name(it)).map(|table| {
                quote!(rt::Rules::new(&super::#tables_module::#table, &super::#tables_module::CATALOG))
            });
            has_rules |= rules.is_some();
            files.push(module::file(model, id, &Surroundings { layout, rules })?);
            let name = identifier(&model[id].name);
            root.extend(match chosen {
                Some(source) => {
                    chosen_module(model, id, source, layout, aliases.insert(&source.alias))
                }
                None => quote!(#[rustfmt::skip] mod #name;),
            });
        }
        if has_rules {
            files.push(source::file(&unit.tables_module, tables.items)?);
            root.extend(quote!(#[rustfmt::skip] mod #tables_module;));
        }
    }
    files.push(match layout.is_crate {
        true => source::file(
            "lib",
            quote! {
                #![doc = " Typed builders and validators for FHIR profiles."]

                #[doc(no_inline)]
                pub use ::fhir_profilegen_types::{self as types, Profile, Report};
                #root
            },
        )?,
        false => source::file(
            "mod",
            quote! {
                #[doc(no_inline)]
                pub use ::fhir_profilegen_types::Profile;
                #root
            },
        )?,
    });
    Ok(files)
}

fn chosen_module(
    model: &Model,
    id: ModuleId,
    source: &ModuleSource,
    layout: &Layout,
    has_alias: bool,
) -> TokenStream {
    let (module, name) = (identifier(&model[id].name), model.name(source.root));
    let alias = identifier(&source.alias);
    let alias =
        has_alias.then(|| quote!(#[doc(hidden)] pub mod #alias { pub use super::#module::*; }));
    if layout.is_flat {
        return quote!(#[rustfmt::skip] mod #module; pub use self::#module::*; #alias);
    }
    let docs = docs::lines([format!(
        "The parts of [`{name}`], and all else that its builder takes."
    )]);
    let (name, builder) = (identifier(name), identifier(&format!("{name}Builder")));
    quote! {
        #docs
        #[rustfmt::skip]
        pub mod #module;
        #[doc(inline)]
        pub use self::#module::{#name, #builder};
        #alias
    }
}
