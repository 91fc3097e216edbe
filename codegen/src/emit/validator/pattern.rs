//! A pattern's matcher as the body of a `fn(text: &str) -> bool`.

use std::collections::BTreeMap;

use plugspec_runtime::support::{MATCH, MISMATCH};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::emit::number;
use crate::pattern::{Matcher, Table};

pub(super) fn matcher(pattern: &str, matcher: &Matcher) -> TokenStream {
    match matcher {
        Matcher::Table(table) => state_machine(table),
        Matcher::Lazy(translated) => quote! {
            static PATTERN: rt::LazyPattern = rt::LazyPattern::new(#pattern, #translated);
            PATTERN.is_match(text)
        },
    }
}

/// The table is written as a function, which is shorter, and tabulated again while compiling.
fn state_machine(table: &Table) -> TokenStream {
    let (states, arms) = ((0..table.rows.len()).map(number), table.rows.iter().map(transitions));
    let accepting = (0..table.rows.len()).filter(|state| table.accepts[*state]).map(number);
    let count = number(table.rows.len());
    quote! {
        const fn next(state: u8, byte: u8) -> u8 {
            match state { #(#states => #arms,)* _ => MISMATCH, }
        }
        matches!(rt::final_state(rt::tabulate!(next, #count), text), MATCH #(| #accepting)*)
    }
}

fn transitions(row: &[u8; 256]) -> TokenStream {
    let mut ranges_by_target: BTreeMap<u8, Vec<(u8, u8)>> = BTreeMap::new();
    for byte in 0..=255 {
        let ranges = ranges_by_target.entry(row[usize::from(byte)]).or_default();
        match ranges.last_mut() {
            Some((_, end)) if *end + 1 == byte => *end = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    let commonest = ranges_by_target.iter().max_by_key(|(_, ranges)| ranges.len());
    let default = commonest.map_or(MISMATCH, |(next, _)| *next);
    ranges_by_target.remove(&default);
    let arms = ranges_by_target.iter().map(|(next, ranges)| {
        let ranges = ranges.iter().map(|(start, end)| {
            let (first, last) = (byte(*start), byte(*end));
            if start == end { quote!(#first) } else { quote!(#first..=#last) }
        });
        let next = state(*next);
        quote!(#(#ranges)|* => #next,)
    });
    let default = state(default);
    if ranges_by_target.is_empty() {
        default
    } else {
        quote!(match byte { #(#arms)* _ => #default, })
    }
}

fn byte(byte: u8) -> Literal {
    match byte {
        b' '..=b'~' => Literal::byte_character(byte),
        _ => format!("{byte:#04X}").parse().expect("a hexadecimal literal"),
    }
}

fn state(state: u8) -> TokenStream {
    match state {
        MATCH => quote!(MATCH),
        MISMATCH => quote!(MISMATCH),
        _ => number(state.into()),
    }
}
