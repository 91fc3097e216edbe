//! The public types of a format, and how a validated document becomes them.

mod decode;
mod layout;
mod member;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::doc;
use crate::model::Model;
use crate::names::{Names, ident};
use crate::shape::{Body, Choice, Field, Presence, Shape, Shapes};
use layout::Layout;
use member::{Member, method};

pub(crate) struct Types {
    pub declarations: TokenStream,
    pub decoding: TokenStream,
}

struct Emitter<'a> {
    model: &'a Model,
    shapes: &'a Shapes,
    layout: Layout,
}

pub(crate) fn emit(model: &Model, shapes: &Shapes) -> Result<Types, String> {
    let emitter = Emitter { model, shapes, layout: Layout::of(shapes)? };
    let indices = || 0..shapes.named.len();
    let declarations = indices().map(|index| emitter.declaration(index));
    let decoding = indices().map(|index| emitter.decoding(index));
    Ok(Types {
        declarations: quote! {
            use std::collections::BTreeMap;
            use plugspec_runtime::support as rt;
            use rt::serde::Serialize;
            use rt::serde_json::{Map, Value};
            #(#declarations)*
        },
        decoding: quote! {
            use plugspec_runtime::support::{self as rt, Decode, Node};
            use rt::serde_json::Map;
            use super::types::*;
            #(#decoding)*
        },
    })
}

