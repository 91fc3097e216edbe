//! A string of some length that matches some patterns and not others.
//!
//! The patterns' state machines run in step over one character of each range that they tell apart.
//! That is exact. For a pattern without a machine, and for a `format`, there are only guesses.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use foldhash::HashSet;
use plugspec_runtime::support::{MATCH, MISMATCH, StringFormat};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::formula::{Formula, Measure, Term};
use super::guesses;
use super::matcher::Matcher;
use super::sample::Sample;
use super::search::{Outcome, Prover};
use crate::pattern::Table;

const MAX_LENGTH: usize = 70_000;
/// How many texts a run of the machines may reach.
const MAX_TEXTS: usize = 80_000;

#[derive(Default)]
struct Wanted {
    shortest: usize,
    longest: Option<usize>,
    /// A length that a guess should have.
    likely_length: usize,
    /// Each with whether it must match.
    patterns: Vec<(Rc<Matcher>, bool)>,
    formats: Vec<(StringFormat, bool)>,
    ruled_out: BTreeSet<Rc<str>>,
}

impl Wanted {
    fn begins_one_ruled_out(&self, text: &str) -> bool {
        let from = (std::ops::Bound::Included(text), std::ops::Bound::Unbounded);
        self.ruled_out.range::<str, _>(from).next().is_some_and(|next| next.starts_with(text))
    }

    /// One character of each range that no pattern which `counts` tells apart, the plainest first.
    fn alphabet(&self, counts: fn(&Matcher) -> bool) -> Vec<char> {
        // What `\b`, `^` and `$` look at.
        let ranges = ['0'..='9', 'A'..='Z', '_'..='_', 'a'..='z', '\n'..='\n', '\r'..='\r'];
        let mut ranges = Vec::from_iter(ranges.map(|range| (*range.start(), *range.end())));
        ranges.extend(self.ruled_out.iter().flat_map(|text| text.chars()).map(|c| (c, c)));
        for (matcher, _) in self.patterns.iter().filter(|(one, _)| counts(one)) {
            matcher.tree.iter().for_each(|tree| add_ranges(tree, &mut ranges));
        }
        let after = |c: char| (c..=char::MAX).nth(1);
        let borders =
            ranges.iter().flat_map(|(first, last)| [Some(*first), after(*last)]).flatten();
        let borders = Vec::from_iter(BTreeSet::from_iter(borders.chain(['\0'])));
        let mut seen = HashSet::default();
        let all = guesses::plain_characters().chain(borders.iter().copied());
        all.filter(|c| seen.insert(borders.partition_point(|border| border <= c))).collect()
    }
}

fn add_ranges(tree: &Hir, ranges: &mut Vec<(char, char)>) {
    match tree.kind() {
        HirKind::Literal(literal) => {
            ranges.extend(String::from_utf8_lossy(&literal.0).chars().map(|c| (c, c)))
        }
        HirKind::Class(Class::Unicode(class)) => {
            ranges.extend(class.iter().map(|range| (range.start(), range.end())))
        }
        other => other.subs().iter().for_each(|part| add_ranges(part, ranges)),
    }
}

/// Whether each string of the first format has the second.
fn implies(narrow: StringFormat, wide: StringFormat) -> bool {
    use StringFormat::{
        Email, Hostname, IdnEmail, IdnHostname, Iri, IriReference, Uri, UriReference,
    };
    matches!(
        (narrow, wide),
        (Email, IdnEmail)
            | (Hostname, IdnHostname)
            | (Uri, UriReference | Iri | IriReference)
            | (Iri | UriReference, IriReference)
    )
}

impl Prover {
    pub(super) fn string(&mut self, facts: &[Formula]) -> Outcome {
        if let found @ Outcome::Found(_) = self.first_that_fits([Sample::text("a")], facts) {
            return found;
        }
        let Some(wanted) = self.wanted_string(facts) else { return Outcome::Empty };
        let by_machines = match self.run_machines(&wanted) {
            Outcome::Empty => return Outcome::Empty,
            outcome => outcome.found(),
        };
        self.first_that_fits(by_machines.clone(), facts).or_else(|| {
            let trees = wanted.patterns.iter().filter(|(_, must_match)| *must_match);
            let trees = Vec::from_iter(trees.filter_map(|(matcher, _)| matcher.tree.as_ref()));
            let formats = wanted.formats.iter().filter(|(_, must_have)| *must_have);
            let mut seeds = Vec::from_iter(formats.map(|(format, _)| format.example().to_owned()));
            seeds.extend(by_machines.iter().filter_map(|one| Some(one.as_str()?.to_string())));
            let mut texts = guesses::texts(seeds, &trees, wanted.likely_length.min(MAX_LENGTH));
            texts.extend(guesses::short_texts(&wanted.alphabet(|_| true)));
            self.spend(texts.iter().map(|text| 4 + text.len() / 8).sum());
            self.first_that_fits(texts.iter().map(|text| Sample::text(text)), facts).unproven()
        })
    }

