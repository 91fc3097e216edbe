//! What is known at a point in the generated code.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::condition::Condition;
use crate::model::{Id, Types};
use crate::names::{Names, snake};

/// What a subschema inherits from those around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Context {
    pub rule: Option<usize>,
    pub warns: bool,
    pub role: Role,
}

/// Exactly one subschema of a value warns of its unknown keys.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// It does.
    Owner,
    /// It does not, but its children own their values.
    Part,
    /// It only adds conditions to what others describe.
    Fragment,
}

impl Context {
    pub fn with_role(self, role: Role) -> Self {
        Self { role: role.max(self.role), ..self }
    }

    pub fn for_child(self) -> Self {
        Self { role: if self.role == Role::Part { Role::Owner } else { self.role }, ..self }
    }
}

/// The variables and facts at hand about `node`.
pub(super) struct Scope {
    /// Once it is only a string, `text` is bound; once only a number, `number`.
    pub types: Types,
    /// Members that one pass over the object has put into variables.
    pub captures: Option<Captures>,
    /// A tag that has selected the branch at hand, and so needs no second check.
    pub tag: Option<String>,
    /// The outermost subschema of `node`, whose keys are suggested for a misspelt one.
    pub outermost: Option<Id>,
}

#[derive(Default)]
pub(super) struct Captures {
    pub variables: Vec<(String, Ident)>,
    names: Names,
}

impl Default for Scope {
    fn default() -> Self {
        Self { types: Types::ALL, captures: None, tag: None, outermost: None }
    }
}

impl Scope {
    /// An `Option<Node>` for the member under `key`.
    pub fn member(&mut self, key: &str) -> TokenStream {
        let Some(Captures { variables, names }) = &mut self.captures else {
            return quote!(node.get(#key));
        };
        let index = variables.iter().position(|(known, _)| known == key).unwrap_or_else(|| {
            variables.push((
                key.to_owned(),
                format_ident!("{}", names.claim(&format!("{}_member", snake(key)))),
            ));
            variables.len() - 1
        });
        let variable = &variables[index].1;
        quote!(#variable)
    }

    pub fn has(&mut self, key: &str) -> Condition {
        let member = self.member(key);
        Condition::Either(quote!(#member.is_some()), quote!(#member.is_none()))
    }

    pub fn is(&self, types: Types) -> Condition {
        if types.includes(self.types) {
            return Condition::Constant(true);
        }
        Condition::any(types.each().filter(|(_, one)| one.overlaps(self.types)).map(|(name, _)| {
            let view = |method: TokenStream| {
                Condition::Either(
                    quote!(node.#method().is_some()),
                    quote!(node.#method().is_none()),
                )
            };
            match name {
                "string" => view(quote!(as_str)),
                "number" => view(quote!(as_number)),
                "integer" => view(quote!(as_integer)),
                "boolean" => view(quote!(as_bool)),
                "array" => Condition::Call(quote!(node.is_array())),
                "object" => Condition::Call(quote!(node.is_object())),
                _ => Condition::Call(quote!(node.is_null())),
            }
        }))
    }
}

/// The variable that holds a value known to be of `types`, and the method that gives it.
pub(super) fn binding(types: Types) -> Option<(TokenStream, TokenStream)> {
    match types {
        Types::STRING => Some((quote!(text), quote!(as_str))),
        Types::NUMBER => Some((quote!(number), quote!(as_number))),
        Types::INTEGER => Some((quote!(number), quote!(as_integer))),
        _ => None,
    }
}
