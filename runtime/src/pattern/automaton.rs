//! A pattern as Thompson's instructions, with a pass of its own for each look-around.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use regex_syntax::hir::{Capture, Class, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

/// Counted repeats are written out, and each character may visit every instruction.
const MAX_INSTRUCTIONS: usize = 20_000;
const ACCEPT: usize = 0;

/// The numbers are the instructions that come next.
#[derive(Debug)]
pub(super) enum Instruction {
    Accept,
    Char(char, usize),
    /// With its place in [`Automaton::classes`].
    Class(usize, usize),
    Fork(usize, usize),
    Assert(Look, usize),
    Around {
        pass: usize,
        negated: bool,
        next: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pass {
    pub entry: usize,
    pub backward: bool,
}

/// A compiled pattern.
///
/// regex-syntax has no look-around, so each is written as a group named `ahead`, `behind`,
/// `not_ahead` or `not_behind` and a number. A pattern with back-references also has groups
/// named `groupN_…`, and an empty `againN_…` for each reference; only backtracking can match it.
#[derive(Debug)]
pub struct Automaton {
    pub(super) instructions: Vec<Instruction>,
    pub(super) classes: Vec<Box<[ClassUnicodeRange]>>,
    /// Inner look-arounds come before outer ones, and the whole pattern last.
    pub(super) passes: Vec<Pass>,
    /// By the address of its ranges in the tree, since a counted repeat writes a class out often.
    class_at: BTreeMap<usize, usize>,
    pass_of_group: BTreeMap<u32, usize>,
    /// In order, each character that some instruction tells from the one before it.
    borders: OnceLock<Vec<u32>>,
}

impl Automaton {
    /// `None` if it has back-references, or its repeats make it too large.
    pub fn new(tree: &Hir) -> Option<Self> {
        let mut automaton = Self {
            instructions: vec![Instruction::Accept],
            classes: Vec::new(),
            passes: Vec::new(),
            class_at: BTreeMap::new(),
            pass_of_group: BTreeMap::new(),
            borders: OnceLock::new(),
        };
        automaton.add_pass(tree, false)?;
        Some(automaton)
    }

    fn add_pass(&mut self, tree: &Hir, backward: bool) -> Option<usize> {
        let entry = self.compile(tree, backward, ACCEPT)?;
        self.passes.push(Pass { entry, backward });
        Some(self.passes.len() - 1)
    }

    fn add(&mut self, instruction: Instruction) -> Option<usize> {
        self.instructions.push(instruction);
        (self.instructions.len() <= MAX_INSTRUCTIONS).then(|| self.instructions.len() - 1)
    }

    fn add_class(&mut self, ranges: &[ClassUnicodeRange], next: usize) -> Option<usize> {
        let class = *self.class_at.entry(ranges.as_ptr().addr()).or_insert_with(|| {
            self.classes.push(ranges.into());
            self.classes.len() - 1
        });
        self.add(Instruction::Class(class, next))
    }

    /// Adds instructions that match `tree` and go on to `next`, and gives the first.
    fn compile(&mut self, tree: &Hir, backward: bool, next: usize) -> Option<usize> {
        match tree.kind() {
            HirKind::Empty => Some(next),
            HirKind::Literal(literal) => {
                in_order(str::from_utf8(&literal.0).ok()?.chars(), !backward)
                    .try_fold(next, |next, c| self.add(Instruction::Char(c, next)))
            }
            HirKind::Class(Class::Unicode(class)) => self.add_class(class.ranges(), next),
            // Only a class that matches nothing is one of bytes.
            HirKind::Class(Class::Bytes(_)) => self.add_class(&[], next),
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

    fn look_around(&mut self, group: &Capture, next: usize) -> Option<usize> {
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

    fn repeat(&mut self, repetition: &Repetition, backward: bool, next: usize) -> Option<usize> {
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

    /// A number that is the same for characters that no instruction tells apart.
    pub(super) fn kind_of(&self, c: char) -> usize {
        let borders = self.borders.get_or_init(|| {
            let literals = self.instructions.iter().filter_map(|instruction| match instruction {
                Instruction::Char(c, _) => Some((*c, *c)),
                _ => None,
            });
            let ranges = self.classes.iter().flatten().map(|range| (range.start(), range.end()));
            let ends = |(first, last): (char, char)| [u32::from(first), u32::from(last) + 1];
            let mut borders = Vec::from_iter(literals.chain(ranges).flat_map(ends));
            borders.sort_unstable();
            borders.dedup();
            borders
        });
        borders.partition_point(|border| *border <= c.into())
    }
}

pub(super) fn in_order<I: DoubleEndedIterator>(
    mut items: I,
    reversed: bool,
) -> impl Iterator<Item = I::Item> {
    std::iter::from_fn(move || if reversed { items.next_back() } else { items.next() })
}

#[inline]
pub(super) fn contains(ranges: &[ClassUnicodeRange], c: char) -> bool {
    // Most characters are in one of the first ranges, where a search would look last.
    let candidate = match ranges {
        [first, ..] if c <= first.end() => 0,
        [_, second, ..] if c <= second.end() => 1,
        _ => ranges.partition_point(|range| range.end() < c),
    };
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
