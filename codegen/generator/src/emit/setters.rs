//! A builder's setters, and the presets that they and `builder()` fill in.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::accessors::section_of;
use super::bounds::Bounds;
use super::scope::{Scope, identifier};
use super::typestate::Builder;
use super::{docs, enums};
use crate::model::{Field, Member, PresetKind};

pub(super) struct Setters<'a> {
    builder: &'a Builder<'a>,
    scope: &'a Scope<'a>,
}

impl<'a> Setters<'a> {
    pub fn new(builder: &'a Builder) -> Self {
        let scope = builder.scope;
        Setters { builder, scope }
    }

    fn members(&self) -> impl Iterator<Item = (&'a Field, &'a Member)> + use<'a> {
        let fields = self.builder.part.fields.iter();
        fields.flat_map(|field| field.members.iter().map(move |member| (field, member)))
    }

    /// The statics of a member's preset, one for each item.
    fn preset_names(&self, member: &Member) -> Vec<Ident> {
        let items = member.rules.preset.iter().flat_map(|preset| &preset.items);
        let name = format!(
            "{} {}",
            self.scope.module.names[&self.builder.id], member.rules.name
        );
        items
            .map(|json| self.scope.static_for(json, &name))
            .collect()
    }

    pub fn presets(&self) -> TokenStream {
        let mut statics = TokenStream::new();
        for (_, member) in self.members() {
            let items = member.rules.preset.iter().flat_map(|preset| &preset.items);
            for (name, json) in self.preset_names(member).iter().zip(items) {
                let (ty, json) = (self.scope.ty(member.rules.ty), raw_string(json));
                statics.extend(quote!(static #name: rt::Preset<#ty> = rt::Preset::new(#json);));
            }
        }
        statics
    }

    /// The statements that fill in `fields`.
    pub fn fills(&self) -> TokenStream {
        let filled = self.members().filter(|(_, member)| member.rules.is_filled);
        filled
            .map(|(field, member)| self.fill(quote!(fields), field, member, false))
            .collect()
    }

    fn fill(
        &self,
        fields: TokenStream,
        field: &Field,
        member: &Member,
        replaces: bool,
    ) -> TokenStream {
        let (name, rules) = (identifier(&field.ident), &member.rules);
        let presets = self.preset_names(member);
        if presets.is_empty() {
            let part = self.scope.ty(rules.ty);
            return self.store(fields, field, member, quote!(#part::builder().build()));
        }
        let fill = |preset: &Ident| match (field.is_list, rules.route.is_empty()) {
            (false, true) => quote!(#fields.#name = #preset.get();),
            (true, true) if !replaces => quote!(#fields.#name.extend(#preset.get());),
            _ => {
                let store = self.store(fields.clone(), field, member, quote!(value));
                quote!(if let Some(value) = #preset.get() { #store })
            }
        };
        presets.iter().map(fill).collect()
    }

    /// Puts one value where the member is kept.
    fn store(
        &self,
        fields: TokenStream,
        field: &Field,
        member: &Member,
        value: TokenStream,
    ) -> TokenStream {
        let (name, rules) = (identifier(&field.ident), &member.rules);
        let item = enums::wrapped(self.scope, rules, value);
        if !field.is_list {
            quote!(#fields.#name = Some(#item);)
        } else if let Some(is_later) = enums::is_later(self.scope, rules) {
            let remove = (!rules.repeats()).then(|| self.remove(&fields, field, member));
            quote!(#remove rt::insert(&mut #fields.#name, #item, #is_later);)
        } else if rules.repeats() {
            quote!(#fields.#name.push(#item);)
        } else if rules.route.len() == 1 {
            quote!(rt::replace_variant(&mut #fields.#name, #item);)
        } else {
            let is_in_slice = enums::is_in_slice(self.scope, rules);
            quote!(rt::replace(&mut #fields.#name, #item, #is_in_slice);)
        }
    }

    pub fn methods(&self, bounds: &mut Bounds) -> TokenStream {
        let mut methods = TokenStream::new();
        for (field, member) in self.members() {
            let is_listed = section_of(field, member).is_some();
            methods.extend(
                (!is_listed)
                    .then(|| self.set(field, member, bounds))
                    .flatten(),
            );
            methods.extend(self.with(field, member));
            methods.extend(self.without(field, member).filter(|_| !is_listed));
        }
        methods
    }

    fn set(&self, field: &Field, member: &Member, bounds: &mut Bounds) -> Option<TokenStream> {
        let name = identifier(member.methods.set.as_ref()?);
        let (scope, rules) = (self.scope, &member.rules);
        let extension_value = scope.model.extension_value(member);
        let taken = &extension_value.unwrap_or(member).rules;
        let ty = scope.ty(taken.ty);
        let mut input = quote!(impl Into<#ty>);
        if !taken.targets.is_empty() {
            let bound = bounds.targets(
                &scope.module.names[&self.builder.id],
                member,
                &taken.targets,
            );
            let refers_to = scope.value("RefersTo");
            input.extend(quote!(+ #refers_to<Target: #bound>));
        }

        let pattern = rules
            .preset
            .as_ref()
            .filter(|it| it.kind != PresetKind::Seed);
        let pattern = pattern.and(self.preset_names(member).pop());
        let mut value = quote!(value.into());
        if let Some(inner) = extension_value {
            let setter = identifier(inner.methods.set.as_deref().unwrap_or("value"));
            let extension = scope.ty(rules.ty);
            // The extension's own bound on targets is private to its module.
            let argument = match taken.targets.is_empty() {
                true => quote!(value),
                false => quote!(Into::<#ty>::into(value)),
            };
            value = quote!(#extension::builder().#setter(#argument).build());
        }
        let is_plain_list =
            pattern.is_none() && extension_value.is_none() && rules.route.is_empty();
        let store = match pattern {
            Some(pattern) if rules.repeats() && rules.is_filled && rules.route.is_empty() => {
                let name = identifier(&field.ident);
                quote!(#pattern.push(&mut self.0.#name, #value);)
            }
            Some(pattern) => self.store(
                quote!(self.0),
                field,
                member,
                quote!(#pattern.complete(#value)),
            ),
            None => self.store(quote!(self.0), field, member, value),
        };

        let (output, result) = self.builder.after_setting(field, member);
        let docs = docs::setter(scope, member);
        let set_many = member.methods.set_many.as_deref().map(|set_many| {
            let docs = docs::lines([format!(
                "As [`{name}`](Self::{}), for each of `values`.",
                name.to_string().trim_start_matches("r#")
            )]);
            let (set_many, list) = (identifier(set_many), identifier(&field.ident));
            let store_each = match is_plain_list {
                true => quote!(rt::extend(&mut self.0.#list, values);),
                false => quote!(for value in values { #store }),
            };
            quote! {
                #docs
                pub fn #set_many(mut self, values: impl IntoIterator<Item = #input>) -> #output {
                    #store_each
                    #result
                }
            }
        });
        Some(quote! {
            #docs
            pub fn #name(mut self, value: #input) -> #output {
                #store
                #result
            }

            #set_many
        })
    }

    fn with(&self, field: &Field, member: &Member) -> Option<TokenStream> {
        let name = identifier(member.methods.with.as_ref()?);
        let fill = self.fill(quote!(self.0), field, member, true);
        let (output, result) = self.builder.after_setting(field, member);
        let docs = docs::paragraphs([
            docs::headline(member),
            "Adds it as the profile spells it.".into(),
        ]);
        Some(quote! {
            #docs
            #[inline]
            pub fn #name(mut self) -> #output {
                #fill
                #result
            }
        })
    }

    fn remove(&self, fields: &TokenStream, field: &Field, member: &Member) -> TokenStream {
        let name = identifier(&field.ident);
        match (
            field.is_list,
            enums::is_refutable(self.scope, &member.rules),
        ) {
            (false, _) => quote!(#fields.#name = None;),
            (true, false) => quote!(#fields.#name.clear();),
            (true, true) => {
                let pattern = enums::wrapped(self.scope, &member.rules, quote!(_));
                quote!(#fields.#name.retain(|item| !matches!(item, #pattern));)
            }
        }
    }

    fn without(&self, field: &Field, member: &Member) -> Option<TokenStream> {
        let name = identifier(member.methods.without.as_ref()?);
        let remove = self.remove(&quote!(self.0), field, member);
        let filled = match &member.rules.preset {
            Some(preset) if member.rules.is_filled => {
                format!(", which starts as {}", docs::code(&preset.items.join(", ")))
            }
            _ => String::new(),
        };
        let docs = docs::lines([format!(
            "Leaves out {}{filled}.",
            docs::code(&member.docs.id)
        )]);
        Some(quote! {
            #docs
            #[inline]
            pub fn #name(mut self) -> Self {
                #remove
                self
            }
        })
    }
}

/// JSON reads better without escaped quotes, where a raw string can hold it.
pub(super) fn raw_string(json: &str) -> TokenStream {
    // A raw string cannot be folded.
    let is_plain = json.len() <= 800
        && json.contains('"')
        && !json.contains("\"#")
        && json.bytes().all(|it| (b' '..=b'~').contains(&it));
    let raw = is_plain.then(|| format!("r#\"{json}\"#").parse().ok());
    raw.flatten().unwrap_or_else(|| quote!(#json))
}
