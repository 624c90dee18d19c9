//! The getters and setters of a part's ordinary members, listed for `rt::accessors!`. Most members
//! are ordinary, and those that a profile says more of stand out as methods of their own.

use proc_macro2::TokenStream;
use quote::quote;

use super::bounds::Bounds;
use super::scope::identifier;
use super::source::compact;
use super::typestate::{Builder, angled};
use super::{docs, enums};
use crate::model::{Field, Key, Member};

/// The part of the listing that a member goes in.
#[derive(Clone, Copy)]
pub(super) enum Section {
    Single,
    Repeated,
    /// One type of a choice, which has only a setter.
    Typed,
}

/// `None` unless the member is optional, takes any value of its type, and has the usual names.
pub(super) fn section_of(field: &Field, member: &Member) -> Option<Section> {
    let (rules, methods) = (&member.rules, &member.methods);
    let is_special = rules.preset.is_some()
        || (rules.is_required
            || rules.is_guaranteed
            || rules.is_filled
            || rules.is_simple_extension)
        || field.is_list != rules.repeats();
    let is_named_as_field = methods.set.as_ref() == Some(&field.ident);
    match rules.route.len() {
        _ if is_special => None,
        0 if field.is_list => {
            (is_named_as_field && methods.get.is_some() && methods.get == methods.set_many)
                .then_some(Section::Repeated)
        }
        0 => (is_named_as_field && methods.get == methods.set).then_some(Section::Single),
        1 if field.key == Key::Choice && !field.is_list && !field.members[0].rules.is_required => {
            (methods.set.is_some() && methods.get.is_none() && methods.without.is_none())
                .then_some(Section::Typed)
        }
        _ => None,
    }
}

pub(super) fn accessors(builder: &Builder, bounds: &mut Bounds) -> TokenStream {
    let (scope, mut sections) = (builder.scope, [const { String::new() }; 3]);
    for field in &builder.part.fields {
        for member in &field.members {
            if let Some(section) = section_of(field, member) {
                let entry = entry(builder, field, member, section, bounds);
                sections[section as usize] += &docs::comment(1, &docs::ordinary(scope, member));
                sections[section as usize] += &format!("    {entry};\n");
            }
        }
    }
    if sections.iter().all(String::is_empty) {
        return TokenStream::new();
    }
    let mut text = format!(
        "rt::accessors! {{\n    {}, {}{};\n",
        scope.name(builder.id),
        scope.builder(builder.id),
        compact(&angled(builder.parameters()).unwrap_or_default()),
    );
    for (name, entries) in ["single", "repeated", "typed"].iter().zip(sections) {
        if *name != "typed" || !entries.is_empty() {
            text += &format!("    [{name}]\n{entries}");
        }
    }
    scope.listings.borrow_mut().add(text + "}")
}

fn entry(
    builder: &Builder,
    field: &Field,
    member: &Member,
    section: Section,
    bounds: &mut Bounds,
) -> String {
    let (scope, rules, methods) = (builder.scope, &member.rules, &member.methods);
    let names = [&methods.set, &methods.set_many].into_iter().flatten();
    let names = Vec::from_iter(names.map(|it| identifier(it).to_string()));
    let mut entry = format!("{}: {}", names.join(", "), compact(&scope.ty(rules.ty)));
    if !rules.targets.is_empty() {
        let bound = bounds.targets(&scope.module.names[&builder.id], member, &rules.targets);
        entry += &format!(" as {}", compact(&bound));
    }
    if let Section::Typed = section {
        let variant = compact(&enums::wrapped(scope, rules, quote!()));
        entry += &format!(
            " => {} = {}",
            identifier(&field.ident),
            variant.trim_end_matches("()")
        );
    } else if let Some(without) = &methods.without {
        entry += &format!(", {}", identifier(without));
    }
    entry
}
