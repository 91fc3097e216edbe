//! One field of a struct or variant: how it is described, built and decoded.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use serde_json::Value;
use syn::{Fields, Type, parse_quote};

use super::adapt::parameter_of;
use crate::emit::tokens::ident;
use crate::shape::{Body, Choice, Field, Presence, Record, Shape, Shapes};

pub(super) fn describe(Field { key, description, presence, .. }: &Field) -> String {
    let text = description.map_or_else(|| format!("The `{key}` key."), str::to_owned);
    let gap = if text.contains('\n') { "\n\n" } else { " " };
    match presence {
        Presence::Default(value, _) => format!("{text}{gap}Defaults to `{}`.", value.to_value()),
        _ => text,
    }
}

pub(super) fn describe_choice(choice: &Choice) -> String {
    choice
        .constant
        .description
        .map_or_else(|| format!("Written `{}`.", choice.text()), str::to_owned)
}

pub(super) fn describe_rest(record: &Record) -> &'static str {
    if record.has_form {
        "The other keys, which come in one of several forms."
    } else {
        "The keys that have no field. They are written back unchanged."
    }
}

/// A struct or a variant as typify has declared it.
pub(super) struct Members<'a> {
    pub record: &'a Record<'a>,
    pub all: Vec<Member<'a>>,
    pub rest: Ident,
    pub rest_type: &'a Type,
}

impl<'a> Members<'a> {
    pub fn new(record: &'a Record<'a>, declared: &'a Fields, shapes: &'a Shapes<'a>) -> Self {
        let member = |(field, declared): (&'a Field<'a>, &'a syn::Field)| Member {
            field,
            name: ident(&field.name),
            stored: &declared.ty,
            given: parameter_of(&declared.ty, "Option")
                .filter(|_| field.presence == Presence::Optional)
                .unwrap_or(&declared.ty),
            null_is_absent: field.null_is_absent(shapes.host_drops_null),
            shapes,
        };
        let rest_type = &declared.iter().last().expect("every record has a field for the rest").ty;
        Self {
            record,
            all: record.fields.iter().zip(declared).map(member).collect(),
            rest: ident(&record.rest_name),
            rest_type,
        }
    }
}

pub(super) struct Member<'a> {
    pub field: &'a Field<'a>,
    pub name: Ident,
    pub stored: &'a Type,
    /// The type of a value that is there.
    pub given: &'a Type,
    /// Null means the same as leaving the key out.
    null_is_absent: bool,
    shapes: &'a Shapes<'a>,
}

impl Member<'_> {
    /// What is stored for the value of [`Self::parameter`].
    pub fn assigned(&self) -> TokenStream {
        let value = self.parameter().1;
        if self.field.presence == Presence::Optional { quote!(Some(#value)) } else { value }
    }

    /// A function parameter for it, and the value that the argument becomes.
    pub fn parameter(&self) -> (TokenStream, TokenStream) {
        let (name, given) = (&self.name, &self.given);
        match **given == parse_quote!(String) || parameter_of(given, "Box").is_some() {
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

    /// The arm that fills `variable`. A value that need not fit goes to `extra` if it does not.
    pub fn arm(&self, variable: &TokenStream, extra: &TokenStream) -> TokenStream {
        let key = &self.field.key;
        if self.field.is_guarded {
            let decoded = quote!(rt::decode_or_keep(&mut #extra, key, value)?);
            return if self.null_is_absent {
                quote!(#key => #variable = Option::flatten(#decoded),)
            } else {
                quote!(#key => #variable = #decoded,)
            };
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
            Presence::Default(value, _) => {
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
