//! Turns tables into a module: statics for structures and terminology, and one text for all elements.
//!
//! `reach` decides which structures a module holds. The writer then goes through them in the order
//! of their URLs, so its output depends on nothing but the definitions.

mod catalog;
mod element;
mod expression;
mod reach;
mod slicing;
mod statics;
mod structure;
mod terminology;
mod text;

#[cfg(test)]
mod round_trip;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashMap};

use fhir_profilegen_runtime::tables::{Structure, ValueSet};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use self::reach::Reach;
pub(crate) use self::reach::datatypes;
use self::statics::Statics;
pub(crate) use self::statics::datatype_name;
use self::text::{Form, Text};
use super::source::{self, File, Listings};
use crate::Error;
use crate::schema::{Schema, address};

/// The statics of one module.
pub(crate) struct Tables {
    /// The whole body of the module. It has a `pub static CATALOG`.
    items: TokenStream,
    listings: Listings,
    #[cfg(test)]
    text: String,
    names: HashMap<usize, Ident>,
}

impl Tables {
    pub fn file(self, module: &str) -> Result<File, Error> {
        source::file_with(module, self.items, &self.listings)
    }

    /// The name of a structure's `pub static`, if this module has it.
    pub fn name(&self, structure: &Structure) -> Option<Ident> {
        self.names.get(&address(structure)).cloned()
    }
}

/// The core datatypes of a release and what they reach. `runtime` is the path of the runtime's
/// `tables` module.
pub(crate) fn core(schema: &'static Schema, runtime: &TokenStream) -> Result<Tables, Error> {
    let reach = Reach::of(schema, &datatypes(schema)?, &[], false);
    Ok(Writer::new(schema, None).write(&reach, runtime))
}

/// Some structures and what they reach, with the value sets and code systems that `terminology`
/// names. Datatypes come from the module at the path `core`.
pub(crate) fn module(
    schema: &'static Schema,
    structures: &[&'static Structure],
    terminology: &[String],
    runtime: &TokenStream,
    core: &TokenStream,
) -> Result<Tables, Error> {
    for canonical in terminology {
        schema.require_terminology(canonical)?;
    }
    let reach = Reach::of(schema, structures, terminology, true);
    Ok(Writer::new(schema, Some(core.clone())).write(&reach, runtime))
}

/// Writes each table once and refers to it by name after that.
struct Writer {
    schema: &'static Schema,
    /// The path of the datatypes' module, unless that is the one being written.
    core: Option<TokenStream>,
    statics: Statics,
    text: Text,
    /// The name of each structure in the module, by address.
    structures: HashMap<usize, Ident>,
    /// How many of those have each URL.
    versions: HashMap<&'static str, usize>,
    /// The label of each element that a contentReference names, by address.
    referenced: HashMap<usize, Form>,
    /// The label of each element that is written, by address.
    written: HashMap<usize, Form>,
    value_sets: BTreeMap<(&'static str, &'static str), (&'static ValueSet, Ident)>,
}

impl Writer {
    fn new(schema: &'static Schema, core: Option<TokenStream>) -> Writer {
        Writer {
            schema,
            core,
            statics: Statics::default(),
            text: Text::default(),
            versions: HashMap::new(),
            structures: HashMap::new(),
            referenced: HashMap::new(),
            written: HashMap::new(),
            value_sets: BTreeMap::new(),
        }
    }

    fn write(mut self, reach: &Reach, runtime: &TokenStream) -> Tables {
        self.name_link_targets(reach);
        for (position, structure) in reach.structures.iter().enumerate() {
            self.structure(structure, position);
        }
        for element in &reach.detached {
            self.element(element);
        }
        self.catalog(reach);
        let (statics, text) = (self.statics.into_items(), self.text.into_string());
        let mut listings = Listings::default();
        let elements = listings.add(format!(
            "static ELEMENTS: ElementText = ElementText::new(&CATALOG, r\"{text}\");"
        ));
        Tables {
            items: quote!(use #runtime::*; #elements #statics),
            listings,
            #[cfg(test)]
            text,
            names: self.structures,
        }
    }
}

/// `.name(value)` when there is a value, so that a table spells out only what is not the default.
fn setter(name: &str, value: Option<TokenStream>) -> Option<TokenStream> {
    let name = Ident::new(name, proc_macro2::Span::call_site());
    value.map(|value| quote!(.#name(#value)))
}

fn flag(name: &str, is_set: bool) -> Option<TokenStream> {
    setter(name, is_set.then(|| quote!(true)))
}

fn text_setter(name: &str, value: &str) -> Option<TokenStream> {
    setter(name, (!value.is_empty()).then(|| quote!(#value)))
}

fn list(name: &str, items: impl IntoIterator<Item = impl quote::ToTokens>) -> Option<TokenStream> {
    let items: Vec<_> = items.into_iter().collect();
    setter(name, (!items.is_empty()).then(|| quote!(&[#(#items),*])))
}

/// The name of a variant without fields.
fn variant(value: impl std::fmt::Debug) -> Ident {
    quote::format_ident!("{}", format!("{value:?}"))
}
