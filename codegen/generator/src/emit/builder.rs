//! A part's builder: its struct, `builder()` and `build()`.

use proc_macro2::TokenStream;
use quote::quote;

use super::bounds::Bounds;
use super::scope::identifier;
use super::setters::Setters;
use super::typestate::{Builder, State, angled};
use super::{docs, profile};
use crate::model::ident;

/// With more type parameters, clippy finds a builder's type too complex.
const MAX_SIMPLE_STATES: usize = 7;

impl Builder<'_> {
    fn storage(&self) -> TokenStream {
        let fields = self.scope.fields(self.id);
        match self.is_resource {
            true => quote!(rt::Draft<#fields>),
            false => quote!(Box<#fields>),
        }
    }

    /// `builder()` and `into_builder()`, for the part's own `impl`.
    pub fn entries(&self) -> TokenStream {
        let (name, storage) = (self.scope.builder(self.id), self.storage());
        let fills = Setters::new(self).fills();
        let binding = if fills.is_empty() {
            quote!(fields)
        } else {
            quote!(mut fields)
        };
        let new = self.wrap(quote!(fields));
        let finished = self.with_arguments(self.states.iter().map(|_| self.scope.value("Set")));
        let resumed = self.wrap(if self.is_resource {
            quote!(self.0.into_draft())
        } else {
            quote!(self.0.into_owned())
        });
        let docs = docs::paragraphs([
            "Starts a builder.".into(),
            self.requirements(&name.to_string()),
        ]);
        let allow = self.allow_complexity();
        quote! {
            #docs
            #[inline]
            pub fn builder() -> #name {
                let #binding = <#storage>::default();
                #fills
                #new
            }

            /// Turns it back into a builder, to change it.
            #[inline]
            #allow
            pub fn into_builder(self) -> #finished {
                #resumed
            }
        }
    }

    /// `builder` is what the docs call the builder's type.
    fn requirements(&self, builder: &str) -> String {
        let link = |state: &State| {
            let setter = ident::escaped(state.setter());
            format!("[`{setter}`]({builder}::{})", state.setter())
        };
        match self.states.iter().map(link).collect::<Vec<_>>().as_slice() {
            [] => String::new(),
            links => format!("Required: {}.", links.join(", ")),
        }
    }

    fn allow_complexity(&self) -> Option<TokenStream> {
        (self.states.len() > MAX_SIMPLE_STATES).then(|| quote!(#[allow(clippy::type_complexity)]))
    }

    /// The builder's struct and its impls.
    pub fn items(&self, bounds: &mut Bounds) -> TokenStream {
        let scope = self.scope;
        let (name, builder, storage) =
            (scope.name(self.id), scope.builder(self.id), self.storage());
        let (parameters, generics) = (
            self.parameters().collect::<Vec<_>>(),
            angled(self.parameters()),
        );
        let defaults = angled(parameters.iter().map(|parameter| {
            let unset = scope.value("Unset");
            quote!(#parameter = #unset)
        }));
        let marker = match parameters.as_slice() {
            [] => None,
            [only] => Some(quote!(rt::PhantomData<#only>)),
            several => Some(quote!(rt::PhantomData<(#(#several),*)>)),
        };
        let predicates: Vec<TokenStream> = (self.states.iter())
            .map(
                |state @ State {
                     parameter, member, ..
                 }| {
                    let bound = bounds.required(&name.to_string(), member, state.setter());
                    quote!(#parameter: #bound)
                },
            )
            .collect();
        let finished = (!predicates.is_empty()).then(|| quote!(where #(#predicates),*));

        let setters = Setters::new(self);
        let (presets, setters) = (setters.presets(), setters.methods(bounds));
        let (build, conversion) = match self.is_resource {
            true => (profile::build(scope, &name, &finished), None),
            false => (
                quote! {
                    /// Finishes it. Its other rules are checked with the resource that holds it.
                    #[inline]
                    pub fn build(self) -> #name #finished {
                        #name(rt::Part::new(self.0))
                    }
                },
                Some(quote! {
                    impl #generics From<#builder #generics> for #name #finished {
                        #[inline]
                        fn from(builder: #builder #generics) -> Self {
                            builder.build()
                        }
                    }
                }),
            ),
        };
        let docs = docs::paragraphs([format!("Builds [`{name}`]."), self.requirements("Self")]);
        let allow = self.allow_complexity();
        quote! {
            #docs
            #[derive(Clone)]
            #[must_use]
            #allow
            pub struct #builder #defaults(#storage, #marker);

            #allow
            impl #generics #builder #generics {
                #setters
                #build
            }

            #conversion
            #presets
        }
    }

    /// The call that gives the part and its builder the impls that all have.
    pub fn shared_impls(&self) -> TokenStream {
        let (name, builder) = (self.scope.name(self.id), self.scope.builder(self.id));
        let parameters = self.parameters();
        let implement = identifier(if self.is_resource {
            "impl_resource"
        } else {
            "impl_part"
        });
        quote!(rt::#implement!(#name, #builder #(, #parameters)*);)
    }
}

impl State<'_> {
    /// The member's setter, or that of the first slice within it when it has none.
    fn setter(&self) -> &str {
        let route = &self.member.rules.route;
        let mut within = self
            .field
            .members
            .iter()
            .filter(|it| it.rules.route.starts_with(route));
        let setter = within.find_map(|it| it.methods.set.as_deref().or(it.methods.with.as_deref()));
        setter.unwrap_or("build")
    }
}
