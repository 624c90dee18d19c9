//! Writes structures, and links to them.

use fhir_profilegen_runtime::tables::{Content, Context, Kind, Link, Structure};
use proc_macro2::TokenStream;
use quote::quote;

use super::expression::expression;
use super::reach::{Reach, is_core_datatype};
use super::statics::last_part;
use super::text::{self, Form, option, word};
use super::{Writer, datatype_name, flag, list, text_setter, variant};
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
            *self.versions.entry(structure.url).or_default() += 1;
        }
        for element in &reach.referenced {
            let entry = self.referenced.entry(address(*element));
            entry.or_insert_with(|| self.text.reserve(element.name));
        }
    }

    /// `position` is the number of structures that are written before it.
    pub(super) fn structure(&mut self, structure: &'static Structure, position: usize) {
        let Structure { url, type_name, .. } = structure;
        let name = self.structures[&address(structure)].clone();
        self.content(structure.content());
        let position = proc_macro2::Literal::usize_unsuffixed(position);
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
        let imposed = structure.imposed.iter().map(|link| {
            let url = link.url;
            match link.get().and_then(|it| self.static_of(it)) {
                Some(path) => quote!(Link::to(#url, &#path)),
                None => quote!(Link::missing(#url)),
            }
        });
        let setters = [
            text_setter("version", structure.version),
            list("ancestors", structure.ancestors),
            flag("is_abstract", structure.is_abstract),
            list("imposed", imposed),
        ];
        self.statics.add(quote! {
            pub static #name: Structure =
                ELEMENTS.structure(#position, #url, Release::#release, #kind, #type_name) #(#setters)*;
        });
    }

    fn content(&mut self, content: Content) {
        let contexts = content.contexts.iter().map(|context| match *context {
            Context::Element(id) => text::list("Element", [word(id)]),
            Context::Extension(url) => text::list("Extension", [word(url)]),
            Context::FhirPath(path) => text::list("FhirPath", [expression(path)]),
        });
        let conditions = content.context_invariants.iter().map(|it| expression(it));
        let forms = [
            self.element(content.root),
            option("contexts", contexts),
            option("conditions", conditions),
        ];
        self.text.add(text::list("structure", forms));
    }

    /// The path of a structure's static, here or among the datatypes.
    fn static_of(&self, structure: &Structure) -> Option<TokenStream> {
        if let Some(name) = self.structures.get(&address(structure)) {
            return Some(quote!(#name));
        }
        let core = self.core.as_ref();
        let core = core.filter(|_| is_core_datatype(self.schema, structure))?;
        let name = datatype_name(structure.type_name);
        Some(quote!(#core::#name))
    }

    pub(super) fn structure_link(&self, link: &Link<Structure>) -> Form {
        let target = link.get().filter(|it| self.static_of(it).is_some());
        let named = target.map(|it| {
            let own = usize::from(self.structures.contains_key(&address(it)));
            let is_alone = self.versions.get(it.url).copied().unwrap_or(0) == own;
            (it.url, it.version, is_alone)
        });
        self::link(link.url, named)
    }
}

/// `target` has the URL and the version of the table, and whether the catalog finds that one by its
/// URL alone.
pub(super) fn link(canonical: &str, target: Option<(&str, &str, bool)>) -> Form {
    match target {
        None => text::list(canonical, [word("missing")]),
        Some((url, _, true)) if canonical == url => word(canonical),
        Some((url, version, _)) if canonical.split_once('|') == Some((url, version)) => {
            word(canonical)
        }
        Some((url, version, _)) => text::list(canonical, [word("is"), word(url), word(version)]),
    }
}
