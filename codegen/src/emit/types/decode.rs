//! `Decode` for each type: one pass over a node, with defaults applied at the end.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use super::member::{Member, Members};
use crate::emit::bundle;
use crate::emit::tokens::ident;
use crate::model::Types;
use crate::shape::{Alternative, Body, Presence, Record};

impl Emitter<'_> {
    pub(super) fn decoding(&self, index: usize) -> TokenStream {
        let definition = &self.shapes.named[index];
        let (name, members) = (ident(&definition.name), self.members(index));
        let body = match &definition.body {
            Body::Record(_) => {
                let body =
                    in_place(&members[0]).unwrap_or_else(|| record(&members[0], &quote!(Self)));
                quote!(if !node.is_object() { return None; } #body)
            }
            Body::Choice(_) => quote!(node.as_str()?.parse().ok()),
            Body::Codes(choices) => {
                let (codes, variants) = (
                    choices.iter().map(|choice| Literal::i128_unsuffixed(choice.code())),
                    choices.iter().map(|choice| ident(&choice.name)),
                );
                quote!(match node.as_integer()?.as_i128()? { #(#codes => Some(Self::#variants),)* _ => None, })
            }
            Body::Tagged(union) => {
                let arms = union.variants.iter().zip(&members).map(|((choice, _), members)| {
                    let (text, variant) = (choice.text(), ident(&choice.name));
                    let body = record(members, &quote!(Self::#variant));
                    quote!(#text => { #body })
                });
                let tag = union.tag;
                quote!(match node.get(#tag)?.as_str()? { #(#arms)* _ => None, })
            }
            Body::Either(alternatives) => {
                let arms = alternatives.iter().map(|alternative| self.alternative(alternative));
                quote!(#(#arms else)* { None })
            }
            Body::Tuple { items, required, tail } => {
                let item = |position| {
                    if position < *required {
                        quote!(rt::decode(items.next()?)?)
                    } else {
                        quote!(rt::decode_optional(items.next())?)
                    }
                };
                let items = (0..items.len()).map(item).chain(
                    tail.as_ref()
                        .map(|_| quote!(items.by_ref().map(rt::decode).collect::<Option<_>>()?)),
                );
                quote! {
                    let mut items = node.is_array().then(|| node.items())?;
                    Some(Self(#(#items),*)).filter(|_| items.next().is_none())
                }
            }
            Body::Wrapper(_) => quote!(rt::decode(node).map(Self)),
        };
        let uses_position = members
            .iter()
            .flat_map(|members| &members.all)
            .any(|member| member.field.presence == Presence::DefaultPosition);
        let methods = match uses_position {
            false => quote!(fn decode(node: Node) -> Option<Self> { #body }),
            true => quote! {
                fn decode(node: Node) -> Option<Self> { Self::decode_item(node, 0) }
                fn decode_item(node: Node, position: usize) -> Option<Self> { #body }
            },
        };
        let fragment = bundle::reference(self.model, self.model[definition.schema].at);
        let deserialize = (index > 0).then(|| quote!(rt::deserialize_by_decoding!(#name);));
        quote! {
            impl Decode for #name { #methods }
            #deserialize
            rt::json_schema_at!(#name, super::FORMAT, #fragment);
        }
    }

    fn alternative(
        &self,
        Alternative { name, types, guards, key, .. }: &Alternative,
    ) -> TokenStream {
        let kinds = types.each().map(|(kind, _)| format_ident!("is_{kind}"));
        let of_type = if *types == Types::ALL { quote!(true) } else { quote!(#(node.#kinds())||*) };
        let predicates = guards.iter().map(|guard| &self.predicates[guard]);
        let test = if guards.is_empty() {
            of_type
        } else {
            quote!((#of_type) && rt::Judge::aside(|judge| #(super::check::#predicates(judge, node))||*))
        };
        let (variant, content) =
            (ident(name), key.map_or(quote!(node), |key| quote!(rt::sole_member(node, #key)?)));
        quote!(if #test { rt::decode(#content).map(Self::#variant) })
    }
}

/// The arm for the keys that an outer type has fields for.
fn inherited(record: &Record) -> Option<TokenStream> {
    let keys = Some(&record.inherited).filter(|keys| !keys.is_empty())?;
    Some(quote!(#(#keys)|* => {}))
}

/// A struct with nothing but optional fields is filled where it stands, which needs no variables.
fn in_place(Members { record, all, rest, .. }: &Members) -> Option<TokenStream> {
    if record.has_form || all.iter().any(|member| member.field.presence != Presence::Optional) {
        return None;
    }
    let (extra, inherited) = (quote!(decoded.#rest), inherited(record));
    let arms = all.iter().map(|member| {
        let name = &member.name;
        member.arm(&quote!(decoded.#name), &extra)
    });
    Some(quote! {
        let mut decoded = Self::new();
        for (key, value) in node.members() {
            match key.name() { #inherited #(#arms)* _ => rt::keep(&mut #extra, key, value)?, }
        }
        Some(decoded)
    })
}

fn record(Members { record, all, rest, .. }: &Members, target: &TokenStream) -> TokenStream {
    let variables = all.iter().map(Member::variable);
    let arms =
        all.iter().map(|member| member.arm(&member.variable().to_token_stream(), &quote!(extra)));
    let (names, values) = (all.iter().map(|member| &member.name), all.iter().map(Member::decoded));
    let inherited = inherited(record);
    let (start, other, end) = match record.has_form {
        true => (quote!(), quote!({}), quote!(#rest: rt::decode(node)?)),
        false if rest == "extra" => (
            quote!(let mut extra = Default::default();),
            quote!(rt::keep(&mut extra, key, value)?,),
            quote!(extra),
        ),
        false => (
            quote!(let mut extra = Default::default();),
            quote!(rt::keep(&mut extra, key, value)?,),
            quote!(#rest: extra),
        ),
    };
    quote! {
        #(let mut #variables = None;)*
        #start
        for (key, value) in node.members() {
            match key.name() { #inherited #(#arms)* _ => #other }
        }
        Some(#target { #(#names: #values,)* #end })
    }
}
