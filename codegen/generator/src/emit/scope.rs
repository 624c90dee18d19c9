//! The names that one module uses, recorded as they are used so that it imports no others.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::release_module;
use crate::model::ident::Namespace;
use crate::model::{Model, Module, ModuleId, Place, Ty, TypeId, ident};

/// What a chosen module re-exports from the runtime, so that one `use` brings all that setters take.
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

pub(super) struct Scope<'a> {
    pub model: &'a Model,
    pub module: &'a Module,
    /// Each type with a suffix: none, or `Builder`.
    types: RefCell<BTreeSet<(TypeId, &'static str)>>,
    values: RefCell<BTreeSet<&'static str>>,
    /// The statics so far, and the name of each by the address of its preset's JSON.
    statics: RefCell<(Namespace, BTreeMap<*const String, String>)>,
}

pub(super) fn identifier(name: &str) -> Ident {
    match ident::is_keyword(name) {
        true => Ident::new_raw(name, Span::call_site()),
        false => Ident::new(name, Span::call_site()),
    }
}

/// A path of identifiers that the model or the configuration has checked.
pub(super) fn path(text: &str) -> TokenStream {
    let segments = text.trim_start_matches("::").split("::").map(identifier);
    let lead = text.starts_with("::").then(|| quote!(::));
    quote!(#lead #(#segments)::*)
}

impl<'a> Scope<'a> {
    pub fn new(model: &'a Model, id: ModuleId) -> Self {
        let (module, types, values) = (&model[id], RefCell::default(), RefCell::default());
        Scope {
            model,
            module,
            types,
            values,
            statics: RefCell::new((Namespace::reserving(["RULES"]), BTreeMap::new())),
        }
    }

    pub fn name(&self, id: TypeId) -> Ident {
        self.named(id, "")
    }

    pub fn builder(&self, id: TypeId) -> Ident {
        self.named(id, "Builder")
    }

    /// Only the module that defines a part has its fields.
    pub fn fields(&self, id: TypeId) -> Ident {
        identifier(&format!("{}Fields", self.module.names[&id]))
    }

    fn named(&self, id: TypeId, suffix: &'static str) -> Ident {
        self.types.borrow_mut().insert((id, suffix));
        identifier(&format!("{}{suffix}", self.module.names[&id]))
    }

    /// The static that holds `json`, named after `words`.
    pub fn static_for(&self, json: &String, words: &str) -> Ident {
        let (names, statics) = &mut *self.statics.borrow_mut();
        let name = || names.take(&[ident::snake(words).to_uppercase()]);
        identifier(statics.entry(json).or_insert_with(name))
    }

    /// A public item of the runtime.
    pub fn value(&self, name: &'static str) -> Ident {
        if name.starts_with(char::is_uppercase) {
            self.values.borrow_mut().insert(name);
        }
        identifier(name)
    }

    pub fn ty(&self, ty: Ty) -> TokenStream {
        let (outer, arguments) = match ty {
            Ty::Primitive(it) => (self.value("Primitive"), vec![self.value(Ty::scalar(it))]),
            Ty::Code(id) => (self.value("Primitive"), vec![self.name(id)]),
            Ty::Coded { codes, whole } => (
                self.value("Coded"),
                vec![self.name(codes), self.name(whole)],
            ),
            Ty::Named(id) => (self.name(id), Vec::new()),
            Ty::Resource => (self.value("AnyResource"), Vec::new()),
        };
        match arguments.is_empty() {
            true => quote!(#outer),
            false => quote!(#outer<#(#arguments),*>),
        }
    }

    /// The path of `fhir-profilegen-types`.
    pub fn types_crate(&self) -> &'static str {
        match self.module.place {
            Place::Datatypes => "crate",
            _ => "::fhir_profilegen_types",
        }
    }

    /// The path of the release's module in `fhir-profilegen-types`.
    pub fn release_path(&self) -> String {
        format!(
            "{}::{}",
            self.types_crate(),
            release_module(self.model.release)
        )
    }

    /// The path of a module that has the type, and its name there.
    pub fn locate(&self, id: TypeId) -> (String, &'a str) {
        let home = &self.model[self.model[id].home];
        if home.emitted.contains(&id) {
            return (format!("super::{}", home.name), self.model.name(id));
        }
        // Where two crates have the type, take that of this module's own base.
        let ancestors = self
            .module
            .source
            .iter()
            .flat_map(|it| it.ancestors.iter().copied());
        let mut modules = ancestors
            .chain(self.model.module_ids())
            .map(|it| &self.model[it]);
        let reused = modules.find_map(|module| match (&module.place, &module.source) {
            (Place::Extern(path), Some(source)) if home.place != Place::Datatypes => Some((
                format!("{path}::{}", source.alias),
                module.names.get(&id)?.as_str(),
            )),
            _ => None,
        });
        reused.unwrap_or_else(|| (self.release_path(), self.model.name(id)))
    }

    /// A chosen module re-exports every type that it names. The others import what they used.
    pub fn imports(&self) -> TokenStream {
        let is_public = self.module.place == Place::Chosen;
        let (mut types, mut values) = (self.types.take(), self.values.take());
        if is_public {
            values.extend(EVERYDAY_VALUES);
            for &id in self.module.names.keys() {
                types.insert((id, ""));
                types.extend(self.model[id].part().map(|_| (id, "Builder")));
            }
        }
        let mut groups: BTreeMap<String, BTreeSet<(String, String)>> = BTreeMap::new();
        for (id, suffix) in types
            .into_iter()
            .filter(|it| !self.module.emitted.contains(&it.0))
        {
            let (module, name) = self.locate(id);
            let names = (
                format!("{name}{suffix}"),
                format!("{}{suffix}", self.module.names[&id]),
            );
            groups.entry(module).or_default().insert(names);
        }
        let (public, private): (Vec<&str>, Vec<&str>) =
            (values.iter()).partition(|name| is_public && EVERYDAY_VALUES.contains(name));
        let as_it_is = |name: &str| (name.to_owned(), name.to_owned());
        groups
            .entry(self.types_crate().into())
            .or_default()
            .extend(public.into_iter().map(as_it_is));

        let types_crate = path(self.types_crate());
        let private: Vec<Ident> = private.into_iter().map(identifier).collect();
        let private = (!private.is_empty()).then(|| quote!(use #types_crate::{#(#private),*};));
        let groups = groups
            .iter()
            .filter(|group| !group.1.is_empty())
            .map(|(module, names)| {
                let names = names.iter().map(|(there, here)| {
                    let alias = (there != here).then(|| identifier(here)).into_iter();
                    let there = identifier(there);
                    quote!(#there #(as #alias)*)
                });
                let visibility = match (is_public, module.starts_with(self.types_crate())) {
                    (true, true) => quote!(#[doc(no_inline)] pub),
                    (true, false) => quote!(pub),
                    (false, _) => quote!(),
                };
                let module = path(module);
                quote!(#visibility use #module::{#(#names),*};)
            });
        quote!(use #types_crate::__private as rt; #private #(#groups)*)
    }
}
