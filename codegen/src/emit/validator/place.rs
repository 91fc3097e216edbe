//! The variables that are at hand about `node`. They only save work.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::names::{Names, snake};

#[derive(Default)]
pub(super) struct Place {
    pub binding: Option<Binding>,
    /// Members that one pass over the object puts into variables.
    pub captures: Option<Captures>,
}

/// A variable of this name holds the node's value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binding {
    Text,
    Number,
}

#[derive(Default)]
pub(super) struct Captures {
    pub variables: Vec<(String, Ident)>,
    names: Names,
}

impl Place {
    pub fn text(&self) -> TokenStream {
        if self.binding == Some(Binding::Text) { quote!(text) } else { quote!(node.name()) }
    }

    pub fn number(&self) -> TokenStream {
        if self.binding == Some(Binding::Number) { quote!(number) } else { quote!(node.number()) }
    }

    /// An `Option<Node>` for the member under `key`.
    pub fn member(&mut self, key: &str) -> TokenStream {
        let Some(Captures { variables, names }) = &mut self.captures else {
            return quote!(node.get(#key));
        };
        if let Some((_, variable)) = variables.iter().find(|(known, _)| *known == key) {
            return quote!(#variable);
        }
        let variable = format_ident!("{}", names.claim(&format!("{}_member", snake(key))));
        variables.push((key.to_owned(), variable.clone()));
        quote!(#variable)
    }
}
