//! Boolean expressions that fold constants and print few parentheses.

use std::ops::Not;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

#[derive(Clone)]
pub(super) enum Condition {
    Constant(bool),
    /// An expression that `!` can stand before.
    Call(TokenStream),
    /// An expression and its opposite.
    Either(TokenStream, TokenStream),
    /// All of them if the flag is set, otherwise any.
    Joined(bool, Vec<Condition>),
}

impl Condition {
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, parts)
    }

    fn join(all: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::Constant(value) if value == all => {}
                Self::Constant(_) => return part,
                Self::Joined(inner, parts) if inner == all => kept.extend(parts),
                _ => kept.push(part),
            }
        }
        if kept.len() > 1 {
            Self::Joined(all, kept)
        } else {
            kept.pop().unwrap_or(Self::Constant(all))
        }
    }

    pub fn implies(self, consequence: Self) -> Self {
        Self::any([!self, consequence])
    }

    /// Statements that run `body` if this holds.
    pub fn then(self, body: TokenStream) -> TokenStream {
        self.then_else(body, TokenStream::new())
    }

    pub fn then_else(self, body: TokenStream, otherwise: TokenStream) -> TokenStream {
        match self {
            Self::Constant(true) => body,
            Self::Constant(false) => otherwise,
            _ if body.is_empty() && otherwise.is_empty() => body,
            _ if body.is_empty() => (!self).then(otherwise),
            _ if otherwise.is_empty() => quote!(if #self { #body }),
            _ => quote!(if #self { #body } else { #otherwise }),
        }
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Call(call) => Self::Either(quote!(!#call), call),
            Self::Either(this, opposite) => Self::Either(opposite, this),
            Self::Joined(all, parts) => {
                Self::Joined(!all, parts.into_iter().map(Not::not).collect())
            }
        }
    }
}

impl ToTokens for Condition {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Constant(value) => quote!(#value),
            Self::Call(expression) | Self::Either(expression, _) => expression.clone(),
            Self::Joined(all, parts) => {
                let parts = parts.iter().map(|part| {
                    if matches!(part, Self::Joined(..)) { quote!((#part)) } else { quote!(#part) }
                });
                if *all { quote!(#(#parts)&&*) } else { quote!(#(#parts)||*) }
            }
        });
    }
}
