//! A whole output of profiles: its root module, and the files that the root declares.

use std::cell::RefCell;
use std::collections::BTreeSet;

use fhir_profilegen_runtime::tables::{Kind as StructureKind, Structure};
use proc_macro2::TokenStream;
use quote::quote;

use super::module;
use super::scope::{identifier, path, reused_name};
use super::source::{self, File};
use super::surroundings::Surroundings;
use super::{Layout, docs, imports, profile, release_module, tables};
use crate::Error;
use crate::model::ident::Namespace;
use crate::model::{Model, Module, ModuleId, ModuleSource, Placement, ident};
use crate::schema::Schema;

/// All that is generated for one release.
pub(crate) struct Unit {
    pub schema: &'static Schema,
    pub model: Model,
    /// The same types without the configuration's names, as a crate that reuses them knows them.
    pub unrenamed: Option<Model>,
    /// The chosen structures and those that the configuration includes.
    pub structures: Vec<&'static Structure>,
    /// The value sets and code systems that the configuration includes.
    pub terminology: Vec<String>,
    pub tables_module: String,
}

pub(crate) fn profiles(units: &[Unit], layout: &Layout) -> Result<Vec<File>, Error> {
    let mut root = Root {
        layout,
        files: Vec::new(),
        items: TokenStream::new(),
        aliases: BTreeSet::new(),
        expectations: Namespace::default(),
    };
    for unit in units {
        root.add_unit(unit)?;
    }
    let (items, allow) = (&root.items, root.allow_unused_imports());
    let file = match layout.is_crate {
        true => source::file(
            "lib",
            quote! {
                #![doc = " Typed builders and validators for FHIR profiles."]

                #[doc(no_inline)]
                pub use ::fhir_profilegen_types::{self as types, Profile, Report};
                #items
            },
        ),
        false => source::file(
            "mod",
            quote! {
                #allow
                #[doc(no_inline)]
                pub use ::fhir_profilegen_types::Profile;
                #items
            },
        ),
    };
    root.files.push(file?);
    Ok(root.files)
}

struct Root<'a> {
    layout: &'a Layout,
    files: Vec<File>,
    items: TokenStream,
    aliases: BTreeSet<&'a str>,
    /// The names under which other outputs are imported.
    expectations: Namespace,
}

