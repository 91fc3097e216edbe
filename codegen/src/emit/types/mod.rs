//! The public types of a format, and how a validated document becomes them.
//!
//! typify declares them from a [`projection`], [`adapt`] finishes its items, and the other modules
//! add what it cannot know of.

mod adapt;
mod builders;
mod decode;
mod enums;
mod member;
mod projection;
mod recursion;

use foldhash::HashMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Item;

use crate::emit::tokens::ident;
use crate::model::{Id, Model};
use crate::shape::{Body, Shapes};
use member::Members;

pub(crate) struct Types {
    pub declarations: TokenStream,
    pub decoding: TokenStream,
}

struct Emitter<'a> {
    model: &'a Model<'a>,
    shapes: &'a Shapes<'a>,
    items: Vec<Item>,
    /// The validator's function for each of [`guards`].
    predicates: &'a HashMap<Id, Ident>,
}

/// The subschemas that decoding asks the validator about.
pub(crate) fn guards(shapes: &Shapes) -> Vec<Id> {
    let alternatives = shapes
        .named
        .iter()
        .flat_map(|one| if let Body::Either(all) = &one.body { &all[..] } else { &[] });
    alternatives.flat_map(|alternative| alternative.guards.iter().copied()).collect()
}

pub(crate) fn emit(
    model: &Model,
    shapes: &Shapes,
    predicates: &HashMap<Id, Ident>,
) -> Result<Types, String> {
    let mut items = projection::declare(model, shapes)?;
    for ((item, definition), holds_floats) in
        items.iter_mut().zip(&shapes.named).zip(recursion::floats(shapes))
    {
        adapt::adapt(item, &definition.body, holds_floats);
    }
    let emitter = Emitter { model, shapes, items, predicates };
    let indices = || 0..shapes.named.len();
    let (items, additions) = (&emitter.items, indices().map(|index| emitter.additions(index)));
    let decoding = indices().map(|index| emitter.decoding(index));
    let maps = match shapes.keeps_order {
        true => quote!(
            use plugspec_runtime::OrderedMap;
        ),
        false => quote!(
            use std::collections::BTreeMap;
        ),
    };
    Ok(Types {
        declarations: quote! {
            #maps
            use plugspec_runtime::support as rt;
            use rt::serde::Serialize;
            use rt::serde_json::{Map, Value};
            #(#items #additions)*
        },
        decoding: quote! {
            use plugspec_runtime::support::{self as rt, Decode, Node};
            use super::types::*;
            #(#decoding)*
        },
    })
}

impl Emitter<'_> {
    /// Those of a struct, or of each variant of a tagged enum.
    fn members(&self, index: usize) -> Vec<Members<'_>> {
        match (&self.shapes.named[index].body, &self.items[index]) {
            (Body::Record(record), Item::Struct(item)) => {
                vec![Members::new(record, &item.fields, self.shapes)]
            }
            (Body::Tagged(union), Item::Enum(item)) => {
                let variants = union.variants.iter().zip(&item.variants);
                variants
                    .map(|((_, record), variant)| {
                        Members::new(record, &variant.fields, self.shapes)
                    })
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn additions(&self, index: usize) -> TokenStream {
        let definition = &self.shapes.named[index];
        let (name, members) = (ident(&definition.name), self.members(index));
        match &definition.body {
            Body::Record(_) => builders::of_struct(&name, &members[0]),
            Body::Choice(choices) => enums::strings(&name, &choices.iter().collect::<Vec<_>>()),
            Body::Codes(choices) => enums::codes(&name, choices),
            Body::Tagged(union) => {
                enums::tagged(&name, union, &members, self.shapes.keeps_order, index == 0)
            }
            Body::Tuple { items, required, tail } => {
                let item = |position: usize| {
                    let (field, write) =
                        (syn::Index::from(position), quote!(list.serialize_element(item)?;));
                    if position < *required {
                        quote!(list.serialize_element(&self.#field)?;)
                    } else {
                        quote!(for item in self.#field.iter() { #write })
                    }
                };
                let items = (0..items.len() + usize::from(tail.is_some())).map(item);
                quote! {
                    impl Serialize for #name {
                        fn serialize<S: rt::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                            use rt::serde::ser::SerializeSeq as _;
                            let mut list = serializer.serialize_seq(None)?;
                            #(#items)*
                            list.end()
                        }
                    }
                }
            }
            Body::Either(_) | Body::Wrapper(_) => TokenStream::new(),
        }
    }
}
