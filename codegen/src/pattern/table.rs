//! Patterns as state machines, which take one look-up for each byte.

use plugspec_runtime::support::{MATCH, MISMATCH, final_state};
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input};
use regex_syntax::hir::Hir;

/// Past this, a machine's source costs more than a simulation does.
const MAX_STATES: usize = 200;

pub(crate) struct Table {
    /// Each state's successor for each byte, which may be [`MATCH`] or [`MISMATCH`].
    pub rows: Vec<[u8; 256]>,
    /// By state, whether a text that ends there matches.
    pub accepts: Vec<bool>,
}

impl Table {
    /// `None` for a large machine, and for look-around and word boundaries.
    pub fn new(tree: &Hir, minimize: bool) -> Option<Self> {
        let dfa = automaton(tree, minimize)?;
        // The automaton reports a match one byte late.
        let accepts_at_end = |state| dfa.is_match_state(dfa.next_eoi_state(state));
        let always_matches =
            |state| (0..=255).all(|byte| dfa.is_match_state(dfa.next_state(state, byte)));
        let has_matched =
            |state| dfa.is_match_state(state) || (accepts_at_end(state) && always_matches(state));
        let start = dfa.start_state_forward(&Input::new("").anchored(Anchored::No)).ok()?;
        let (mut states, mut rows): (Vec<StateID>, _) = (vec![start], Vec::new());
        while let Some(state) = states.get(rows.len()).copied() {
            let mut row = [MISMATCH; 256];
            for byte in 0..=255 {
                row[usize::from(byte)] = match dfa.next_state(state, byte) {
                    next if dfa.is_dead_state(next) => MISMATCH,
                    next if has_matched(next) => MATCH,
                    next => {
                        let number = states.iter().position(|known| *known == next);
                        let number = number.unwrap_or(states.len());
                        states.extend((number == states.len()).then_some(next));
                        (number < MAX_STATES).then_some(number as u8)?
                    }
                };
            }
            rows.push(row);
        }
        Some(Self { rows, accepts: states.into_iter().map(accepts_at_end).collect() })
    }

    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        let state = final_state(&self.rows, text);
        self.accepts.get(usize::from(state)).copied().unwrap_or(state == MATCH)
    }
}

fn automaton(tree: &Hir, minimize: bool) -> Option<dense::DFA<Vec<u32>>> {
    if tree.properties().explicit_captures_len() > 0 || tree.properties().look_set().contains_word()
    {
        return None;
    }
    let limit = Some(1 << 18);
    let config = thompson::Config::new().nfa_size_limit(limit).which_captures(WhichCaptures::None);
    let nfa = thompson::Compiler::new().configure(config).build_from_hir(tree).ok()?;
    let config = dense::Config::new()
        .start_kind(StartKind::Unanchored)
        .minimize(minimize)
        .accelerate(false)
        .dfa_size_limit(limit)
        .determinize_size_limit(limit);
    dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()
}
