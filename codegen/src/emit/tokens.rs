//! What the Rust emitters share.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::prose::{WIDTH, lines};

/// Formats items, with an empty line between them.
pub(crate) fn pretty(items: TokenStream) -> String {
    let file: syn::File = syn::parse2(items).expect("emitters produce valid Rust");
    let mut text = String::new();
    for item in file.items {
        let is_import = matches!(item, syn::Item::Use(_));
        if !is_import && !text.is_empty() {
            text.push('\n');
        }
        let mut alone: syn::File = syn::parse_quote!();
        alone.items.push(item);
        text += &prettyplease::unparse(&alone).replace("\n    }\n    ///", "\n    }\n\n    ///");
    }
    text
}

pub(super) fn number(value: usize) -> TokenStream {
    Literal::usize_unsuffixed(value).into_token_stream()
}

/// A Rust doc comment.
pub(crate) fn doc(text: &str) -> TokenStream {
    let lines = lines(text, WIDTH)
        .into_iter()
        .map(|line| if line.is_empty() { line } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

/// `name`, with an underscore after it if Rust reserves it.
pub(crate) fn ident(name: &str) -> syn::Ident {
    let parsed = syn::parse_str(name).ok().filter(|_| name != "gen");
    parsed.unwrap_or_else(|| quote::format_ident!("{name}_"))
}
