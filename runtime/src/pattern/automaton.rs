//! Thompson's simulation, with look-around: one pass over the text for each finds where it holds.

use std::collections::BTreeMap;

use regex_syntax::hir::{Capture, Class, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

/// Counted repeats are written out, and each character may visit every instruction.
const MAX_INSTRUCTIONS: usize = 20_000;
const ACCEPT: usize = 0;

/// The numbers are the instructions that come next.
#[derive(Debug)]
enum Instruction<'h> {
    Accept,
    Char(char, usize),
    Class(&'h [ClassUnicodeRange], usize),
    Fork(usize, usize),
    Assert(Look, usize),
    Around { pass: usize, negated: bool, next: usize },
}

#[derive(Clone, Copy, Debug)]
struct Pass {
    entry: usize,
    backward: bool,
}

/// A compiled pattern.
///
/// regex-syntax has no look-around, so each is written as a group named `ahead`, `behind`,
/// `not_ahead` or `not_behind` and a number. A pattern with back-references also has groups
/// named `groupN_…`, and an empty `againN_…` for each reference; only backtracking can match it.
#[derive(Debug)]
pub struct Automaton<'h> {
    instructions: Vec<Instruction<'h>>,
    /// Inner look-arounds come before outer ones, and the whole pattern last.
    passes: Vec<Pass>,
    pass_of_group: BTreeMap<u32, usize>,
}

impl<'h> Automaton<'h> {
    /// `None` if it has back-references, or its repeats make it too large.
    pub fn new(tree: &'h Hir) -> Option<Self> {
        let mut automaton = Self {
            instructions: vec![Instruction::Accept],
            passes: Vec::new(),
            pass_of_group: BTreeMap::new(),
        };
        automaton.add_pass(tree, false)?;
        Some(automaton)
    }

    fn add_pass(&mut self, tree: &'h Hir, backward: bool) -> Option<usize> {
        let entry = self.compile(tree, backward, ACCEPT)?;
        self.passes.push(Pass { entry, backward });
        Some(self.passes.len() - 1)
    }

    fn add(&mut self, instruction: Instruction<'h>) -> Option<usize> {
        self.instructions.push(instruction);
        (self.instructions.len() <= MAX_INSTRUCTIONS).then(|| self.instructions.len() - 1)
    }

    /// Adds instructions that match `tree` and go on to `next`, and gives the first.
    fn compile(&mut self, tree: &'h Hir, backward: bool, next: usize) -> Option<usize> {
        match tree.kind() {
            HirKind::Empty => Some(next),
            HirKind::Literal(literal) => {
                in_order(str::from_utf8(&literal.0).ok()?.chars(), !backward)
                    .try_fold(next, |next, c| self.add(Instruction::Char(c, next)))
            }
            HirKind::Class(Class::Unicode(class)) => {
                self.add(Instruction::Class(class.ranges(), next))
            }
            // Only a class that matches nothing is one of bytes.
            HirKind::Class(Class::Bytes(_)) => self.add(Instruction::Class(&[], next)),
            HirKind::Look(look) => self.add(Instruction::Assert(*look, next)),
            HirKind::Capture(group) => self.look_around(group, next),
            HirKind::Repetition(repetition) => self.repeat(repetition, backward, next),
            HirKind::Concat(parts) => in_order(parts.iter(), !backward)
                .try_fold(next, |next, part| self.compile(part, backward, next)),
            HirKind::Alternation(branches) => {
                let (first, others) = branches.split_first()?;
                others.iter().try_fold(self.compile(first, backward, next)?, |earlier, branch| {
                    let branch = self.compile(branch, backward, next)?;
                    self.add(Instruction::Fork(earlier, branch))
                })
            }
        }
    }

    fn look_around(&mut self, group: &'h Capture, next: usize) -> Option<usize> {
        let name = group
            .name
            .as_deref()
            .filter(|name| name.contains("ahead") || name.contains("behind"))?;
        let pass = match self.pass_of_group.get(&group.index) {
            Some(pass) => *pass,
            // Read backward, a pass accepts wherever a match starts.
            None => self.add_pass(&group.sub, name.contains("ahead"))?,
        };
        self.pass_of_group.insert(group.index, pass);
        self.add(Instruction::Around { pass, negated: name.starts_with("not"), next })
    }

