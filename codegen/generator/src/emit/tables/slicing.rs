//! Writes slicings, with the tests of their slices.

use fhir_profilegen_runtime::tables::{Discriminator, Slicing, Step, Test};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::element::literal;
use super::{Writer, flag, number, variant};

impl Writer {
    /// `sliced` is the name of the element, and `hint` that of its static.
    pub(super) fn slicing(&mut self, slicing: &Slicing, sliced: &str, hint: &str) -> Ident {
        let mut slices = Vec::new();
        for slice in slicing.slices {
            let name = slice.name;
            let hint = format!("{sliced} {name}");
            let element = self.element_called(slice.element, &hint, name);
            let tests: Vec<_> = slice
                .discriminators
                .iter()
                .map(|it| self.discriminator(it))
                .collect();
            let count = proc_macro2::Literal::usize_unsuffixed(tests.len());
            let of_type = quote!([Discriminator; #count]);
            let tests = self
                .statics
                .share(&format!("is {hint}"), of_type, quote!([#(#tests),*]));
            slices.push(quote!(Slice::new(#name, &#element, &#tests)));
        }
        let rules = variant(slicing.rules);
        let is_ordered = flag("is_ordered", slicing.is_ordered);
        let value = quote!(Slicing::new(SlicingRules::#rules, &[#(#slices),*]) #is_ordered);
        self.statics
            .share(&format!("{hint} slicing"), quote!(Slicing), value)
    }

    fn discriminator(&mut self, discriminator: &Discriminator) -> TokenStream {
        let path = discriminator.path.iter().map(|step| match *step {
            Step::Child(name) => quote!(Step::Child(#name)),
            Step::Extension(url) => quote!(Step::Extension(#url)),
            Step::OfType(code) => quote!(Step::OfType(#code)),
            Step::Resolve => quote!(Step::Resolve),
        });
        let test = self.test(&discriminator.test);
        quote!(Discriminator::new(&[#(#path),*], Test::#test))
    }

    fn test(&mut self, test: &Test) -> TokenStream {
        match *test {
            Test::Fixed(value) => {
                let value = literal(value);
                quote!(Fixed(&#value))
            }
            Test::Pattern(value) => {
                let value = literal(value);
                quote!(Pattern(&#value))
            }
            Test::Binding(value_set) => {
                let value_set = self.value_set_link(&value_set);
                quote!(Binding(#value_set))
            }
            Test::Exists(exists) => quote!(Exists(#exists)),
            Test::Type(codes) => quote!(Type(&[#(#codes),*])),
            Test::Profile(profiles) => {
                let profiles = profiles.iter().map(|it| self.structure_link(it));
                quote!(Profile(&[#(#profiles),*]))
            }
            Test::Position { start, end } => {
                let (start, end) = (number(start), number(end));
                quote!(Position { start: #start, end: #end })
            }
            Test::Conforms => quote!(Conforms),
            Test::Default => quote!(Default),
            Test::Unknown(reason) => quote!(Unknown(#reason)),
        }
    }
}
