//! Writes elements, with their types, values and invariants.

use fhir_profilegen_runtime::tables::{
    Element, Invariant, Literal, Restriction, Target, Type, TypedLiteral,
};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::structure::link;
use super::{Writer, expression, flag, list, number, setter, text, variant};
use crate::schema::address;

impl Writer {
    /// `owner` is the name of the structure, slice or element that it is in.
    pub(super) fn element(&mut self, element: &'static Element, owner: &str) -> Ident {
        let is_root = !element.base_path.contains('.');
        match is_root {
            true => self.element_called(element, &format!("{owner} root"), owner),
            false => {
                self.element_called(element, &format!("{owner} {}", element.name), element.name)
            }
        }
    }

    /// `hint` names its static, and `short` starts the names of its children.
    pub(super) fn element_called(
        &mut self,
        element: &'static Element,
        hint: &str,
        short: &str,
    ) -> Ident {
        if let Some(name) = self.written.get(&address(element)) {
            return name.clone();
        }
        let value = self.element_value(element, hint, short);
        let name = match self.referenced.get(&address(element)) {
            Some(name) => {
                self.statics.add(quote!(static #name: Element = #value;));
                name.clone()
            }
            None => self.statics.share(hint, quote!(Element), value),
        };
        self.written.insert(address(element), name.clone());
        name
    }

    fn element_value(&mut self, element: &'static Element, hint: &str, short: &str) -> TokenStream {
        let by_reference = |name: Ident| quote!(&#name);
        let some = |value: TokenStream| quote!(Some(#value));
        let children = element.children.iter();
        let children: Vec<_> = children
            .map(|it| by_reference(self.element(it, short)))
            .collect();
        let content_reference = element.content_reference.map(|it| {
            let target = it
                .get()
                .and_then(|target| self.referenced.get(&address(target)));
            link(it.url, target)
        });
        let slicing = element
            .slicing
            .map(|it| self.slicing(it, element.name, hint));
        let bindings: Vec<_> = (element.bindings.iter())
            .map(|binding| {
                let (strength, value_set) = (
                    variant(binding.strength),
                    self.value_set_link(&binding.value_set),
                );
                let allows_no_code = flag("allows_no_code", binding.allows_no_code);
                quote!(Binding::new(Strength::#strength, #value_set) #allows_no_code)
            })
            .collect();
        let invariants: Vec<_> = element
            .invariants
            .iter()
            .map(|it| self.invariant(it))
            .collect();
        let restrictions: Vec<_> = element
            .restrictions
            .iter()
            .map(|it| self.restriction(it))
            .collect();
        let mut value = |value: &TypedLiteral| {
            let name = self.statics.share(
                &format!("{hint} value"),
                quote!(TypedLiteral),
                typed_literal(value),
            );
            quote!(Some(&#name))
        };
        let (fixed, pattern) = (
            element.fixed.map(&mut value),
            element.pattern.map(&mut value),
        );
        let setters = [
            flag("is_array", element.is_array),
            flag("is_choice", element.is_choice),
            flag("is_attribute", element.is_attribute),
            flag("is_modifier", element.is_modifier),
            flag("must_support", element.must_support),
            text("base_path", element.base_path),
            setter(
                "types",
                self.types(element.types, element.name).map(by_reference),
            ),
            list("children", children),
            setter("content_reference", content_reference.map(some)),
            setter("slicing", slicing.map(by_reference).map(some)),
            setter("fixed", fixed),
            setter("pattern", pattern),
            list("bindings", bindings),
            list("invariants", invariants.into_iter().map(by_reference)),
            list("restrictions", restrictions),
        ];
        let (name, min, max) = (element.name, number(element.min), number(element.max));
        quote!(Element::new(#name, #min, #max) #(#setters)*)
    }

    fn types(&mut self, types: &[Type], element: &str) -> Option<Ident> {
        let hint = match types {
            [] => return None,
            [sole] if sole.profiles.is_empty() && sole.targets.is_empty() => {
                format!("of {}", sole.code)
            }
            _ => format!("{element} types"),
        };
        let count = proc_macro2::Literal::usize_unsuffixed(types.len());
        let types: Vec<_> = types.iter().map(|it| self.allowed_type(it)).collect();
        Some(
            self.statics
                .share(&hint, quote!([Type; #count]), quote!([#(#types),*])),
        )
    }

    fn allowed_type(&self, allowed: &Type) -> TokenStream {
        let (code, structure) = (allowed.code, self.structure_link(&allowed.structure));
        let target = |Target { url, type_name, .. }: &Target| quote!(Target::new(#url, #type_name));
        let setters = [
            list(
                "profiles",
                allowed.profiles.iter().map(|it| self.structure_link(it)),
            ),
            list("targets", allowed.targets.iter().map(target)),
            list("aggregation", allowed.aggregation),
        ];
        quote!(Type::new(#code, #structure) #(#setters)*)
    }

    fn invariant(&mut self, invariant: &Invariant) -> Ident {
        let Invariant { key, human, .. } = invariant;
        let expression = expression::expression(invariant.expression, &TokenStream::new());
        let is_warning = flag("is_warning", invariant.is_warning);
        let uncorrected = invariant.uncorrected.map(|it| {
            let faulty = expression::expression(it, &TokenStream::new());
            quote!(.uncorrected(Some(&#faulty)))
        });
        let value = quote!(Invariant::new(#key, #human, &#expression) #is_warning #uncorrected);
        self.statics.share(key, quote!(Invariant), value)
    }

    fn restriction(&mut self, restriction: &Restriction) -> TokenStream {
        let computed = |bound| {
            let bound = expression::expression(bound, &TokenStream::new());
            quote!(&#bound)
        };
        let (name, argument) = match *restriction {
            Restriction::MinLength(length) => (quote!(MinLength), number(length)),
            Restriction::MaxLength(length) => (quote!(MaxLength), number(length)),
            Restriction::MinValue(bound) => (quote!(MinValue), typed_literal(&bound)),
            Restriction::MaxValue(bound) => (quote!(MaxValue), typed_literal(&bound)),
            Restriction::Regex(regex) => (quote!(Regex), quote!(#regex)),
            Restriction::MustHaveValue => return quote!(Restriction::MustHaveValue),
            Restriction::ValueAlternatives(urls) => {
                (quote!(ValueAlternatives), quote!(&[#(#urls),*]))
            }
            Restriction::PreferredValueAlternatives(urls) => {
                (quote!(PreferredValueAlternatives), quote!(&[#(#urls),*]))
            }
            Restriction::ComputedMinValue(bound) => (quote!(ComputedMinValue), computed(bound)),
            Restriction::ComputedMaxValue(bound) => (quote!(ComputedMaxValue), computed(bound)),
            Restriction::MaxDecimalPlaces(places) => (quote!(MaxDecimalPlaces), number(places)),
            Restriction::MaxSize(bytes) => (quote!(MaxSize), quote!(#bytes)),
            Restriction::MediaTypes(types) => (quote!(MediaTypes), quote!(&[#(#types),*])),
            Restriction::Units(units) => {
                let units = units.iter().map(|(system, code)| quote!((#system, #code)));
                (quote!(Units), quote!(&[#(#units),*]))
            }
            Restriction::UnitsIn(value_set) => (quote!(UnitsIn), self.value_set_link(&value_set)),
            Restriction::NarrativeLanguage(code) => (quote!(NarrativeLanguage), quote!(#code)),
            Restriction::NarrativeSource { is_warning } => {
                return quote!(Restriction::NarrativeSource { is_warning: #is_warning });
            }
            Restriction::Hierarchy => return quote!(Restriction::Hierarchy),
            Restriction::Unchecked(reason) => (quote!(Unchecked), quote!(#reason)),
        };
        quote!(Restriction::#name(#argument))
    }
}

fn typed_literal(TypedLiteral { code, value }: &TypedLiteral) -> TokenStream {
    let value = literal(value);
    quote!(TypedLiteral::new(#code, #value))
}

pub(super) fn literal(value: &Literal) -> TokenStream {
    match *value {
        Literal::Null => quote!(Literal::Null),
        Literal::Bool(value) => quote!(Literal::Bool(#value)),
        Literal::Number(spelling) => quote!(Literal::Number(#spelling)),
        Literal::String(text) => quote!(Literal::String(#text)),
        Literal::Array(items) => {
            let items = items.iter().map(literal);
            quote!(Literal::Array(&[#(#items),*]))
        }
        Literal::Object(members) => {
            let keys = members.iter().map(|(key, _)| key);
            let values = members.iter().map(|(_, value)| literal(value));
            quote!(Literal::Object(&[#((#keys, #values)),*]))
        }
    }
}