    fn repeat(&mut self, repetition: &'h Repetition, backward: bool, next: usize) -> Option<usize> {
        let Repetition { min, max, sub, .. } = repetition;
        let optional = match max {
            Some(max) => (*min..*max).try_fold(next, |rest, _| {
                let once = self.compile(sub, backward, rest)?;
                self.add(Instruction::Fork(once, next))
            })?,
            None => {
                let fork = self.add(Instruction::Accept)?;
                self.instructions[fork] =
                    Instruction::Fork(self.compile(sub, backward, fork)?, next);
                fork
            }
        };
        (0..*min).try_fold(optional, |rest, _| self.compile(sub, backward, rest))
    }

    /// Whether the pattern matches anywhere in `text`. `None` if `steps` run out.
    pub fn is_match(&self, text: &str, steps: &mut usize) -> Option<bool> {
        let mut accepted = Vec::new();
        for pass in &self.passes {
            accepted.push(self.run(*pass, text, &accepted, steps)?);
        }
        Some(accepted.last().is_some_and(|offsets| offsets.contains(&true)))
    }

    /// For each byte offset, whether `pass` accepts there after starting anywhere.
    fn run(
        &self,
        pass: Pass,
        text: &str,
        earlier: &[Vec<bool>],
        steps: &mut usize,
    ) -> Option<Vec<bool>> {
        *steps = steps.checked_sub(self.instructions.len() / 16)?;
        let mut accepted = vec![false; text.len() + 1];
        let mut visited_at = vec![usize::MAX; self.instructions.len()];
        let (mut pending, mut advanced) = (Vec::new(), Vec::new());
        let mut at = if pass.backward { text.len() } else { 0 };
        for c in in_order(text.chars(), pass.backward).map(Some).chain([None]) {
            pending.push(pass.entry);
            while let Some(index) = pending.pop() {
                if std::mem::replace(&mut visited_at[index], at) == at {
                    continue;
                }
                *steps = steps.checked_sub(1)?;
                match self.instructions[index] {
                    Instruction::Accept => accepted[at] = true,
                    Instruction::Char(wanted, next) if c == Some(wanted) => advanced.push(next),
                    Instruction::Class(ranges, next) if c.is_some_and(|c| contains(ranges, c)) => {
                        advanced.push(next)
                    }
                    Instruction::Fork(first, second) => pending.extend([first, second]),
                    Instruction::Assert(look, next) if holds(look, text, at) => pending.push(next),
                    Instruction::Around { pass, negated, next } if earlier[pass][at] != negated => {
                        pending.push(next)
                    }
                    _ => {}
                }
            }
            std::mem::swap(&mut pending, &mut advanced);
            let width = c.map_or(0, char::len_utf8);
            at = if pass.backward { at - width } else { at + width };
        }
        Some(accepted)
    }
}

fn in_order<I: DoubleEndedIterator>(mut items: I, reversed: bool) -> impl Iterator<Item = I::Item> {
    std::iter::from_fn(move || if reversed { items.next_back() } else { items.next() })
}

pub(super) fn contains(ranges: &[ClassUnicodeRange], c: char) -> bool {
    let candidate = ranges.partition_point(|range| range.end() < c);
    ranges.get(candidate).is_some_and(|range| range.start() <= c)
}

pub(super) fn holds(look: Look, text: &str, at: usize) -> bool {
    let (before, after) = text.as_bytes().split_at(at);
    let is_word = |byte: Option<&u8>| byte.is_some_and(|byte| regex_syntax::is_word_byte(*byte));
    let at_boundary = is_word(before.last()) != is_word(after.first());
    match look {
        Look::Start => before.is_empty(),
        Look::End => after.is_empty(),
        Look::WordAscii => at_boundary,
        Look::WordAsciiNegate => !at_boundary,
        _ => false,
    }
}
