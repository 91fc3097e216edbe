//! One emitter for each output. Each reads the model and nothing else.

pub(crate) mod bundle;
pub(crate) mod declarations;
pub(crate) mod editor;
pub(crate) mod format;
pub(crate) mod pattern;
pub(crate) mod reference;
pub(crate) mod types;
pub(crate) mod validator;

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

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

fn number(value: usize) -> TokenStream {
    Literal::usize_unsuffixed(value).into_token_stream()
}

fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

/// A schema's prose on one line, without the characters that reorder or hide source text.
fn one_line(text: &str) -> String {
    plugspec_runtime::internal::printable(&text.split_whitespace().collect::<Vec<_>>().join(" "))
        .into_owned()
}

/// A schema's prose as Markdown in which only code spans keep a meaning.
pub(crate) fn markdown(text: &str) -> String {
    let text = one_line(text);
    let has_spans = text.matches('`').count().is_multiple_of(2) && !text.contains("``");
    let (mut out, mut in_code) = (String::new(), false);
    for (index, c) in text.char_indices() {
        let starts_block = index == 0 && "#-+~=".contains(c);
        let ends_number = ".)".contains(c)
            && index > 0
            && text[..index].bytes().all(|byte| byte.is_ascii_digit());
        let starts_url = c == ':' && text[index..].starts_with("://");
        if c == '`' && has_spans {
            in_code = !in_code;
        } else if !in_code && (starts_block || ends_number || starts_url || "\\`*[]<>".contains(c))
        {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

/// Breaks a line at spaces outside code spans, before a plain word.
fn wrap(line: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in line.split(' ') {
        let can_break = |last: &String| {
            last.matches('`').count().is_multiple_of(2) && word.starts_with(char::is_alphabetic)
        };
        match lines.last_mut() {
            Some(last) if last.len() + word.len() < width || !can_break(last) => {
                *last += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

fn doc(text: &str) -> TokenStream {
    let lines = wrap(&markdown(text), 84).into_iter().map(|line| format!(" {line}"));
    quote!(#(#[doc = #lines])*)
}

#[cfg(test)]
mod tests {
    use super::markdown;

    #[test]
    fn prose_cannot_become_markup() {
        assert_eq!(markdown("Use `a[0]`,\n\n    not <b>[x](y)"), r"Use `a[0]`, not \<b\>\[x\](y)");
        assert_eq!(markdown("```\npanic!()\n```"), r"\`\`\` panic!() \`\`\`");
    }
}
