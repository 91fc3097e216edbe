//! A pattern's matcher as a function.

use std::collections::BTreeMap;

use plugspec_runtime::support::{MATCH, MISMATCH};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::emit::tokens::number;
use crate::pattern::{Matcher, Table};

/// One that is no table takes the judge, whose budget it spends.
pub(super) fn matcher(name: &Ident, pattern: &str, matcher: &Matcher) -> TokenStream {
    match matcher {
        Matcher::Table(table) => {
            let body = state_machine(table);
            quote!(fn #name(text: &str) -> bool { #body })
        }
        Matcher::Lazy(translated) => quote! {
            fn #name(judge: &mut rt::Judge, text: &str) -> bool {
                static PATTERN: rt::LazyPattern = rt::LazyPattern::new(#pattern, #translated);
                judge.matches(&PATTERN, text)
            }
        },
    }
}

fn state_machine(table: &Table) -> TokenStream {
    let (rows, count) = (table.rows.iter().map(row), number(table.rows.len()));
    let accepting = (0..table.rows.len()).filter(|state| table.accepts[*state]).map(number);
    quote! {
        static TABLE: [[u8; 256]; #count] = [#(#rows),*];
        matches!(rt::final_state(&TABLE, text), MATCH #(| #accepting)*)
    }
}

/// A row is written as ranges, which is shorter, and filled in again while compiling.
fn row(row: &[u8; 256]) -> TokenStream {
    let mut ranges_by_target: BTreeMap<u8, Vec<[u8; 2]>> = BTreeMap::new();
    for byte in 0..=255 {
        let ranges = ranges_by_target.entry(row[usize::from(byte)]).or_default();
        match ranges.last_mut() {
            Some([_, last]) if *last + 1 == byte => *last = byte,
            _ => ranges.push([byte, byte]),
        }
    }
    let width = |next: &u8| row.iter().filter(|own| *own == next).count();
    let commonest = ranges_by_target.keys().copied().max_by_key(width).unwrap_or(MISMATCH);
    ranges_by_target.remove(&commonest);
    let moves = ranges_by_target.iter().map(|(next, ranges)| {
        let (ranges, next) = (Literal::byte_string(ranges.as_flattened()), state(*next));
        quote!((#ranges, #next))
    });
    let otherwise = state(commonest);
    quote!(rt::row(&[#(#moves),*], #otherwise))
}

fn state(state: u8) -> TokenStream {
    match state {
        MATCH => quote!(MATCH),
        MISMATCH => quote!(MISMATCH),
        _ => number(state.into()),
    }
}
