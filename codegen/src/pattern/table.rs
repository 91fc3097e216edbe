//! Patterns as state machines, which take one look-up for each byte.

use foldhash::HashMap;
use plugspec_runtime::support::{MATCH, MISMATCH, final_state};
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Hir, HirKind, Look};

/// Past this, a machine's source costs more than a simulation does.
const MAX_STATES: usize = 200;

pub(crate) struct Table {
    /// Each state's successor for each byte, which may be [`MATCH`] or [`MISMATCH`].
    pub rows: Vec<[u8; 256]>,
    /// By state, whether a text that ends there matches.
    pub accepts: Vec<bool>,
}

impl Table {
    /// `None` for a large machine, for `\B`, and for look-around other than ahead from the start.
    pub fn new(tree: &Hir, minimize: bool) -> Option<Self> {
        let (conditions, rest) = split_look_aheads(tree);
        let mut table = Self::plain(&rest, minimize)?;
        for (condition, must_hold) in conditions {
            let condition = Self::plain(&condition, minimize)?;
            table = table.and(&if must_hold { condition } else { condition.opposite() })?;
        }
        Some(table)
    }

    fn plain(tree: &Hir, minimize: bool) -> Option<Self> {
        let dfa = automaton(tree, minimize)?;
        // The automaton reports a match one byte late.
        let accepts_at_end = |state| dfa.is_match_state(dfa.next_eoi_state(state));
        let always_matches =
            |state| (0..=255).all(|byte| dfa.is_match_state(dfa.next_state(state, byte)));
        let has_matched =
            |state| dfa.is_match_state(state) || (accepts_at_end(state) && always_matches(state));
        let step = |state: StateID, byte| match dfa.next_state(state, byte) {
            next if dfa.is_dead_state(next) => Err(MISMATCH),
            next if has_matched(next) => Err(MATCH),
            next => Ok(next),
        };
        let start = dfa.start_state_forward(&Input::new("").anchored(Anchored::No)).ok()?;
        Self::explore(start, step, accepts_at_end)
    }

    /// Numbers the states that `step` leads to. It gives `Err` with a verdict that is certain.
    fn explore<S: Copy + Eq + std::hash::Hash>(
        start: S,
        step: impl Fn(S, u8) -> Result<S, u8>,
        accepts: impl Fn(S) -> bool,
    ) -> Option<Self> {
        let (mut states, mut rows) = (vec![start], Vec::new());
        let mut numbers = HashMap::from_iter([(start, 0)]);
        while let Some(state) = states.get(rows.len()).copied() {
            let mut number_of = |next| {
                *numbers.entry(next).or_insert_with(|| {
                    states.push(next);
                    (states.len() - 1) as u8
                })
            };
            rows.push(std::array::from_fn(|byte| {
                step(state, byte as u8).map_or_else(|verdict| verdict, &mut number_of)
            }));
            if states.len() > MAX_STATES {
                return None;
            }
        }
        Some(Self { rows, accepts: states.into_iter().map(accepts).collect() })
    }

    fn opposite(mut self) -> Self {
        for next in self.rows.as_flattened_mut() {
            *next = match *next {
                MATCH => MISMATCH,
                MISMATCH => MATCH,
                state => state,
            };
        }
        self.accepts.iter_mut().for_each(|accepts| *accepts = !*accepts);
        self
    }

    /// The machine that runs both in step.
    fn and(&self, other: &Self) -> Option<Self> {
        let step = |(own, others), byte| match (self.next(own, byte), other.next(others, byte)) {
            (MISMATCH, _) | (_, MISMATCH) => Err(MISMATCH),
            (MATCH, MATCH) => Err(MATCH),
            both => Ok(both),
        };
        Self::explore((0, 0), step, |(own, others)| self.ends_well(own) && other.ends_well(others))
    }

    fn next(&self, state: u8, byte: u8) -> u8 {
        self.rows.get(usize::from(state)).map_or(state, |row| row[usize::from(byte)])
    }

    /// The state that a character leads to.
    pub fn after(&self, state: u8, c: char) -> u8 {
        c.encode_utf8(&mut [0; 4]).bytes().fold(state, |state, byte| self.next(state, byte))
    }

    #[inline]
    pub fn ends_well(&self, state: u8) -> bool {
        self.accepts.get(usize::from(state)).copied().unwrap_or(state == MATCH)
    }

    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        self.ends_well(final_state(&self.rows, text))
    }
}

/// `^(?=a)(?!b)c` as `^a`, which must hold, `^b`, which must not, and the rest, `^c`.
fn split_look_aheads(tree: &Hir) -> (Vec<(Hir, bool)>, Hir) {
    let start = Hir::look(Look::Start);
    let parts = match tree.kind() {
        HirKind::Concat(parts) if parts[0] == start => &parts[1..],
        _ => return (Vec::new(), tree.clone()),
    };
    let anchored = |parts: &[Hir]| Hir::concat([std::slice::from_ref(&start), parts].concat());
    let condition = |part: &Hir| {
        let HirKind::Capture(group) = part.kind() else { return None };
        let kind = group.name.as_deref()?.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_ahead = matches!(kind, "ahead" | "not_ahead");
        is_ahead.then(|| (anchored(std::slice::from_ref(&group.sub)), kind == "ahead"))
    };
    let conditions = Vec::from_iter(parts.iter().map_while(condition));
    let rest = anchored(&parts[conditions.len()..]);
    (conditions, rest)
}

fn automaton(tree: &Hir, minimize: bool) -> Option<dense::DFA<Vec<u32>>> {
    // To a machine that reads bytes, `\B` would also hold inside a character.
    let has_non_boundary = tree.properties().look_set().contains(Look::WordAsciiNegate);
    if tree.properties().explicit_captures_len() > 0 || has_non_boundary {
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
