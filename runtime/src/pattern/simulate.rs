//! Runs an automaton over a text: all its threads at once, so that no character is read twice.

use regex_syntax::hir::Look;

use super::automaton::{Automaton, Instruction, Pass, contains, holds, in_order};
use super::budget::Budget;
use super::memo::{Memo, Situation};

const ASSERTIONS: [Look; 3] = [Look::Start, Look::End, Look::WordAscii];
/// How many numbers the memos of one check may hold together.
const MEMO_CAPACITY: usize = 2_000_000;

/// Whether the pattern matches anywhere in `text`. `None` if the steps run out.
pub(super) fn is_match(automaton: &Automaton, text: &str, budget: &mut Budget) -> Option<bool> {
    let size = automaton.instructions.len();
    let mut accepted = Vec::new();
    for (number, pass) in automaton.passes.iter().enumerate() {
        budget.steps = budget.steps.checked_sub(size / 16)?;
        let mut run = Run {
            automaton,
            pass: *pass,
            starts_at_start: matches!(
                automaton.instructions[pass.entry],
                Instruction::Assert(Look::Start, _)
            ),
            text,
            earlier: &accepted,
            visited_at: vec![u32::MAX; size],
            waiting: Vec::new(),
            advanced: Vec::new(),
        };
        let fits_in_bits = number + ASSERTIONS.len() <= u64::BITS as usize;
        let offsets = if fits_in_bits && budget.needs_memo(size.saturating_mul(text.len())) {
            let key = (std::ptr::from_ref(automaton).addr(), number);
            let memo = budget.memos.entry(key).or_default();
            let size_before = memo.size();
            let offsets = run.remembering(memo, &mut budget.steps);
            let has_grown = memo.size() > size_before;
            if has_grown && budget.memos.values().map(Memo::size).sum::<usize>() > MEMO_CAPACITY {
                budget.memos.clear();
            }
            offsets
        } else {
            run.plainly(&mut budget.steps)
        };
        accepted.push(offsets?);
    }
    Some(accepted.last().is_some_and(|offsets| offsets.contains(&true)))
}

/// One pass. It gives, for each byte offset, whether it accepts there after starting anywhere.
struct Run<'r> {
    automaton: &'r Automaton,
    pass: Pass,
    /// Whether the pass begins with `^`, so that it need not be entered anywhere else.
    starts_at_start: bool,
    text: &'r str,
    /// What the passes before it gave.
    earlier: &'r [Vec<bool>],
    /// For each instruction, the last offset at which it was followed.
    visited_at: Vec<u32>,
    /// The instructions that wait for the next character.
    waiting: Vec<usize>,
    advanced: Vec<usize>,
}

impl<'r> Run<'r> {
    /// Each offset with the character that is read from there, and last the one where none is left.
    fn places(&self) -> impl Iterator<Item = (usize, Option<char>)> + use<'r> {
        let backward = self.pass.backward;
        let place = move |(start, c): (usize, char)| {
            (if backward { start + c.len_utf8() } else { start }, Some(c))
        };
        let last = if backward { 0 } else { self.text.len() };
        in_order(self.text.char_indices(), backward).map(place).chain([(last, None)])
    }

    fn plainly(&mut self, steps: &mut usize) -> Option<Vec<bool>> {
        let mut accepted = vec![false; self.text.len() + 1];
        for (at, c) in self.places() {
            accepted[at] = self.advance(at, c, steps)?;
        }
        Some(accepted)
    }

    fn remembering(&mut self, memo: &mut Memo, steps: &mut usize) -> Option<Vec<bool>> {
        let mut accepted = vec![false; self.text.len() + 1];
        let mut state = memo.state_of(&mut self.waiting);
        for (at, c) in self.places() {
            let asserted = ASSERTIONS.iter().map(|look| holds(*look, self.text, at));
            let around = self.earlier.iter().map(|offsets| offsets[at]);
            let situation = Situation {
                state,
                kind_of_char: c.map(|c| self.automaton.kind_of(c)),
                assertions: asserted.chain(around).fold(0, |bits, bit| bits << 1 | u64::from(bit)),
            };
            *steps = steps.checked_sub(1 + self.earlier.len())?;
            let made = match memo.recall(situation) {
                Some(known) => known,
                None => {
                    self.waiting.clear();
                    self.waiting.extend(memo.waiting_in(state));
                    let accepts = self.advance(at, c, steps)?;
                    // Sorting and hashing the new state takes about as long as finding it.
                    *steps = steps.checked_sub(2 * self.waiting.len() + 16)?;
                    memo.learn(situation, &mut self.waiting, accepts)
                }
            };
            (state, accepted[at]) = (made.next_state, made.accepts);
        }
        Some(accepted)
    }

    /// Reads `c` at offset `at`, and says whether the pass accepts before it.
    #[inline(always)]
    fn advance(&mut self, at: usize, c: Option<char>, steps: &mut usize) -> Option<bool> {
        let Self { automaton, text, earlier, visited_at, waiting, advanced, .. } = self;
        let is_in = |class: usize| c.is_some_and(|c| contains(&automaton.classes[class], c));
        let (mut accepts, mut visits) = (false, 0);
        let is_too_late = at > 0 && self.starts_at_start;
        let mut next_index = (!is_too_late).then_some(self.pass.entry);
        while let Some(index) = next_index.take().or_else(|| waiting.pop()) {
            if std::mem::replace(&mut visited_at[index], at as u32) == at as u32 {
                continue;
            }
            visits += 1;
            match automaton.instructions[index] {
                Instruction::Accept => accepts = true,
                Instruction::Char(wanted, next) if c == Some(wanted) => advanced.push(next),
                Instruction::Class(class, next) if is_in(class) => advanced.push(next),
                Instruction::Fork(first, second) => {
                    waiting.push(second);
                    next_index = Some(first);
                }
                Instruction::Assert(look, next) if holds(look, text, at) => next_index = Some(next),
                Instruction::Around { pass, negated, next } if earlier[pass][at] != negated => {
                    next_index = Some(next)
                }
                _ => {}
            }
        }
        *steps = steps.checked_sub(visits)?;
        std::mem::swap(waiting, advanced);
        Some(accepts)
    }
}