impl<'a> Root<'a> {
    fn add_unit(&mut self, unit: &'a Unit) -> Result<(), Error> {
        let (model, tables_module) = (&unit.model, identifier(&unit.tables_module));
        let mut structures = unit.structures.clone();
        let validated = model
            .emitted_modules()
            .filter_map(|id| validated_structure(model, id));
        let validated: Vec<&Structure> = validated.collect();
        structures.extend(validated.iter().filter(|it| {
            !unit
                .structures
                .iter()
                .any(|known| std::ptr::eq(*known, **it))
        }));

        let runtime = path("::fhir_profilegen_types::__private::tables");
        let release = release_module(model.release);
        let core = path(&format!("::fhir_profilegen_types::{release}::__tables"));
        let tables = tables::module(unit.schema, &structures, &unit.terminology, &runtime, &core)?;
        let reused = &RefCell::default();
        for id in model.emitted_modules() {
            let table = validated_structure(model, id).and_then(|it| tables.name(it));
            let rules = table.map(|table| {
                quote!(rt::Rules::new(&super::#tables_module::#table, &super::#tables_module::CATALOG))
            });
            let layout = self.layout;
            let surroundings = Surroundings {
                layout,
                rules,
                reused,
            };
            self.files.push(module::file(model, id, &surroundings)?);
            match (&model[id].source, &model[id].placement) {
                (Some(source), Placement::Chosen) => self.declare_chosen(unit, id, source),
                _ => self.declare(&model[id].name, quote!()),
            }
        }
        if !validated.is_empty() {
            self.files.push(tables.file(&unit.tables_module)?);
            self.declare(&unit.tables_module, quote!());
        }
        (reused.take().into_iter()).for_each(|id| self.import_reused(model, id));
        (model.modules.iter()).for_each(|module| self.pass_on_base_type(module));
        Ok(())
    }

    /// The compiler's first line for an import that fails is its path. So that path says, in the only
    /// way that it can, what `extern_path` had to lead to.
    fn import_reused(&mut self, model: &Model, id: ModuleId) {
        let (Placement::Extern(output), Some(source)) = (&model[id].placement, &model[id].source)
        else {
            return;
        };
        let Structure { url, version, .. } = *source.structure;
        let mut expected = format!(
            "extern_path_must_have_{}",
            ident::spelled_out(url_tail(url))
        );
        if !version.is_empty() {
            expected += &format!("_version_{}", ident::spelled_out(version));
        }
        let expected = identifier(&self.expectations.take(&[expected]));
        let (output, alias) = (path(output), identifier(&source.alias));
        let (name, allow) = (
            identifier(&reused_name(model, id)),
            self.allow_unused_imports(),
        );
        self.items.extend(quote! {
            #allow use #output as #expected;
            #allow use self::#expected::#alias as #name;
        });
    }

    /// Lets the profiles that derive from these convert to the base type, wherever that is.
    fn pass_on_base_type(&mut self, module: &'a Module) {
        let Some(source) = module.source.as_ref().filter(|it| it.is_core) else {
            return;
        };
        if let Some(output) = &module.base_output
            && self.aliases.insert(&source.alias)
        {
            let base = path(&format!(
                "{output}::{}::{}",
                source.alias, module.names[&source.root]
            ));
            self.alias_type(source, base);
        }
    }

    fn alias_type(&mut self, source: &ModuleSource, ty: TokenStream) {
        let name = identifier(&source.type_alias());
        self.items.extend(quote! {
            #[doc(hidden)]
            #[allow(dead_code, non_camel_case_types)]
            pub type #name = #ty;
        });
    }

    /// An output with no public path may be private to a program, which calls few of its setters.
    /// It is then linted as the program's own code, though its names are a profile's.
    fn declare(&mut self, module: &str, visibility: TokenStream) {
        let allow = self.layout.public_path.is_none().then(|| {
            quote! {
                #[allow(dead_code, unused_imports)]
                #[allow(clippy::enum_variant_names, clippy::upper_case_acronyms, clippy::wrong_self_convention)]
            }
        });
        let module = identifier(module);
        self.items
            .extend(quote!(#allow #[rustfmt::skip] #visibility mod #module;));
    }

    fn allow_unused_imports(&self) -> Option<TokenStream> {
        (self.layout.public_path.is_none()).then(|| quote!(#[allow(unused_imports)]))
    }

    fn declare_chosen(&mut self, unit: &Unit, id: ModuleId, source: &'a ModuleSource) {
        let model = &unit.model;
        let (module, name) = (identifier(&model[id].name), model.name(source.root));
        let allow = self.allow_unused_imports();
        let exports = match source.is_core {
            // By name. Tools that list an API take a glob for the home of a type, and these types
            // had their home in the profiles that share them before this module had them.
            true => {
                let names = imports::exports(model, &model[id]);
                quote!({#(#names),*})
            }
            false => quote!(*),
        };
        if self.layout.is_flat {
            let maybe = (source.is_core).then(
                || quote!(#allow #[doc(hidden)] pub use ::fhir_profilegen_types::Maybe as _;),
            );
            self.declare(&model[id].name, quote!());
            self.items
                .extend(quote!(#allow pub use self::#module::#exports; #maybe));
        } else {
            self.items.extend(introduction(model, name));
            self.declare(&model[id].name, quote!(pub));
            let (name, builder) = (identifier(name), identifier(&format!("{name}Builder")));
            self.items
                .extend(quote!(#allow #[doc(inline)] pub use self::#module::{#name, #builder};));
        }
        if self.aliases.insert(&source.alias) {
            let (alias, renamed) = (identifier(&source.alias), renamed(unit, id, source));
            let renamed =
                (!renamed.is_empty()).then(|| quote!(pub use super::#module::{#(#renamed),*};));
            self.items.extend(quote! {
                #allow
                #[doc(hidden)]
                pub mod #alias { pub use super::#module::#exports; #renamed }
            });
            if source.structure.kind == StructureKind::Resource {
                let name = identifier(name);
                self.alias_type(source, quote!(self::#module::#name));
            }
        }
    }
}

/// The docs of a profile's module.
fn introduction(model: &Model, name: &str) -> TokenStream {
    let types = "fhir_profilegen_types";
    let release = format!("{types}::{}", release_module(model.release));
    docs::paragraphs([
        format!("The parts of [`{name}`], and all else that its builder takes."),
        format!(
            "Import it with `*`. That also brings the [datatypes]({release}) that setters take, such \
             as [`Reference`]({release}::Reference) and [`Instant`]({types}::Instant), the \
             [trait `Profile`]({types}::Profile) and the [method `maybe`]({types}::Maybe)."
        ),
    ])
}

fn url_tail(url: &str) -> &str {
    url.rsplit('/').next().unwrap_or(url)
}

/// `Given as Default` for each type of a module that `rename_type` affects. Of roots, only a
/// base type is reused by name.
fn renamed(unit: &Unit, id: ModuleId, source: &ModuleSource) -> Vec<TokenStream> {
    let mut imports = Vec::new();
    for (&ty, default) in unit.unrenamed.iter().flat_map(|it| &it[id].names) {
        let given = unit.model[id].names.get(&ty);
        if let Some(given) =
            given.filter(|&given| given != default && (ty != source.root || source.is_core))
        {
            let builder = unit.model[ty].part().map(|_| "Builder");
            for suffix in [""].into_iter().chain(builder) {
                let [given, default] =
                    [given, default].map(|it| identifier(&format!("{it}{suffix}")));
                imports.push(quote!(#given as #default));
            }
        }
    }
    imports
}

/// The module's profile if code validates against it: a chosen one, or a parent that lends its slices.
fn validated_structure(model: &Model, id: ModuleId) -> Option<&'static Structure> {
    let module = &model[id];
    let structure = module.source.as_ref()?.structure;
    let is_used =
        module.placement == Placement::Chosen || !profile::own_slices(model, module).is_empty();
    (is_used && structure.kind == StructureKind::Resource).then_some(structure)
}
