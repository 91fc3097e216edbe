//! One field of a struct or variant: how it is declared, built and decoded.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use serde_json::Value;
use syn::Type;

use crate::emit::doc;
use crate::names::{ident, snake};
use crate::shape::{Body, Field, Presence, Shape, Shapes};

pub(super) struct Member<'a> {
    pub field: &'a Field,
    pub name: Ident,
    /// The type of a value that is there.
    pub given: TokenStream,
    /// Null means the same as leaving the key out.
    null_is_absent: bool,
    shapes: &'a Shapes,
}

impl<'a> Member<'a> {
    pub fn new(field: &'a Field, inner: &Type, shapes: &'a Shapes, host_drops_null: bool) -> Self {
        let is_nullable = matches!(field.shape, Shape::Nullable(_));
        let null_is_absent = field.null_is_absent(host_drops_null);
        let given = if is_nullable && !null_is_absent {
            quote!(Option<#inner>)
        } else {
            inner.to_token_stream()
        };
        Self { field, name: ident(&field.name), given, null_is_absent, shapes }
    }

    pub fn is_optional(&self) -> bool {
        self.field.presence == Presence::Optional
    }

    pub fn stored(&self) -> TokenStream {
        let given = &self.given;
        if self.is_optional() { quote!(Option<#given>) } else { given.clone() }
    }

    pub fn doc(&self) -> TokenStream {
        let Field { key, description, presence, .. } = self.field;
        let text = description.map_or_else(|| format!("The `{key}` key."), str::to_owned);
        doc(&match presence {
            Presence::Default(value) => format!("{text} Defaults to `{}`.", value.to_value()),
            _ => text,
        })
    }

    pub fn declaration(&self, visibility: &TokenStream) -> TokenStream {
        let (name, key, stored, doc) = (&self.name, &self.field.key, self.stored(), self.doc());
        let rename = (name != key).then(|| quote!(rename = #key));
        let skip = self.is_optional().then(|| quote!(skip_serializing_if = "Option::is_none"));
        let options: Vec<_> = rename.into_iter().chain(skip).collect();
        let serde = (!options.is_empty()).then(|| quote!(#[serde(#(#options),*)]));
        quote!(#doc #serde #visibility #name: #stored,)
    }

    /// A function parameter for it, and the value that the argument becomes.
    pub fn parameter(&self) -> (TokenStream, TokenStream) {
        let (name, given) = (&self.name, &self.given);
        let text = given.to_string();
        match text == "String" || text.starts_with("Box ") {
            true => (quote!(#name: impl Into<#given>), quote!(#name.into())),
            false => (quote!(#name: #given), quote!(#name)),
        }
    }

    /// A value built in code has no position in a list yet.
    pub fn is_argument(&self) -> bool {
        matches!(self.field.presence, Presence::Required | Presence::DefaultPosition)
    }

    pub fn default(&self, value: &Value) -> TokenStream {
        let literal = match (self.field.shape.without_null(), value) {
            (Shape::Boolean, Value::Bool(flag)) => quote!(#flag),
            (Shape::Integer(_), _) => value.to_string().parse().unwrap_or_default(),
            (Shape::Number, _) => {
                format!("{:?}", value.as_f64().unwrap_or_default()).parse().unwrap_or_default()
            }
            (Shape::String, Value::String(text)) if text.is_empty() => quote!(String::new()),
            (Shape::String, Value::String(text)) => quote!(#text.to_owned()),
            (Shape::List(_), Value::Array(items)) if items.is_empty() => quote!(Vec::new()),
            (shape, _) => self.variant(shape, value).unwrap_or_else(|| {
                let json = value.to_string();
                quote!(rt::declared_default(#json))
            }),
        };
        let keeps_null = matches!(self.field.shape, Shape::Nullable(_)) && !self.null_is_absent;
        if keeps_null { quote!(Some(#literal)) } else { literal }
    }

    fn variant(&self, shape: &Shape, value: &Value) -> Option<TokenStream> {
        let Shape::Named(index) = shape else { return None };
        let definition = &self.shapes.named[*index];
        let Body::Choice(choices) = &definition.body else { return None };
        let choice = choices.iter().find(|choice| choice.spellings().any(|text| value == text))?;
        let (name, variant) = (ident(&definition.name), ident(&choice.name));
        Some(quote!(#name::#variant))
    }

    pub fn variable(&self) -> Ident {
        format_ident!("{}_field", self.field.name)
    }

    /// The arm that fills [`Self::variable`].
    pub fn arm(&self) -> TokenStream {
        let (key, variable) = (&self.field.key, self.variable());
        if self.field.is_guarded {
            let flatten = self.null_is_absent.then(|| quote!(.flatten()));
            let decode = if self.null_is_absent {
                quote!(decode_or_keep::<Option<_>>)
            } else {
                quote!(decode_or_keep)
            };
            return quote!(#key => #variable = rt::#decode(&mut extra, key, value) #flatten,);
        }
        match self.null_is_absent {
            true => quote!(#key => #variable = rt::decode(value)?,),
            false => quote!(#key => #variable = Some(rt::decode(value)?),),
        }
    }

    /// The field's value once every member has been seen.
    pub fn decoded(&self) -> TokenStream {
        let variable = self.variable();
        match &self.field.presence {
            Presence::Required => quote!(#variable?),
            Presence::Optional => quote!(#variable),
            Presence::Default(value) => {
                let default = self.default(&value.to_value());
                quote!(#variable.unwrap_or_else(|| #default))
            }
            Presence::DefaultFrom(key) => {
                quote!(#variable.or_else(|| rt::decode(node.get(#key)?))?)
            }
            Presence::DefaultPosition => quote!(#variable.or(position.try_into().ok())?),
        }
    }
}

/// A method's name, clear of those that every type of its kind has.
pub(super) fn method(name: &str, names: &mut crate::names::Names) -> Ident {
    ident(&names.claim(&snake(name)))
}
