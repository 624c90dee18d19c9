//! The names that one module uses, recorded as they are used so that it imports no others.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::release_module;
use super::source::Listings;
use crate::model::ident::Namespace;
use crate::model::{Model, Module, ModuleId, ModuleSource, Placement, Ty, TypeId, ident};

pub(super) struct Scope<'a> {
    pub model: &'a Model,
    pub module: &'a Module,
    /// Each type with a suffix: none, or `Builder`.
    types: RefCell<BTreeSet<(TypeId, &'static str)>>,
    values: RefCell<BTreeSet<&'static str>>,
    /// The statics so far, and the name of each by the address of its preset's JSON.
    statics: RefCell<(Namespace, BTreeMap<*const String, String>)>,
    reused: &'a RefCell<BTreeSet<ModuleId>>,
    pub listings: RefCell<Listings>,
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

/// What the root calls a module of another output. No generated module's name starts with `_`.
pub(super) fn reused_name(model: &Model, id: ModuleId) -> String {
    let alias = |id: ModuleId| model[id].source.as_ref().map(|it| it.alias.as_str());
    let release = release_module(model.release);
    let name = format!("_{release}{}", &alias(id).unwrap_or("__")[1..]);
    let earlier = model.module_ids().take(id.0);
    match earlier.filter(|&it| alias(it) == alias(id)).count() {
        0 => name,
        namesakes => format!("{name}_{namesakes}"),
    }
}

impl<'a> Scope<'a> {
    pub fn new(model: &'a Model, id: ModuleId, reused: &'a RefCell<BTreeSet<ModuleId>>) -> Self {
        let (module, types, values) = (&model[id], RefCell::default(), RefCell::default());
        Scope {
            model,
            module,
            types,
            values,
            statics: RefCell::new((Namespace::reserving(["RULES"]), BTreeMap::new())),
            reused,
            listings: RefCell::default(),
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
        match self.module.placement {
            Placement::Datatypes => "crate",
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
        match self.lender(id) {
            Some((module, path, source)) => (
                format!("{path}::{}", source.alias),
                &self.model[module].names[&id],
            ),
            None if home.emitted.contains(&id) => {
                (format!("super::{}", home.name), self.model.name(id))
            }
            None => (self.release_path(), self.model.name(id)),
        }
    }

    /// As [`locate`](Self::locate), for code. Another output's module is reached through the root's
    /// one import of it, so that a module that does not fit gives one error.
    pub fn import(&self, id: TypeId) -> (String, &'a str) {
        let (path, name) = self.locate(id);
        let Some((module, ..)) = self.lender(id) else {
            return (path, name);
        };
        self.reused.borrow_mut().insert(module);
        (format!("super::{}", reused_name(self.model, module)), name)
    }

    /// The type, which the module need not have a name for.
    pub fn path_of(&self, id: TypeId) -> TokenStream {
        let (module, name) = self.import(id);
        path(&format!("{module}::{name}"))
    }

    /// The module of another output that the type is taken from, with that output's path.
    fn lender(&self, id: TypeId) -> Option<(ModuleId, &'a str, &'a ModuleSource)> {
        let home = &self.model[self.model[id].home];
        if home.emitted.contains(&id) || home.placement == Placement::Datatypes {
            return None;
        }
        // Where two crates have the type, take that of this module's own base.
        let ancestors = self.module.source.iter().flat_map(|it| &it.ancestors);
        let mut modules = ancestors.copied().chain(self.model.module_ids());
        modules.find_map(
            |it| match (&self.model[it].placement, &self.model[it].source) {
                (Placement::Extern(path), Some(source))
                    if self.model[it].names.contains_key(&id) =>
                {
                    Some((it, path.as_str(), source))
                }
                _ => None,
            },
        )
    }

    /// What the module has used: each type with its suffix, and the runtime's items.
    pub fn take_used(&self) -> (BTreeSet<(TypeId, &'static str)>, BTreeSet<&'static str>) {
        (self.types.take(), self.values.take())
    }
}
