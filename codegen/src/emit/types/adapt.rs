//! The pass over typify's items: the schema's order, short paths, and our attributes for its own.

use foldhash::HashMap;
use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;
use syn::{Attribute, Expr, Fields, GenericArgument, Item, Lit, PathArguments, Type};

use crate::emit::tokens::{doc, ident};
use crate::shape::{Body, Presence, Record};

pub(super) fn adapt(item: &mut Item, body: &Body, holds_floats: bool) {
    let traits = match body {
        Body::Choice(_) | Body::Codes(_) => {
            quote!(Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)
        }
        _ if holds_floats => quote!(Debug, PartialEq),
        _ => quote!(Debug, PartialEq, Eq, Hash),
    };
    let serde = |options: TokenStream| quote!(#[derive(Clone, #traits, Serialize)] #[non_exhaustive] #[serde(crate = "rt::serde" #options)]);
    match (item, body) {
        (Item::Struct(item), Body::Record(record)) => {
            restate(&mut item.attrs, serde(quote!()));
            members(&mut item.fields, record);
        }
        (Item::Struct(item), _) => {
            let derived = matches!(body, Body::Wrapper(_)).then(
                || quote!(#[derive(Clone, #traits, Serialize)] #[serde(crate = "rt::serde")]),
            );
            restate(&mut item.attrs, derived.unwrap_or(quote!(#[derive(Clone, #traits)])));
            positions(&mut item.fields);
        }
        (Item::Enum(item), _) => {
            let renamed = |text: &str| quote!(#[serde(rename = #text)]);
            let (own, variants): (_, Vec<_>) = match body {
                Body::Choice(choices) => (
                    serde(quote!()),
                    choices
                        .iter()
                        .map(|choice| (&choice.name, renamed(choice.text()), None))
                        .collect(),
                ),
                Body::Codes(choices) => (
                    quote!(#[derive(Clone, #traits)] #[non_exhaustive]),
                    choices.iter().map(|choice| (&choice.name, quote!(), None)).collect(),
                ),
                Body::Tagged(union) => {
                    let (tag, attributes) = (union.tag, |text| {
                        [renamed(text), quote!(#[non_exhaustive])].into_iter().collect()
                    });
                    (
                        serde(quote!(, tag = #tag)),
                        union
                            .variants
                            .iter()
                            .map(|(choice, record)| {
                                (&choice.name, attributes(choice.text()), Some(record))
                            })
                            .collect(),
                    )
                }
                Body::Either(all) if all.iter().any(|one| one.key.is_some()) => (
                    serde(quote!()),
                    all.iter()
                        .map(|one| {
                            (&one.name, one.key.map_or(quote!(#[serde(untagged)]), renamed), None)
                        })
                        .collect(),
                ),
                Body::Either(all) => (
                    serde(quote!(, untagged)),
                    all.iter().map(|one| (&one.name, quote!(), None)).collect(),
                ),
                _ => return,
            };
            restate(&mut item.attrs, own);
            let adapted = std::mem::take(&mut item.variants).into_iter().zip(variants).map(
                |(mut variant, (name, attributes, record))| {
                    variant.ident = ident(name);
                    restate(&mut variant.attrs, attributes);
                    match record {
                        Some(record) => members(&mut variant.fields, record),
                        None => variant.fields.iter_mut().for_each(|field| shorten(&mut field.ty)),
                    }
                    variant
                },
            );
            let mut adapted: Vec<_> = adapted.collect();
            // serde wants the untagged variants last.
            adapted.sort_by_key(|variant| {
                variant
                    .attrs
                    .last()
                    .is_some_and(|last| quote!(#last).to_string().ends_with("(untagged)]"))
            });
            item.variants = adapted.into_iter().collect();
        }
        _ => {}
    }
}

/// Keeps the description, wrapped and safe as Markdown, and puts `others` in place of the rest.
fn restate(attributes: &mut Vec<Attribute>, others: TokenStream) {
    let text = attributes.iter().find_map(|attribute| {
        match &attribute.meta.require_name_value().ok()?.value {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
            _ => None,
        }
    });
    let doc = doc(text
        .as_deref()
        .filter(|text| !text.trim().is_empty())
        .unwrap_or("The schema does not describe it."));
    *attributes = Attribute::parse_outer.parse2(quote!(#doc #others)).unwrap_or_default();
}

/// The name that the projection gave a field, which typify may have respelled.
fn projected_name(field: &syn::Field) -> String {
    let mut name = field.ident.as_ref().map(ToString::to_string).unwrap_or_default();
    for attribute in field.attrs.iter().filter(|attribute| attribute.path().is_ident("serde")) {
        let _ = attribute.parse_nested_meta(|option| {
            if option.path.is_ident("rename") {
                name = option.value()?.parse::<syn::LitStr>()?.value();
            }
            Ok(())
        });
    }
    name
}

fn members(fields: &mut Fields, record: &Record) {
    let Fields::Named(fields) = fields else { return };
    let mut by_name: HashMap<_, _> = std::mem::take(&mut fields.named)
        .into_iter()
        .map(|field| (projected_name(&field), field))
        .collect();
    let own = record.fields.iter().map(|field| {
        let key = field.key;
        let rename = (ident(&field.name) != key).then(|| quote!(rename = #key));
        let skip = (field.presence == Presence::Optional)
            .then(|| quote!(skip_serializing_if = "Option::is_none"));
        (&field.name, rename.into_iter().chain(skip).collect())
    });
    for (name, options) in own.chain([(&record.rest_name, vec![quote!(flatten)])]) {
        let Some(mut field) = by_name.remove(name) else { continue };
        restate(
            &mut field.attrs,
            if options.is_empty() { quote!() } else { quote!(#[serde(#(#options),*)]) },
        );
        field.ident = Some(ident(name));
        shorten(&mut field.ty);
        fields.named.push(field);
    }
}

/// typify wraps a tuple; its items become the struct's own.
fn positions(fields: &mut Fields) {
    let Some(mut content) = fields.iter().next().map(|field| field.ty.clone()) else { return };
    shorten(&mut content);
    let items = match content {
        Type::Tuple(tuple) => tuple.elems.into_iter().collect(),
        other => vec![other],
    };
    *fields = Fields::Unnamed(syn::parse_quote!((#(pub #items),*)));
}

fn shorten(shape: &mut Type) {
    match shape {
        Type::Tuple(tuple) => tuple.elems.iter_mut().for_each(shorten),
        Type::Path(syn::TypePath { path, .. }) => {
            let Some(mut last) = path.segments.last().cloned() else { return };
            if let PathArguments::AngleBracketed(parameters) = &mut last.arguments {
                parameters.args.iter_mut().for_each(|parameter| {
                    if let GenericArgument::Type(inner) = parameter {
                        shorten(inner)
                    }
                });
                parameters.args = std::mem::take(&mut parameters.args).into_iter().collect();
            }
            *path = last.into();
        }
        _ => {}
    }
}

/// The first parameter of a type that is called `name`.
pub(super) fn parameter_of<'t>(shape: &'t Type, name: &str) -> Option<&'t Type> {
    let Type::Path(syn::TypePath { path, .. }) = shape else { return None };
    let segment = path.segments.last().filter(|segment| segment.ident == name)?;
    let PathArguments::AngleBracketed(parameters) = &segment.arguments else { return None };
    if let GenericArgument::Type(inner) = parameters.args.first()? { Some(inner) } else { None }
}
