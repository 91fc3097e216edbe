//! The methods and traits of enums.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::builders::{constructor, variant_setters};
use super::member::{Members, describe, describe_choice};
use crate::emit::tokens::{doc, ident};
use crate::names::{Case, Names, snake};
use crate::shape::{Choice, TaggedUnion};

/// A method that gives a fixed string for each variant.
struct Table<'c> {
    name: String,
    summary: String,
    values: Vec<&'c str>,
}

/// `as_str`, `description`, and each of the `x-facts` that every variant has.
fn tables<'c>(choices: &[&'c Choice]) -> Vec<Table<'c>> {
    let table = |name: &str, summary: String, value: &dyn Fn(&'c Choice) -> Option<&'c str>| {
        Some(Table {
            name: snake(name),
            summary,
            values: choices.iter().map(|choice| value(choice)).collect::<Option<_>>()?,
        })
    };
    let mut all =
        Vec::from_iter(table("as_str", "The name that a manifest gives it.".into(), &|choice| {
            Some(choice.text())
        }));
    all.extend(table("description", "What the schema says of it.".into(), &|choice| {
        choice.constant.description
    }));
    for (fact, _) in choices.iter().take(1).flat_map(|choice| choice.constant.x.facts) {
        all.extend(table(fact, format!("Its `{fact}`."), &|choice| {
            choice.constant.x.facts.iter().find(|(name, _)| name == fact).map(|(_, value)| *value)
        }));
    }
    all
}

impl Table<'_> {
    fn method(&self, name: &str, choices: &[&Choice], rest: &TokenStream) -> TokenStream {
        let (name, summary, values, variants) = (
            ident(name),
            doc(&self.summary),
            &self.values,
            choices.iter().map(|choice| ident(&choice.name)),
        );
        quote!(#summary pub fn #name(&self) -> &'static str { match *self { #(Self::#variants #rest => #values,)* } })
    }
}

pub(super) fn strings(name: &Ident, choices: &[&Choice]) -> TokenStream {
    let mut names = Names::default();
    let methods = tables(choices)
        .into_iter()
        .map(|table| table.method(&names.claim(&table.name), choices, &quote!()));
    let variants: Vec<_> = choices.iter().map(|choice| ident(&choice.name)).collect();
    let spellings = choices.iter().map(|choice| choice.spellings().collect::<Vec<_>>());
    quote! {
        impl #name {
            /// Every value, in the schema's order.
            pub const ALL: &'static [Self] = &[#(Self::#variants),*];
            #(#methods)*
        }
        impl std::fmt::Display for #name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { f.pad(self.as_str()) }
        }
        impl std::str::FromStr for #name {
            type Err = rt::UnknownValue;
            fn from_str(text: &str) -> Result<Self, rt::UnknownValue> {
                match text {
                    #(#(#spellings)|* => Ok(#name::#variants),)*
                    _ => Err(rt::UnknownValue::new(text, Self::ALL.iter().map(Self::as_str))),
                }
            }
        }
    }
}

pub(super) fn codes(name: &Ident, choices: &[Choice]) -> TokenStream {
    let variants: Vec<_> = choices.iter().map(|choice| ident(&choice.name)).collect();
    let codes = choices.iter().map(|choice| Literal::i128_unsuffixed(choice.code()));
    quote! {
        impl #name {
            /// Every value, in the schema's order.
            pub const ALL: &'static [Self] = &[#(Self::#variants),*];
            /// The number that a manifest gives it.
            pub fn value(self) -> i64 { match self { #(Self::#variants => #codes,)* } }
        }
        impl Serialize for #name {
            fn serialize<S: rt::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> { serializer.serialize_i64(self.value()) }
        }
    }
}

