//! Patterns as state machines, so that nothing is compiled at start-up.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input};
use regex_syntax::hir::Hir;

use crate::emit::number;

/// Past this, a machine's source costs more than a simulation does.
const MAX_STATES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Next {
    Verdict(bool),
    State(usize),
}

/// `None` for a large machine, and for look-around and word boundaries.
pub(super) fn state_machine(tree: &Hir) -> Option<TokenStream> {
    if tree.properties().explicit_captures_len() > 0 || tree.properties().look_set().contains_word()
    {
        return None;
    }
    let limit = Some(1 << 18);
    let config =
        dense::Config::new().start_kind(StartKind::Unanchored).minimize(true).accelerate(false);
    let nfa = thompson::Compiler::new()
        .configure(
            thompson::Config::new().nfa_size_limit(limit).which_captures(WhichCaptures::None),
        )
        .build_from_hir(tree)
        .ok()?;
    let dfa = dense::Builder::new()
        .configure(config.dfa_size_limit(limit).determinize_size_limit(limit))
        .build_from_nfa(&nfa)
        .ok()?;
    // The automaton reports a match one byte late.
    let accepts_at_end = |state| dfa.is_match_state(dfa.next_eoi_state(state));
    let has_matched = |state| {
        dfa.is_match_state(state)
            || (accepts_at_end(state)
                && (0..=255).all(|byte| dfa.is_match_state(dfa.next_state(state, byte))))
    };
    let mut states: Vec<StateID> =
        vec![dfa.start_state_forward(&Input::new("").anchored(Anchored::No)).ok()?];
    let mut arms = Vec::new();
    while let Some(state) = states.get(arms.len()).copied() {
        let mut targets: BTreeMap<Next, Vec<(u8, u8)>> = BTreeMap::new();
        for byte in 0..=255 {
            let next = match dfa.next_state(state, byte) {
                next if dfa.is_dead_state(next) => Next::Verdict(false),
                next if has_matched(next) => Next::Verdict(true),
                next => Next::State(states.iter().position(|known| *known == next).unwrap_or_else(
                    || {
                        states.push(next);
                        states.len() - 1
                    },
                )),
            };
            let ranges = targets.entry(next).or_default();
            match ranges.last_mut() {
                Some((_, end)) if *end + 1 == byte => *end = byte,
                _ => ranges.push((byte, byte)),
            }
        }
        if states.len() > MAX_STATES {
            return None;
        }
        arms.push(transitions(targets));
    }
    let numbers: Vec<_> = (0..states.len()).map(Literal::usize_unsuffixed).collect();
    let accepting: Vec<_> = numbers
        .iter()
        .zip(&states)
        .filter(|(_, state)| accepts_at_end(**state))
        .map(|(n, _)| n)
        .collect();
    let count = number(states.len());
    Some(quote! {
        const fn next(state: u8, byte: u8) -> u8 {
            match state {
                #(#numbers => #arms,)*
                _ => MISMATCH,
            }
        }
        matches!(final_state(tabulate!(next, #count), text), MATCH #(| #accepting)*)
    })
}

fn transitions(targets: BTreeMap<Next, Vec<(u8, u8)>>) -> TokenStream {
    let byte = |byte: u8| match byte {
        b' '..=b'~' => Literal::byte_character(byte),
        _ => format!("{byte:#04X}").parse().expect("a hexadecimal literal"),
    };
    let action = |next: &Next| match *next {
        Next::Verdict(true) => quote!(MATCH),
        Next::Verdict(false) => quote!(MISMATCH),
        Next::State(state) => number(state),
    };
    let default = targets.iter().max_by_key(|(_, ranges)| ranges.len()).map(|(next, _)| *next);
    let arms = targets.iter().filter(|(next, _)| Some(**next) != default).map(|(next, ranges)| {
        let ranges = ranges.iter().map(|(start, end)| {
            let (first, last) = (byte(*start), byte(*end));
            if start == end { quote!(#first) } else { quote!(#first..=#last) }
        });
        let action = action(next);
        quote!(#(#ranges)|* => #action,)
    });
    let default = default.as_ref().map(action);
    quote!(match byte { #(#arms)* _ => #default, })
}
