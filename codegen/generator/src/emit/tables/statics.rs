//! The statics of a module: their names, and one static for all tables that are equal.

use std::collections::{HashMap, HashSet};

use heck::ToShoutySnakeCase;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// Names that the module has before it has any table.
const RESERVED: [&str; 3] = ["CATALOG", "ELEMENTS", "MANY"];

/// The longest that a name gets from its hint.
const NAME_LENGTH: usize = 60;

/// The name of a core datatype's static: `CODEABLE_CONCEPT`.
pub(crate) fn datatype_name(code: &str) -> Ident {
    Ident::new(&shout(code), Span::call_site())
}

#[derive(Default)]
pub(super) struct Statics {
    items: TokenStream,
    taken: HashSet<String>,
    /// How many names each stem has been tried for.
    counts: HashMap<String, usize>,
    by_value: HashMap<String, Ident>,
}

impl Statics {
    /// A name that nothing else has, as like `hint` as it can be.
    pub fn reserve(&mut self, hint: &str) -> Ident {
        let stem = shout(hint);
        let count = self.counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = match *count {
                1 => stem.clone(),
                count => format!("{stem}_{count}"),
            };
            if !RESERVED.contains(&name.as_str()) && self.taken.insert(name.clone()) {
                return Ident::new(&name, Span::call_site());
            }
        }
    }

    /// The name of the static that holds `value`, which is added if it is the first of its value.
    pub fn share(&mut self, hint: &str, of_type: TokenStream, value: TokenStream) -> Ident {
        let key = value.to_string();
        if let Some(name) = self.by_value.get(&key) {
            return name.clone();
        }
        let name = self.reserve(hint);
        self.add(quote!(static #name: #of_type = #value;));
        self.by_value.insert(key, name.clone());
        name
    }

    pub fn add(&mut self, item: TokenStream) {
        self.items.extend(item);
    }

    pub fn into_items(self) -> TokenStream {
        self.items
    }
}

/// The last part of a URL, which is most often the definition's id.
pub(super) fn last_part(url: &str) -> &str {
    let mut parts = url.rsplit(['/', ':']);
    parts.find(|part| !part.is_empty()).unwrap_or_default()
}

fn shout(hint: &str) -> String {
    let ascii = hint.replace(|c: char| !c.is_ascii_alphanumeric(), " ");
    let mut name = ascii.to_shouty_snake_case();
    name.truncate(NAME_LENGTH);
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name.insert_str(0, "TABLE_");
    }
    name.trim_end_matches('_').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_hint_gives_a_name_of_its_own() {
        let mut statics = Statics::default();
        let hints = ["dateTime", "date-time 2", "DateTime", "2.16", "имя", "many"];
        let names = hints.map(|hint| statics.reserve(hint).to_string());
        let expected = [
            "DATE_TIME",
            "DATE_TIME_2",
            "DATE_TIME_3",
            "TABLE_2_16",
            "TABLE",
            "MANY_2",
        ];
        assert_eq!(names, expected);
    }
}