impl Emitter<'_> {
    fn members<'a>(
        &'a self,
        definition: usize,
        variant: usize,
        fields: &'a [Field],
    ) -> Vec<Member<'a>> {
        let drops_null = self.model.facts.reader.null_is_absent;
        let typed = fields.iter().zip(self.layout.fields(definition, variant));
        typed.map(|(field, inner)| Member::new(field, inner, self.shapes, drops_null)).collect()
    }

    fn declaration(&self, index: usize) -> TokenStream {
        let definition = &self.shapes.named[index];
        let name = ident(&definition.name);
        let place = format!(
            "The value at `#{}` in the schema.",
            self.model[definition.schema].at.node.pointer()
        );
        let doc = doc(definition.description.unwrap_or(&place));
        let traits = if matches!(definition.body, Body::Choice(_)) {
            quote!(Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)
        } else {
            quote!(Debug, PartialEq)
        };
        let item = match &definition.body {
            Body::Record(fields) => record(&name, &self.members(index, 0, fields)),
            Body::Choice(choices) => choice(&name, choices),
            Body::Tagged { tag, shared, variants } => {
                let variants = variants.iter().enumerate().map(|(number, (choice, fields))| {
                    (choice, self.members(index, number, fields))
                });
                tagged(&name, tag, *shared, &variants.collect::<Vec<_>>())
            }
            Body::Either(alternatives) => {
                let variants = alternatives.iter().enumerate().map(|(number, alternative)| {
                    let described = alternative
                        .description
                        .map_or(format!("The `{}` form.", alternative.name), str::to_owned);
                    let (doc, variant, content) = (
                        super::doc(&described),
                        ident(&alternative.name),
                        self.layout.fields(index, number),
                    );
                    quote!(#doc #variant(#(#content)*),)
                });
                quote!(#[serde(untagged)] pub enum #name { #(#variants)* })
            }
            Body::Wrapper(shape) => {
                let content = self.layout.fields(index, 0);
                let content = if matches!(shape, Shape::Nullable(_)) {
                    quote!(Option<#(#content)*>)
                } else {
                    quote!(#(#content)*)
                };
                quote!(pub struct #name(pub #content);)
            }
        };
        let open =
            (!matches!(definition.body, Body::Wrapper(_))).then(|| quote!(#[non_exhaustive]));
        quote!(#doc #[derive(Clone, #traits, Serialize)] #open #[serde(crate = "rt::serde")] #item)
    }
}

fn extra(visibility: &TokenStream) -> TokenStream {
    quote! {
        /// The keys that have no field. They are written back unchanged.
        #[serde(flatten)]
        #visibility extra: Map<String, Value>,
    }
}

/// A function that takes what is required and gives the rest its defaults.
fn constructor(function: &Ident, target: &TokenStream, members: &[Member]) -> TokenStream {
    let parameters =
        members.iter().filter(|member| member.is_argument()).map(|member| member.parameter().0);
    let source = |key: &str| members.iter().find(|member| member.field.key == key);
    let is_source = |member: &&Member| {
        members.iter().any(|other| other.field.presence == Presence::DefaultFrom(member.field.key))
    };
    let conversions = members.iter().filter(is_source).map(|member| {
        let (name, given, value) = (&member.name, &member.given, member.parameter().1);
        quote!(let #name: #given = #value;)
    });
    let mut ordered: Vec<_> = members.iter().collect();
    ordered.sort_by_key(|member| !matches!(member.field.presence, Presence::DefaultFrom(_)));
    let values = ordered.iter().map(|member| {
        let name = &member.name;
        let value = match &member.field.presence {
            Presence::Optional => quote!(None),
            Presence::Default(value) => member.default(&value.to_value()),
            Presence::DefaultFrom(key) => {
                source(key).map(|Member { name, .. }| quote!(#name.clone())).unwrap_or_default()
            }
            _ if is_source(member) => quote!(#name),
            _ => member.parameter().1,
        };
        if *name == value.to_string() { value } else { quote!(#name: #value) }
    });
    quote! {
        /// A value with what is required, and the defaults.
        pub fn #function(#(#parameters),*) -> Self {
            #(#conversions)*
            #target { #(#values,)* extra: Map::new() }
        }
    }
}

fn record(name: &Ident, members: &[Member]) -> TokenStream {
    let (fields, extra) =
        (members.iter().map(|member| member.declaration(&quote!(pub))), extra(&quote!(pub)));
    let new = constructor(&format_ident!("new"), &quote!(Self), members);
    let setters = members.iter().filter(|member| !member.is_argument()).map(|member| {
        let (field, setter, doc) = (
            &member.name,
            format_ident!("with_{}", member.field.name),
            format!(" Sets `{}`.", member.name),
        );
        let (parameter, value) = member.parameter();
        let value = if member.is_optional() { quote!(Some(#value)) } else { value };
        quote! {
            #[doc = #doc]
            #[must_use]
            pub fn #setter(mut self, #parameter) -> Self {
                self.#field = #value;
                self
            }
        }
    });
    let default = (!members.iter().any(Member::is_argument))
        .then(|| quote!(impl Default for #name { fn default() -> Self { Self::new() } }));
    quote! {
        pub struct #name { #(#fields)* #extra }
        impl #name { #new #(#setters)* }
        #default
    }
}

fn variant_attributes(choice: &Choice) -> TokenStream {
    let text = choice.text();
    let doc = doc(choice.constant.description.unwrap_or(&format!("Written `{text}`.")));
    quote!(#doc #[serde(rename = #text)])
}

/// `as_str`, `description`, and a method for each of the `x-facts` that every variant has.
fn fact_methods(choices: &[&Choice], rest: &TokenStream, names: &mut Names) -> TokenStream {
    let mut table = |name: &str, summary: String, value: &dyn Fn(&Choice) -> Option<&str>| {
        let values = choices.iter().map(|choice| value(choice)).collect::<Option<Vec<_>>>()?;
        let (name, summary, variants) =
            (method(name, names), doc(&summary), choices.iter().map(|choice| ident(&choice.name)));
        Some(quote! {
            #summary
            pub fn #name(&self) -> &'static str {
                match *self { #(Self::#variants #rest => #values,)* }
            }
        })
    };
    let mut methods =
        Vec::from_iter(table("as_str", "The name that a manifest gives it.".into(), &|choice| {
            Some(choice.text())
        }));
    methods.extend(table("description", "What the schema says of it.".into(), &|choice| {
        choice.constant.description
    }));
    for (fact, _) in choices.iter().take(1).flat_map(|choice| choice.constant.x.facts) {
        methods.extend(table(fact, format!("Its `{fact}`."), &|choice| {
            choice.constant.x.facts.iter().find(|(name, _)| name == fact).map(|(_, value)| *value)
        }));
    }
    methods.into_iter().collect()
}

fn choice(name: &Ident, choices: &[Choice]) -> TokenStream {
    let (attributes, variants) =
        (choices.iter().map(variant_attributes), choices.iter().map(|choice| ident(&choice.name)));
    let methods =
        fact_methods(&choices.iter().collect::<Vec<_>>(), &quote!(), &mut Names::default());
    quote! {
        pub enum #name { #(#attributes #variants,)* }
        impl #name { #methods }
        impl std::fmt::Display for #name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { f.pad(self.as_str()) }
        }
    }
}

fn tagged(
    name: &Ident,
    tag: &str,
    shared: usize,
    variants: &[(&Choice, Vec<Member>)],
) -> TokenStream {
    let declarations = variants.iter().map(|(choice, members)| {
        let (attributes, variant, extra) =
            (variant_attributes(choice), ident(&choice.name), extra(&quote!()));
        let fields = members.iter().map(|member| member.declaration(&quote!()));
        quote!(#attributes #[non_exhaustive] #variant { #(#fields)* #extra },)
    });
    let mut names = Names::reserving("parse validate to_text");
    let choices: Vec<_> = variants.iter().map(|(choice, _)| *choice).collect();
    let mut methods = fact_methods(&choices, &quote!({ .. }), &mut names);
    for member in &variants[0].1[..shared] {
        let (doc, field, getter) =
            (member.doc(), &member.name, method(&member.field.name, &mut names));
        let stored =
            if member.stored().to_string() == "String" { quote!(str) } else { member.stored() };
        let variants = choices.iter().map(|choice| ident(&choice.name));
        methods.extend(quote! {
            #doc
            pub fn #getter(&self) -> &#stored {
                match self { #(Self::#variants { #field, .. })|* => #field, }
            }
        });
    }
    for (choice, members) in variants {
        let variant = ident(&choice.name);
        methods.extend(constructor(
            &method(&choice.name, &mut names),
            &quote!(Self::#variant),
            members,
        ));
    }
    quote! {
        #[serde(tag = #tag)]
        pub enum #name { #(#declarations)* }
        impl #name { #methods }
    }
}
