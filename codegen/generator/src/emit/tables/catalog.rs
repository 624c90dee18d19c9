//! Writes the catalog, in which the engine finds what an instance names by URL.

use fhir_profilegen_runtime::tables::{Catalog, Kind, catalog_order};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::reach::Reach;
use super::{Writer, list, setter, variant};
use crate::schema::{CORE, address};

/// A table's URL, whether it is what that URL alone names, and its static.
type Listing = (&'static str, bool, Ident);

impl Writer {
    pub(super) fn catalog(&mut self, reach: &Reach) {
        let schema = self.schema;
        for value_set in &reach.value_sets {
            self.value_set(value_set);
        }
        let systems = reach
            .systems
            .iter()
            .filter_map(|url| schema.code_system(url));
        let systems = systems.map(|it| {
            (
                it.url,
                is(schema.code_system(it.url), it),
                self.code_system(it),
            )
        });
        let systems = in_order(systems.collect());
        let inheritance = match self.core.clone() {
            Some(core) => setter("parent", Some(quote!(Some(&#core::CATALOG)))),
            None => {
                let names = self.codes(schema.resource_types(), "resource type");
                setter("resource_types", Some(quote!(Some(&#names))))
            }
        };
        let name = |structure| &self.structures[&address(structure)];
        let structures = reach.structures.iter().copied();
        let resources = (structures.clone())
            .filter(|it| {
                it.kind == Kind::Resource && it.url.strip_prefix(CORE) == Some(it.type_name)
            })
            .map(name)
            .map(|name| quote!(&#name));
        let structures =
            structures.map(|it| (it.url, is(schema.structure(it.url), it), name(it).clone()));
        let value_sets = self.value_sets.values();
        let value_sets =
            value_sets.map(|(it, name)| (it.url, is(schema.value_set(it.url), it), name.clone()));
        let setters = [
            inheritance,
            list("structures", in_order(structures.collect())),
            list("resources", resources),
            list("value_sets", in_order(value_sets.collect())),
            list("code_systems", systems),
        ];
        let release = variant(schema.release());
        self.statics.add(quote! {
            pub static CATALOG: StaticCatalog = StaticCatalog::new(Release::#release) #(#setters)*;
        });
    }
}

fn is<T>(found: Option<&T>, table: &T) -> bool {
    found.is_some_and(|found| std::ptr::eq(found, table))
}

fn in_order(mut listings: Vec<Listing>) -> Vec<TokenStream> {
    // Versions arrive in rising order, and a partial version names the latest that it fits.
    listings.reverse();
    listings.sort_by_key(|&(url, is_preferred, _)| (catalog_order(url), !is_preferred));
    listings.dedup();
    listings.iter().map(|(_, _, name)| quote!(&#name)).collect()
}
