//! ECMA-262 patterns, each given to the cheapest matcher that is exact for it.

mod machine;
#[cfg(test)]
mod tests;
mod translate;

use plugspec_runtime::internal::Program;
use proc_macro2::TokenStream;
use quote::quote;
use regex_syntax::hir::Hir;

/// The flags that `pattern` compiles with: Unicode mode, or else the lenient one of browsers.
pub(crate) fn flags(pattern: &str) -> Result<&'static str, String> {
    let compiles = |flags| regress::Regex::with_flags(pattern, flags).map(|_| flags);
    compiles("u").or_else(|_| compiles("")).map_err(|error| error.to_string())
}

/// Whether matching `pattern` may take more than linear time.
pub(crate) fn backtracks(pattern: &str) -> bool {
    linear_form(pattern).is_none()
}

/// The body of a `fn(text: &str) -> bool`.
pub(crate) fn matcher(pattern: &str) -> TokenStream {
    let Some((translated, tree)) = linear_form(pattern) else {
        let flags = flags(pattern).unwrap_or_default();
        return quote! {
            static PATTERN: Backtracker = Backtracker::new(#pattern, #flags);
            PATTERN.is_match(text)
        };
    };
    machine::state_machine(&tree).unwrap_or_else(|| {
        quote! {
            static PATTERN: Simulator = Simulator::new(#translated);
            PATTERN.is_match(text)
        }
    })
}

fn linear_form(pattern: &str) -> Option<(String, Hir)> {
    let translated = translate::translate(pattern, flags(pattern).ok()? == "u")?;
    let tree = regex_syntax::parse(&translated).ok()?;
    Program::new(&tree)?;
    Some((translated, tree))
}
