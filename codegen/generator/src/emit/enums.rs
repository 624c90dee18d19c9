//! The enums of slices and of choices, and the patterns that reach into them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::docs;
use super::scope::{Scope, identifier};
use super::typestate::{angled, any_states};
use crate::model::{Kind, MemberRules, Slices, Ty, TypeId, Variant};

/// `inner` inside the variants that lead to a member, as an expression or as a pattern.
pub(super) fn wrapped(scope: &Scope, rules: &MemberRules, inner: TokenStream) -> TokenStream {
    along(scope, &rules.route, inner)
}

fn along(scope: &Scope, route: &[(TypeId, usize)], inner: TokenStream) -> TokenStream {
    route.iter().rev().fold(inner, |inner, &(id, index)| {
        let (name, variant) = (
            scope.name(id),
            identifier(&scope.model[id].variants()[index].name),
        );
        quote!(#name::#variant(#inner))
    })
}

/// Whether the member's field can hold anything else.
pub(super) fn is_refutable(scope: &Scope, rules: &MemberRules) -> bool {
    (rules.route.iter()).any(|&(id, _)| scope.model[id].variants().len() > 1)
}

/// A closure that tells the member's items from the rest of its field.
pub(super) fn is_in_slice(scope: &Scope, rules: &MemberRules) -> TokenStream {
    if !is_refutable(scope, rules) {
        return quote!(|_| true);
    }
    let pattern = wrapped(scope, rules, quote!(_));
    quote!(|item| matches!(item, #pattern))
}

/// A closure that finds the items which must come after the member's, if the slicing has an order.
pub(super) fn is_later(scope: &Scope, rules: &MemberRules) -> Option<TokenStream> {
    let mut patterns = Vec::new();
    for (depth, &(id, own)) in rules.route.iter().enumerate() {
        let Kind::Slices(slices) = &scope.model[id].kind else {
            continue;
        };
        for (index, variant) in slices.variants.iter().enumerate().skip(own + 1) {
            let is_later = match variant.tag {
                Some(_) => slices.is_ordered,
                None => slices.is_open_at_end,
            };
            if is_later {
                let route = [&rules.route[..depth], &[(id, index)]].concat();
                patterns.push(along(scope, &route, quote!(_)));
            }
        }
    }
    (!patterns.is_empty()).then(|| quote!(|item| matches!(item, #(#patterns)|*)))
}

pub(super) fn slices(scope: &Scope, id: TypeId, slices: &Slices) -> TokenStream {
    let (origin, variants) = (docs::code(&scope.model[id].origin), &slices.variants);
    let caveat = match slices.is_decidable {
        true => "",
        false => " Where validation cannot tell its slice, it is `Other`.",
    };
    let declaration = declaration(
        scope,
        id,
        format!("An item of {origin}, by its slice.{caveat}"),
        |tag| match tag {
            Some(name) => format!("The slice {}.", docs::code(name)),
            None => "An item in none of the slices.".into(),
        },
    );
    let write = if slices.is_decidable {
        "slice"
    } else {
        "undecided"
    };
    let mut listing = format!(
        "{} at {}, {write} {}",
        scope.name(id),
        slices.depth,
        tags(variants)
    );
    if let Some(other) = variants.iter().find(|it| it.tag.is_none()) {
        listing += &format!(" else {}", identifier(&other.name));
    }
    let impls = (scope.listings.borrow_mut()).add(format!("rt::impl_slices!({listing});"));
    let told = variants
        .iter()
        .filter(|variant| variant.is_told_by_type(variants));
    let conversions = told.map(|variant| conversions(scope, id, variant));
    quote!(#declaration #(#conversions)* #impls)
}

pub(super) fn choice(scope: &Scope, id: TypeId, variants: &[Variant]) -> TokenStream {
    let headline = format!("The value of {}.", docs::code(&scope.model[id].origin));
    let declaration = declaration(scope, id, headline, |key| {
        format!("{}.", docs::code(key.unwrap_or_default()))
    });
    let listing = format!("rt::impl_choice!({} {});", scope.name(id), tags(variants));
    let impls = scope.listings.borrow_mut().add(listing);
    quote!(#declaration #impls)
}

fn declaration(
    scope: &Scope,
    id: TypeId,
    headline: String,
    describe: impl Fn(Option<&str>) -> String,
) -> TokenStream {
    let (name, docs) = (scope.name(id), docs::lines([headline]));
    let variants = scope.model[id].variants().iter().map(|variant| {
        let (name, ty) = (identifier(&variant.name), scope.ty(variant.ty));
        let docs = docs::lines([describe(variant.tag.as_deref())]);
        quote!(#docs #name(#ty))
    });
    quote! {
        #docs
        #[derive(Clone, Debug, PartialEq, Hash)]
        pub enum #name {
            #(#variants,)*
        }
    }
}

/// `{ Variant: "tag", }`, for the variants that have one.
fn tags(variants: &[Variant]) -> String {
    let tagged = variants.iter().filter_map(|it| {
        let tag = Literal::string(it.tag.as_ref()?);
        Some(format!("{}: {tag},", identifier(&it.name)))
    });
    let tagged = Vec::from_iter(tagged);
    match tagged.join(" ") {
        line if line.len() <= 70 => format!("{{ {line} }}"),
        _ => format!("{{\n    {}\n}}", tagged.join("\n    ")),
    }
}

/// Lets the sliced element's setter take what the variant's own would.
fn conversions(scope: &Scope, id: TypeId, variant: &Variant) -> TokenStream {
    let (name, ty, variant_name) = (
        scope.name(id),
        scope.ty(variant.ty),
        identifier(&variant.name),
    );
    let convert = |source: TokenStream, generics: Option<TokenStream>, value: TokenStream| {
        let finished = generics.as_ref().map(|_| quote!(where #ty: From<#source>));
        quote! {
            impl #generics From<#source> for #name #finished {
                #[inline]
                fn from(item: #source) -> Self {
                    Self::#variant_name(#value)
                }
            }
        }
    };
    let mut impls = convert(ty.clone(), None, quote!(item));
    let (plain, generics) = match (variant.ty, scope.model.part(variant.ty)) {
        (Ty::Named(id), Some(part)) => {
            let generics = angled(any_states(part));
            let builder = scope.builder(id);
            (vec![quote!(#builder #generics)], generics)
        }
        _ if variant.tag.is_some() => (Vec::new(), None),
        (Ty::Code(codes) | Ty::Coded { codes, .. }, _) => (vec![scope.ty(Ty::Named(codes))], None),
        (Ty::Primitive(primitive), _) => match Ty::scalar(primitive) {
            "Text" | "Uri" => (vec![quote!(&str), quote!(String)], None),
            scalar => (
                vec![quote::ToTokens::into_token_stream(scope.value(scalar))],
                None,
            ),
        },
        _ => (Vec::new(), None),
    };
    impls.extend(
        plain
            .into_iter()
            .map(|source| convert(source, generics.clone(), quote!(item.into()))),
    );
    impls
}
