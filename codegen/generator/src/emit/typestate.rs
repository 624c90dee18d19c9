//! The type of a part's builder, which has one parameter for each required member.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::scope::{Scope, identifier};
use crate::model::ident::{self, Namespace};
use crate::model::{Field, Member, Part, TypeId};

pub(super) struct Builder<'a> {
    pub scope: &'a Scope<'a>,
    pub id: TypeId,
    pub part: &'a Part,
    pub states: Vec<State<'a>>,
    pub is_resource: bool,
}

/// A required member, and the type parameter that says whether it is set.
pub(super) struct State<'a> {
    pub field: &'a Field,
    pub member: &'a Member,
    pub parameter: Ident,
}

impl<'a> Builder<'a> {
    pub fn new(scope: &'a Scope, id: TypeId, part: &'a Part, is_resource: bool) -> Self {
        let mut names = Namespace::reserving(scope.module.names.values().map(String::as_str));
        let mut states = Vec::new();
        for field in &part.fields {
            for member in field.members.iter().filter(|it| it.rules.is_required) {
                let name = names.take(&[format!("Has{}", ident::words(&member.rules.name))]);
                let parameter = identifier(&name);
                states.push(State {
                    field,
                    member,
                    parameter,
                });
            }
        }
        Builder {
            scope,
            id,
            part,
            states,
            is_resource,
        }
    }

    /// The builder's type once `member` is set, and the expression that gives it. Setting a slice
    /// also sets what it lies within.
    pub fn after_setting(&self, field: &Field, member: &Member) -> (TokenStream, TokenStream) {
        let is_set = |state: &State| {
            std::ptr::eq(state.field, field)
                && member.rules.route.starts_with(&state.member.rules.route)
        };
        if !self.states.iter().any(is_set) {
            return (quote!(Self), quote!(self));
        }
        let argument = |state: &State| match is_set(state) {
            true => self.scope.value("Set"),
            false => state.parameter.clone(),
        };
        (
            self.with_arguments(self.states.iter().map(argument)),
            self.wrap(quote!(self.0)),
        )
    }

    pub fn with_arguments(&self, arguments: impl Iterator<Item = Ident>) -> TokenStream {
        let (name, arguments) = (self.scope.builder(self.id), angled(arguments));
        quote!(#name #arguments)
    }

    pub fn wrap(&self, storage: TokenStream) -> TokenStream {
        let name = self.scope.builder(self.id);
        match self.states.is_empty() {
            true => quote!(#name(#storage)),
            false => quote!(#name(#storage, rt::PhantomData)),
        }
    }

    pub fn parameters(&self) -> impl Iterator<Item = Ident> + Clone {
        self.states.iter().map(|state| state.parameter.clone())
    }
}

/// Type parameters for a part's builder in whatever state.
pub(super) fn any_states(part: &Part) -> impl Iterator<Item = Ident> {
    (0..part.required().count()).map(|index| identifier(&format!("State{index}")))
}

/// `<a, b>`, or nothing.
pub(super) fn angled(items: impl Iterator<Item = impl quote::ToTokens>) -> Option<TokenStream> {
    let items: Vec<_> = items.collect();
    (!items.is_empty()).then(|| quote!(<#(#items),*>))
}
