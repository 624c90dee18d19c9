//! The private struct of a part's fields, listed for `rt::fields!`.

use std::cmp::Reverse;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::enums;
use super::scope::{Scope, identifier};
use super::source::compact;
use crate::model::{Field, Key, Part, TypeId};

pub(super) fn fields(scope: &Scope, id: TypeId, part: &Part, is_resource: bool) -> TokenStream {
    let mut text = format!("rt::fields! {{\n    struct {};\n", scope.fields(id));
    for field in &part.fields {
        text += &format!("    {},\n", declaration(scope, field));
    }

    // A choice is known by the start of its key, so longer starts go first.
    let mut choices: Vec<&Field> = part
        .fields
        .iter()
        .filter(|it| it.key == Key::Choice)
        .collect();
    choices.sort_by_key(|it| Reverse(it.element.len()));
    let choice = |it: &Field| format!("{}: {}", identifier(&it.ident), Literal::string(it.element));
    text += &section("choices", choices.into_iter().map(choice).collect());
    if is_resource {
        text += "    [ignored] \"resourceType\"\n";
    }
    let (required, items) = promises(scope, part);
    text += &section("required", required);
    text += &section("required_items", items);
    scope.listings.borrow_mut().add(text + "}")
}

fn declaration(scope: &Scope, field: &Field) -> String {
    let (how, key) = match (&field.key, field.is_list, field.is_array) {
        (Key::Choice, ..) => ("typed", field.element),
        (Key::Exact(key), true, true) => ("many", key.as_str()),
        (Key::Exact(key), true, false) => ("sole", key.as_str()),
        (Key::Exact(key), false, true) => ("wrapped", key.as_str()),
        (Key::Exact(key), false, false) => ("single", key.as_str()),
    };
    let holder = if field.is_list { "Vec" } else { "Option" };
    let (name, ty) = (identifier(&field.ident), compact(&scope.ty(field.ty)));
    format!("{name}: {holder}<{ty}> = {how}({})", Literal::string(key))
}

/// What the getters return without an `Option`: whole fields, and items of lists.
fn promises(scope: &Scope, part: &Part) -> (Vec<String>, Vec<String>) {
    let (mut fields, mut items) = (Vec::new(), Vec::new());
    for field in &part.fields {
        let name = identifier(&field.ident);
        let members = field.members.iter().map(|member| &member.rules);
        for rules in members.filter(|rules| rules.is_guaranteed && !rules.repeats()) {
            if field.is_list && enums::is_refutable(scope, rules) {
                items.push(format!(
                    "{name}: {}",
                    compact(&enums::wrapped(scope, rules, quote!(_)))
                ));
            } else {
                fields.push(name.to_string());
            }
        }
    }
    fields.dedup();
    (fields, items)
}

/// Nothing, if there are no entries.
fn section(name: &str, entries: Vec<String>) -> String {
    match entries.join(", ") {
        line if line.is_empty() => line,
        line if line.len() <= 90 => format!("    [{name}] {line},\n"),
        _ => format!("    [{name}]\n    {},\n", entries.join(",\n    ")),
    }
}
