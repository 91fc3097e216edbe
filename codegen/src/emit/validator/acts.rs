//! Acts as calls of the judge.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Printer;
use super::place::Place;
use super::tests::measured;
use crate::emit::constant::ToConstant;
use crate::emit::tokens::number;
use crate::plan::{Act, Types};

impl Printer<'_> {
    pub(super) fn act(&mut self, act: &Act, place: &mut Place) -> TokenStream {
        let text = place.text();
        let call = match *act {
            Act::Must(rule, ref requirement) => {
                let rule = self.rule(rule);
                quote!(must(#rule, node, #requirement))
            }
            Act::WrongLength(rule, measure, ref requirement) => {
                let (rule, things) = (self.rule(rule), measured(measure, place));
                quote!(wrong_length(#rule, node, #things.count(), #requirement))
            }
            Act::WrongType(rule, expected) => {
                let (rule, expected) = (self.rule(rule), type_set(expected));
                quote!(wrong_type(#rule, node, #expected))
            }
            Act::NotAmong { rule, ref names, ref others } => {
                let (rule, names, others) = (self.rule(rule), names.as_slice(), others.as_slice());
                quote!(not_among(#rule, node, &[#(#names),*], &[#(#others),*]))
            }
            Act::Missing(rule, ref wanted, owner) => {
                let wanted = wanted.as_slice();
                let (rule, known) = (self.rule(rule), self.known_keys(owner));
                quote!(missing(#rule, node, &[#(#wanted),*], #known))
            }
            Act::Forbidden(rule) => {
                let rule = self.rule(rule);
                quote!(forbidden(#rule, node))
            }
            Act::Endless(ref pointer) => quote!(endless(node, #pointer)),
            Act::Deprecated(ref advice) => quote!(deprecated(node, #advice)),
            Act::DeprecatedValue(ref advice) => quote!(deprecated_value(node, #advice)),
            Act::Retired(ref help) => quote!(retired(node, #help)),
            Act::OtherVariantsKey { ref key, ref tag } => {
                let member = place.member(key);
                quote!(other_variants_key(node, #member, #tag))
            }
            Act::UniqueItems(rule) => {
                let rule = self.rule(rule);
                quote!(unique_items(#rule, node))
            }
            Act::PlainInteger => {
                let number = place.number();
                quote!(plain_integer(node, #number))
            }
            Act::Utf16Length(rule, limit) => {
                let (rule, limit) = (self.rule(rule), number(limit));
                quote!(utf16_length(#rule, node, #text, #limit))
            }
            Act::EmbeddedJson { max_depth } => {
                let max_depth = number(max_depth);
                quote!(embedded_json(node, #text, #max_depth))
            }
            Act::Path(claim) => {
                let keyword = self.plan.keyword(claim).to_constant();
                quote!(path(node, #text, &#keyword))
            }
            Act::Defer(rule, claim) => {
                if self.plan.keyword(claim).needs_string_kinds() {
                    self.features.insert("string-kinds");
                }
                let (rule, keyword) = (self.rule(rule), self.plan.keyword(claim).to_constant());
                quote!(defer(#rule, node, &#keyword))
            }
        };
        quote!(judge.#call;)
    }
}

/// The runtime's name for a set of types.
pub(crate) fn type_set(types: Types) -> TokenStream {
    let names = types.each().map(|(name, _)| format_ident!("{}", name.to_uppercase()));
    quote!(#(Types::#names)|*)
}
