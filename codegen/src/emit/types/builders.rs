//! Constructors and setters.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::member::{Member, Members};
use crate::emit::tokens::ident;
use crate::names::Names;
use crate::shape::{Choice, Presence};

/// A function that takes what is required and gives the rest its defaults.
pub(super) fn constructor(
    function: &Ident,
    target: &TokenStream,
    Members { record, all, rest, rest_type }: &Members,
) -> TokenStream {
    let parameters =
        all.iter().filter(|member| member.is_argument()).map(|member| member.parameter().0);
    let parameters = parameters.chain(record.has_form.then(|| quote!(#rest: #rest_type)));
    let is_source = |member: &&Member| {
        all.iter().any(|other| other.field.presence == Presence::DefaultFrom(member.field.key))
    };
    let conversions = all.iter().filter(is_source).map(|member| {
        let (name, given, value) = (&member.name, &member.given, member.parameter().1);
        quote!(let #name: #given = #value;)
    });
    let mut ordered: Vec<_> = all.iter().collect();
    ordered.sort_by_key(|member| !matches!(member.field.presence, Presence::DefaultFrom(_)));
    let values = ordered.iter().map(|member| {
        let name = &member.name;
        let value = match &member.field.presence {
            Presence::Optional => quote!(None),
            Presence::Default(value, _) => member.default(&value.to_value()),
            Presence::DefaultFrom(key) => {
                let source = all.iter().find(|member| member.field.key == *key);
                source.map(|Member { name, .. }| quote!(#name.clone())).unwrap_or_default()
            }
            _ if is_source(member) => quote!(#name),
            _ => member.parameter().1,
        };
        if *name == value.to_string() { value } else { quote!(#name: #value) }
    });
    let rest = if record.has_form { quote!(#rest) } else { quote!(#rest: Default::default()) };
    quote! {
        /// A value with what is required, and the defaults.
        pub fn #function(#(#parameters),*) -> Self {
            #(#conversions)*
            #target { #(#values,)* #rest }
        }
    }
}

pub(super) fn of_struct(name: &Ident, members: &Members) -> TokenStream {
    let new = constructor(&format_ident!("new"), &quote!(Self), members);
    let setters = members.all.iter().filter(|member| !member.is_argument()).map(|member| {
        let (field, setter, doc) = (
            &member.name,
            format_ident!("with_{}", member.field.name),
            format!(" Sets `{}`.", member.name),
        );
        let (parameter, value) = (member.parameter().0, member.assigned());
        quote! {
            #[doc = #doc]
            #[must_use]
            pub fn #setter(mut self, #parameter) -> Self { self.#field = #value; self }
        }
    });
    let needs_nothing = !members.record.has_form && !members.all.iter().any(Member::is_argument);
    let default = needs_nothing
        .then(|| quote!(impl Default for #name { fn default() -> Self { Self::new() } }));
    quote!(impl #name { #new #(#setters)* } #default)
}

/// One setter for each optional field. Where variants give it different types, one for each type.
pub(super) fn variant_setters(variants: &[(&Choice, &Members)], names: &mut Names) -> TokenStream {
    let mut groups: Vec<(&Member, Vec<&Choice>)> = Vec::new();
    for (choice, member) in variants
        .iter()
        .flat_map(|(choice, members)| members.all.iter().map(move |member| (*choice, member)))
    {
        match groups.iter_mut().find(|(known, _)| {
            known.name == member.name
                && known.stored == member.stored
                && known.given == member.given
        }) {
            _ if member.is_argument() => {}
            Some((_, owners)) => owners.push(choice),
            None => groups.push((member, vec![choice])),
        }
    }
    let setter = |(member, owners): &(&Member, Vec<&Choice>)| {
        let is_ambiguous = groups.iter().filter(|(other, _)| other.name == member.name).count() > 1;
        let owner = if is_ambiguous {
            crate::names::Case::Snake.name(&owners[0].name) + "_"
        } else {
            String::new()
        };
        let setter = ident(&names.claim(&format!("with_{owner}{}", member.field.name)));
        let remark = if owners.len() < variants.len() {
            " A variant without it stays as it is."
        } else {
            ""
        };
        let (field, doc) = (&member.name, format!(" Sets `{}`.{remark}", member.name));
        let (parameter, value, owners) = (
            member.parameter().0,
            member.assigned(),
            owners.iter().map(|choice| ident(&choice.name)),
        );
        let pattern = quote!(#(Self::#owners { #field: _slot, .. })|*);
        let assignment = match remark.is_empty() {
            true => quote!(let (#pattern) = &mut self; *_slot = #value;),
            false => quote!(if let #pattern = &mut self { *_slot = #value; }),
        };
        quote! {
            #[doc = #doc]
            #[must_use]
            pub fn #setter(mut self, #parameter) -> Self {
                #assignment
                self
            }
        }
    };
    groups.iter().map(setter).collect()
}