fn deprecated(old: &str, new: &str, returned: &TokenStream) -> TokenStream {
    let (note, doc, old, new) = (
        format!("use `{new}`"),
        format!(" The former name of [`Self::{new}`]."),
        ident(old),
        ident(new),
    );
    quote!(#[doc = #doc] #[deprecated(note = #note)] pub fn #old(&self) -> #returned { self.#new() })
}

/// With `fields_win`, a getter has its field's name even if a helper wants it. Without, the helper
/// keeps it as released, and both get honest names beside their deprecated ones.
pub(super) fn tagged(
    name: &Ident,
    union: &TaggedUnion,
    members: &[Members],
    fields_win: bool,
    is_root: bool,
) -> TokenStream {
    let choices: Vec<_> = union.variants.iter().map(|(choice, _)| choice).collect();
    let variants: Vec<_> = choices.iter().map(|choice| ident(&choice.name)).collect();
    let (tables, shared) = (tables(&choices), &members[0].all[..union.shared]);
    let mut names =
        Names::reserving(if fields_win && !is_root { "" } else { "parse validate to_text" });
    let claim_or = |names: &mut Names, usual: &str, other: String| {
        names.claim(&if fields_win && names.is_taken(usual) { other } else { usual.to_owned() })
    };
    let of_tables = |names: &mut Names| {
        tables
            .iter()
            .map(|table| claim_or(names, &table.name, format!("variant_{}", table.name)))
            .collect::<Vec<_>>()
    };
    let early = (!fields_win).then(|| of_tables(&mut names));
    let getters: Vec<_> = shared
        .iter()
        .map(|member| {
            claim_or(&mut names, &member.field.name, format!("{}_field", member.field.name))
        })
        .collect();
    let helpers = early.unwrap_or_else(|| of_tables(&mut names));
    let usual = |choice: &Choice| {
        if fields_win { Case::Snake.name(&choice.name) } else { snake(&choice.name) }
    };
    let constructors: Vec<_> = choices
        .iter()
        .map(|choice| claim_or(&mut names, &usual(choice), format!("new_{}", usual(choice))))
        .collect();

    let mut methods = TokenStream::new();
    for (table, released) in tables.iter().zip(&helpers) {
        let is_misleading = shared.iter().any(|member| member.field.name == *released);
        let own = if is_misleading {
            names.claim(&format!("variant_{released}"))
        } else {
            released.clone()
        };
        methods.extend(table.method(&own, &choices, &quote!({ .. })));
        methods.extend(is_misleading.then(|| deprecated(released, &own, &quote!(&'static str))));
    }
    for (member, released) in shared.iter().zip(&getters) {
        let is_numbered = !fields_win && *released != member.field.name;
        let own = if is_numbered {
            names.claim(&format!("{}_field", member.field.name))
        } else {
            released.clone()
        };
        let (doc, field, getter, stored) =
            (doc(&describe(member.field)), &member.name, ident(&own), member.stored);
        let returned =
            if *stored == syn::parse_quote!(String) { quote!(&str) } else { quote!(&#stored) };
        methods.extend(quote!(#doc pub fn #getter(&self) -> #returned { match self { #(Self::#variants { #field, .. })|* => #field, } }));
        methods.extend(is_numbered.then(|| deprecated(released, &own, &returned)));
    }
    for ((function, variant), members) in constructors.iter().zip(&variants).zip(members) {
        methods.extend(constructor(&ident(function), &quote!(Self::#variant), members));
    }
    let kind = ident(&names.claim(if names.is_taken("kind") { "variant_kind" } else { "kind" }));
    methods.extend(variant_setters(
        &choices.iter().copied().zip(members).collect::<Vec<_>>(),
        &mut names,
    ));

    let (kinds, about) =
        (ident(&union.kind_name), format!(" The variants of [`{name}`], without their fields."));
    let (docs, of_kinds) =
        (choices.iter().map(|choice| doc(&describe_choice(choice))), strings(&kinds, &choices));
    quote! {
        impl #name {
            #methods
            /// Which variant this is.
            pub fn #kind(&self) -> #kinds { match self { #(Self::#variants { .. } => #kinds::#variants,)* } }
        }
        #[doc = #about]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum #kinds { #(#docs #variants,)* }
        #of_kinds
    }
}
