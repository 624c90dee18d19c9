//! Writes value sets and code systems. Those with the same codes share one list.

use fhir_profilegen_runtime::tables::{Catalog, CodeSystem, Codes, Include, Link, ValueSet};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::statics::last_part;
use super::structure::link;
use super::text::Form;
use super::{Writer, flag, list, text_setter};

impl Writer {
    pub(super) fn value_set_link(&mut self, to: &Link<ValueSet>) -> Form {
        let target = to.get().map(|it| {
            self.value_set(it);
            let preferred = self.schema.value_set(it.url);
            (
                it.url,
                it.version,
                preferred.is_some_and(|own| std::ptr::eq(own, it)),
            )
        });
        link(to.url, target)
    }

    pub(super) fn value_set(&mut self, value_set: &'static ValueSet) -> Ident {
        let ValueSet { url, version, .. } = *value_set;
        if let Some((_, name)) = self.value_sets.get(&(url, version)) {
            return name.clone();
        }
        let hint = last_part(url);
        let includes: Vec<_> = value_set
            .includes
            .iter()
            .map(|it| self.include(it, hint))
            .collect();
        let version_setter = text_setter("version", version);
        let pins = value_set.pins.iter();
        let pins = list("pins", pins.map(|(url, version)| quote!((#url, #version))));
        let open_systems = value_set.open_systems.iter().map(|it| {
            let (url, converts_to) = (it.url, text_setter("converts_to", it.converts_to));
            quote!(OpenSystem::new(#url) #converts_to)
        });
        let open_systems = list("open_systems", open_systems);
        let value =
            quote!(ValueSet::new(#url, &[#(#includes),*]) #version_setter #pins #open_systems);
        let name = self
            .statics
            .share(&format!("{hint} value set"), quote!(ValueSet), value);
        self.value_sets
            .insert((url, version), (value_set, name.clone()));
        name
    }

    fn include(&mut self, include: &Include, hint: &str) -> TokenStream {
        match *include {
            Include::Listed { system, codes } => {
                let codes = self.codes(codes, hint);
                quote!(Include::listed(#system, &#codes))
            }
            Include::Unknown {
                system,
                among,
                except,
                reason,
            } => {
                let [among, except] =
                    [among, except].map(|codes| match codes.map(|it| self.codes(it, hint)) {
                        Some(codes) => quote!(Some(&#codes)),
                        None => quote!(None),
                    });
                quote!(Include::Unknown { system: #system, among: #among, except: #except, reason: #reason })
            }
        }
    }

    pub(super) fn code_system(&mut self, system: &CodeSystem) -> Ident {
        let (url, hint) = (system.url, last_part(system.url));
        let (codes, version) = (
            self.codes(system.codes, hint),
            text_setter("version", system.version),
        );
        let is_fragment = flag("is_fragment", system.is_fragment);
        let supplements = text_setter("supplements", system.supplements);
        let value = quote!(CodeSystem::new(#url, &#codes) #version #is_fragment #supplements);
        self.statics
            .share(&format!("{hint} system"), quote!(CodeSystem), value)
    }

    pub(super) fn codes(&mut self, codes: &Codes, hint: &str) -> Ident {
        let (lines, ignores_case) = (codes.lines, flag("ignores_case", codes.ignores_case));
        let value = quote!(Codes::new(#lines) #ignores_case);
        self.statics
            .share(&format!("{hint} codes"), quote!(Codes), value)
    }
}
