//! `Decode` for each type: one pass over a node, with defaults applied at the end.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::member::Member;
use crate::emit::bundle;
use crate::model::Types;
use crate::names::ident;
use crate::shape::{Body, Presence};

impl Emitter<'_> {
    pub(super) fn decoding(&self, index: usize) -> TokenStream {
        let definition = &self.shapes.named[index];
        let name = ident(&definition.name);
        let mut uses_position = false;
        let mut record = |variant, fields, target, tag| {
            let members = self.members(index, variant, fields);
            uses_position |=
                members.iter().any(|member| member.field.presence == Presence::DefaultPosition);
            record(&members, &target, tag)
        };
        let body = match &definition.body {
            Body::Record(fields) => {
                let body = record(0, fields, quote!(Self), None);
                quote!(if !node.is_object() { return None; } #body)
            }
            Body::Choice(choices) => {
                let arms = choices.iter().map(|choice| {
                    let (spellings, variant) = (choice.spellings(), ident(&choice.name));
                    quote!(#(#spellings)|* => Some(Self::#variant),)
                });
                quote!(match node.as_str()? { #(#arms)* _ => None, })
            }
            Body::Tagged { tag, variants, .. } => {
                let arms = variants.iter().enumerate().map(|(number, (choice, fields))| {
                    let (text, variant) = (choice.text(), ident(&choice.name));
                    let body = record(number, fields, quote!(Self::#variant), Some(tag));
                    quote!(#text => { #body })
                });
                quote!(match node.get(#tag)?.as_str()? { #(#arms)* _ => None, })
            }
            Body::Either(alternatives) => {
                let arms = alternatives.iter().map(|alternative| {
                    let kinds = match alternative.types {
                        Types::STRING => quote!(rt::Kind::String),
                        Types::BOOLEAN => quote!(rt::Kind::True | rt::Kind::False),
                        Types::ARRAY => quote!(_ if node.is_array()),
                        Types::OBJECT => quote!(_ if node.is_object()),
                        _ => quote!(rt::Kind::Number),
                    };
                    let variant = ident(&alternative.name);
                    quote!(#kinds => rt::decode(node).map(Self::#variant),)
                });
                quote!(match node.kind() { #(#arms)* _ => None, })
            }
            Body::Wrapper(_) => quote!(rt::decode(node).map(Self)),
        };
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
}

fn record(members: &[Member], target: &TokenStream, tag: Option<&&str>) -> TokenStream {
    let (variables, arms) = (members.iter().map(Member::variable), members.iter().map(Member::arm));
    let (names, values) =
        (members.iter().map(|member| &member.name), members.iter().map(Member::decoded));
    let tag = tag.into_iter();
    quote! {
        #(let mut #variables = None;)*
        let mut extra = Map::new();
        for (key, value) in node.members() {
            match key.name() {
                #(#tag => {})*
                #(#arms)*
                _ => rt::keep(&mut extra, key, value),
            }
        }
        Some(#target { #(#names: #values,)* extra })
    }
}