    /// `None` if the facts plainly contradict each other.
    fn wanted_string(&mut self, facts: &[Formula]) -> Option<Wanted> {
        let mut wanted = Wanted::default();
        let (mut fewest_units, mut most_units) = (0, usize::MAX);
        for fact in facts {
            let holds = !fact.is_negated();
            match &*self.formulas.term(*fact).clone() {
                Term::AtLeast(Measure::Utf16Units, count) if holds => {
                    fewest_units = fewest_units.max(*count);
                    wanted.shortest = wanted.shortest.max(count.div_ceil(2));
                }
                Term::AtLeast(_, count) if holds => wanted.shortest = wanted.shortest.max(*count),
                Term::AtLeast(measure, count) => {
                    wanted.longest = Some(wanted.longest.unwrap_or(usize::MAX).min(count - 1));
                    if *measure == Measure::Utf16Units {
                        most_units = most_units.min(count - 1);
                    }
                }
                Term::Matches(source) => wanted.patterns.push((self.matcher(source), holds)),
                Term::HasFormat(format) => wanted.formats.push((*format, holds)),
                Term::Among(samples) => {
                    self.spend(samples.len());
                    wanted.ruled_out.extend(samples.iter().filter_map(Sample::as_str).cloned())
                }
                _ => {}
            }
        }
        wanted.likely_length = wanted.shortest.max(fewest_units);
        let formats =
            |holds| wanted.formats.iter().filter(move |one| one.1 == holds).map(|one| one.0);
        let is_contradiction = fewest_units > most_units
            || wanted.longest.is_some_and(|longest| longest < wanted.shortest)
            || formats(true).any(|had| formats(false).any(|lacked| implies(had, lacked)));
        (!is_contradiction).then_some(wanted)
    }

    /// The shortest text that fits the lengths, the exclusions and the patterns that have a machine.
    fn run_machines(&mut self, wanted: &Wanted) -> Outcome {
        let machines =
            wanted.patterns.iter().filter_map(|(one, must)| Some((one.table.as_ref()?, *must)));
        let machines = Vec::from_iter(machines);
        let alphabet = wanted.alphabet(|matcher| matcher.table.is_some());
        // Each text that was reached, as an earlier one and a last character.
        let mut texts = vec![(0, '\0')];
        let beginning = wanted.begins_one_ruled_out("").then(String::new);
        let mut queue = VecDeque::from([(0, 0, vec![0_u8; machines.len()], beginning)]);
        let mut seen = HashSet::default();
        while let Some((number, length, states, beginning)) = queue.pop_front() {
            let ends_well =
                |((table, must), state): (&(&Table, bool), &u8)| table.ends_well(*state) == *must;
            let is_ruled_out =
                beginning.as_deref().is_some_and(|text| wanted.ruled_out.contains(text));
            if length >= wanted.shortest
                && !is_ruled_out
                && machines.iter().zip(&states).all(ends_well)
            {
                let earlier =
                    std::iter::successors(Some(number), |number: &usize| Some(texts[*number].0));
                let reversed = Vec::from_iter(earlier.take(length).map(|number| texts[number].1));
                return Outcome::Found(Sample::text(&String::from_iter(reversed.iter().rev())));
            }
            if length > MAX_LENGTH || texts.len() > MAX_TEXTS || !self.spend(alphabet.len() * 2) {
                return Outcome::Unknown;
            }
            for c in alphabet.iter().copied().filter(|_| Some(length) != wanted.longest) {
                let step = |((table, must), state): (&(&Table, bool), &u8)| {
                    let lost = if *must { MISMATCH } else { MATCH };
                    Some(table.after(*state, c)).filter(|next| *next != lost)
                };
                let Some(next) = machines.iter().zip(&states).map(step).collect::<Option<Vec<_>>>()
                else {
                    continue;
                };
                let longer = beginning.as_ref().map(|text| format!("{text}{c}"));
                let longer = longer.filter(|text| wanted.begins_one_ruled_out(text));
                if longer.is_some() || seen.insert((next.clone(), wanted.shortest.min(length + 1)))
                {
                    queue.push_back((texts.len(), length + 1, next, longer));
                    texts.push((number, c));
                }
            }
        }
        Outcome::Empty
    }
}
