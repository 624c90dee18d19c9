//! Writes structures, and links to them.

use fhir_profilegen_runtime::tables::{Context, Kind, Link, Structure};
use proc_macro2::TokenStream;
use quote::quote;

use super::reach::{Reach, is_core_datatype};
use super::statics::last_part;
use super::{Writer, datatype_name, expression, flag, list, text, variant};
use crate::schema::address;

impl Writer {
    /// Links may be cyclic, so whatever they point at is named before anything is written.
    pub(super) fn name_link_targets(&mut self, reach: &Reach) {
        // Datatypes go first: their names are a promise to other crates.
        let (datatypes, others): (Vec<&Structure>, _) = reach
            .structures
            .iter()
            .partition(|it| is_core_datatype(self.schema, it));
        for structure in datatypes.into_iter().chain(others) {
            let name = self.statics.reserve(last_part(structure.url));
            self.structures.insert(address(structure), name);
        }
        for element in &reach.referenced {
            let entry = self.referenced.entry(address(*element));
            entry.or_insert_with(|| self.statics.reserve(element.base_path));
        }
    }

    pub(super) fn structure(&mut self, structure: &'static Structure) {
        let Structure { url, type_name, .. } = structure;
        let name = self.structures[&address(structure)].clone();
        let root = self.element(structure.root, &name.to_string());
        let release = variant(structure.release);
        let kind = match structure.kind {
            Kind::Primitive(primitive) => {
                let primitive = variant(primitive);
                quote!(Kind::Primitive(Primitive::#primitive))
            }
            kind => {
                let kind = variant(kind);
                quote!(Kind::#kind)
            }
        };
        let borrowed = |source| {
            let source = expression::expression(source, &TokenStream::new());
            quote!(&#source)
        };
        let contexts = structure.contexts.iter().map(|context| match *context {
            Context::Element(id) => quote!(Context::Element(#id)),
            Context::Extension(url) => quote!(Context::Extension(#url)),
            Context::FhirPath(source) => {
                let source = borrowed(source);
                quote!(Context::FhirPath(#source))
            }
        });
        let setters = [
            text("version", structure.version),
            list("ancestors", structure.ancestors),
            flag("is_abstract", structure.is_abstract),
            list("contexts", contexts),
            list(
                "context_invariants",
                structure.context_invariants.iter().map(|it| borrowed(it)),
            ),
            list(
                "imposed",
                structure.imposed.iter().map(|it| self.structure_link(it)),
            ),
        ];
        self.statics.add(quote! {
            pub static #name: Structure =
                Structure::new(#url, Release::#release, #kind, #type_name, &#root) #(#setters)*;
        });
    }

    pub(super) fn structure_link(&self, link: &Link<Structure>) -> TokenStream {
        let path = link.get().and_then(|structure| {
            if let Some(name) = self.structures.get(&address(structure)) {
                return Some(quote!(#name));
            }
            let core = self.core.as_ref();
            let core = core.filter(|_| is_core_datatype(self.schema, structure))?;
            let name = datatype_name(structure.type_name);
            Some(quote!(#core::#name))
        });
        self::link(link.url, path)
    }
}

pub(super) fn link(url: &str, path: Option<impl quote::ToTokens>) -> TokenStream {
    match path {
        Some(path) => quote!(Link::to(#url, &#path)),
        None => quote!(Link::missing(#url)),
    }
}
