//! The getters and setters of a part's ordinary members, listed for `rt::accessors!`. Most members
//! are ordinary, and those that a profile says more of stand out as methods of their own.

use proc_macro2::TokenStream;

use super::docs;
use super::scope::identifier;
use super::source::compact;
use super::typestate::{Builder, angled};
use crate::model::{Field, Member};

/// Whether it is optional, takes any value of its type, and has methods that are named as its field.
pub(super) fn is_ordinary(field: &Field, member: &Member) -> bool {
    let (rules, methods) = (&member.rules, &member.methods);
    let has_plain_names = methods.set.as_ref() == Some(&field.ident)
        && match rules.repeats() {
            true => methods.get.is_some() && methods.get == methods.set_many,
            false => methods.get == methods.set,
        };
    has_plain_names
        && (rules.route.is_empty() && rules.targets.is_empty() && rules.preset.is_none())
        && !(rules.is_required
            || rules.is_guaranteed
            || rules.is_filled
            || rules.is_simple_extension)
        && (rules.min == 0 || rules.repeats())
        && field.is_list == rules.repeats()
}

pub(super) fn accessors(builder: &Builder) -> TokenStream {
    let scope = builder.scope;
    let (mut single, mut repeated) = (String::new(), String::new());
    for field in &builder.part.fields {
        for member in field.members.iter().filter(|it| is_ordinary(field, it)) {
            let text = if field.is_list {
                &mut repeated
            } else {
                &mut single
            };
            for line in docs::ordinary(scope, member).lines() {
                *text += format!("        /// {line}").trim_end();
                *text += "\n";
            }
            let also = |name: &Option<String>| {
                (name.as_deref()).map_or(String::new(), |it| format!(", {}", identifier(it)))
            };
            *text += &format!(
                "        {}{}: {}{};\n",
                identifier(&field.ident),
                also(&member.methods.set_many),
                compact(&scope.ty(member.rules.ty)),
                also(&member.methods.without),
            );
        }
    }
    if single.is_empty() && repeated.is_empty() {
        return TokenStream::new();
    }
    let block = |text: String| match text.is_empty() {
        true => "{}".to_owned(),
        false => format!("{{\n{text}    }}"),
    };
    let text = format!(
        "rt::accessors! {{\n    {}, {}{};\n    single {}\n    repeated {}\n}}",
        scope.name(builder.id),
        scope.builder(builder.id),
        compact(&angled(builder.parameters()).unwrap_or_default()),
        block(single),
        block(repeated),
    );
    scope.listings.borrow_mut().add(text)
}
