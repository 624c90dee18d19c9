//! Turns parsed FHIRPath into a constant expression.

use std::fmt::Debug;

use fhir_profilegen_runtime::tables::{Expression, Term};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

/// A value of type `Expression`. `tables` is the path of the runtime's `tables` module with its
/// trailing `::`, or empty where its items are in scope.
pub(super) fn expression(expression: &Expression, tables: &TokenStream) -> TokenStream {
    let Expression {
        source,
        holds_without,
        holds_with,
        ..
    } = expression;
    let root = term(expression.term, tables);
    let without = (!holds_without.is_empty()).then(|| quote!(.holds_without(#holds_without)));
    let with = (!holds_with.is_empty()).then(|| quote!(.holds_with(#holds_with)));
    quote!(#tables Expression::new(#source, &#root) #without #with)
}

fn term(node: &Term, tables: &TokenStream) -> TokenStream {
    let nested = |node| term(node, tables);
    let variant = match *node {
        Term::Boolean(value) => quote!(Boolean(#value)),
        Term::Integer(value) => {
            let value = Literal::i64_unsuffixed(value);
            quote!(Integer(#value))
        }
        Term::Decimal(text) => quote!(Decimal(#text)),
        Term::String(text) => quote!(String(#text)),
        Term::Date(text) => quote!(Date(#text)),
        Term::DateTime(text) => quote!(DateTime(#text)),
        Term::Time(text) => quote!(Time(#text)),
        Term::Quantity(number, unit) => quote!(Quantity(#number, #unit)),
        Term::Variable(name) => quote!(Variable(#name)),
        Term::ThisOfType(name) => quote!(ThisOfType(#name)),
        Term::TypeName(name) => quote!(TypeName(#name)),
        Term::Unchecked(reason) => quote!(Unchecked(#reason)),
        Term::Child(input, name) => {
            let input = nested(input);
            quote!(Child(&#input, #name))
        }
        Term::Call(input, function, arguments) => {
            let (input, arguments) = (nested(input), arguments.iter().map(nested));
            let function = variant_name(&function);
            quote!(Call(&#input, #tables Function::#function, &[#(#arguments),*]))
        }
        Term::Binary(left, operator, right) => {
            let (left, right) = (nested(left), nested(right));
            let operator = variant_name(&operator);
            quote!(Binary(&#left, #tables Operator::#operator, &#right))
        }
        Term::Once(anchor, inner) => {
            let (anchor, inner) = (variant_name(&anchor), nested(inner));
            quote!(Once(#tables Anchor::#anchor, &#inner))
        }
        fieldless => {
            let name = variant_name(&fieldless);
            quote!(#name)
        }
    };
    quote!(#tables Term::#variant)
}

fn variant_name(fieldless: &dyn Debug) -> Ident {
    format_ident!("{}", format!("{fieldless:?}"))
}
