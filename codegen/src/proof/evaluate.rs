//! Whether a formula is true of a given value.

use std::rc::Rc;

use plugspec_runtime::support::{Judge, Number};

use super::formula::{Formula, Measure, Term};
use super::matcher::Matcher;
use super::sample::Sample;
use super::search::Prover;

/// What it costs to make a pattern's machine.
const STEPS_PER_MACHINE: usize = 10_000;
const MATCHING_STEPS_PER_STEP: usize = 4;

impl Prover {
    /// Of an opaque term, it is a guess. Once the steps are spent, it means nothing.
    pub fn holds(&mut self, formula: Formula, sample: &Sample) -> bool {
        if !self.spend(1) {
            return false;
        }
        let term = self.formulas.term(formula).clone();
        crate::stack::grown(|| self.term_holds(formula.plain(), &term, sample))
            != formula.is_negated()
    }

    /// As [`Self::holds`], or `None` if that would be a guess.
    pub(super) fn certainly(&mut self, formula: Formula, sample: &Sample) -> Option<bool> {
        self.has_guessed = false;
        Some(self.holds(formula, sample)).filter(|_| !self.has_guessed && self.spend(1))
    }

    pub(super) fn matcher(&mut self, source: &Rc<str>) -> Rc<Matcher> {
        if let Some(known) = self.matchers.get(source) {
            return known.clone();
        }
        self.spend(STEPS_PER_MACHINE);
        let matcher = Rc::new(Matcher::new(source));
        self.matchers.insert(source.clone(), matcher.clone());
        matcher
    }

    pub fn matches(&mut self, source: &Rc<str>, text: &str) -> bool {
        let matcher = self.matcher(source);
        if let Some(table) = &matcher.table {
            self.spend(text.len() / 16);
            return table.is_match(text);
        }
        let allowed = self.steps_left() * MATCHING_STEPS_PER_STEP;
        let (is_match, steps) =
            Judge::within_steps(allowed, |judge| matcher.pattern.is_match(judge, text));
        self.spend(steps.div_ceil(MATCHING_STEPS_PER_STEP) + text.len() + 16);
        is_match
    }

    fn term_holds(&mut self, formula: Formula, term: &Term, sample: &Sample) -> bool {
        match term {
            Term::All(parts) => parts.iter().all(|part| self.holds(*part, sample)),
            Term::Several(parts) => {
                parts.iter().filter(|part| self.holds(**part, sample)).nth(1).is_some()
            }
            Term::Defined(_) => self.unfolded(formula).is_some_and(|body| self.holds(body, sample)),
            Term::Unevaluated { from, settled, covers, rest } => {
                let (mut from, mut chosen) = (*from, vec![*settled]);
                for cover in covers {
                    if self.holds(cover.condition, sample) {
                        from = from.map(|from| from.max(cover.leading));
                        chosen.push(cover.chosen);
                    }
                }
                let mut passes = |name: &Sample, value| {
                    chosen.iter().any(|one| self.holds(*one, name)) || self.holds(*rest, value)
                };
                match from {
                    Some(from) => sample.items().iter().skip(from).all(|item| passes(item, item)),
                    None => (sample.members().iter())
                        .all(|(key, value)| passes(&Sample::String(key.clone()), value)),
                }
            }
            Term::Opaque { breach, .. } => {
                self.has_guessed = true;
                !self.holds(*breach, sample)
            }
            Term::Unknowable => false,
            Term::Is(types) => types.overlaps(sample.sort().types()),
            Term::Among(samples) => samples.contains(sample),
            Term::Within(bound, limit) => {
                sample.as_number().is_some_and(|own| bound.admits(own, Number::parse(limit)))
            }
            Term::AtLeast(measure, least) => size(*measure, sample) >= *least,
            Term::Matches(pattern) => {
                sample.as_str().is_some_and(|text| self.matches(pattern, text))
            }
            Term::HasFormat(format) => sample.as_str().is_some_and(|text| format.admits(text)),
            Term::Member(key, value) => sample.get(key).is_some_and(|own| self.holds(*value, own)),
            Term::SomeMember(keys, value) => sample.members().iter().any(|(key, own)| {
                self.holds(*keys, &Sample::String(key.clone())) && self.holds(*value, own)
            }),
            Term::Item(position, item) => {
                sample.items().get(*position).is_some_and(|own| self.holds(*item, own))
            }
            Term::SomeItems { from, count, each } => {
                let later = sample.items().iter().skip(*from);
                later.filter(|item| self.holds(*each, item)).nth(count - 1).is_some()
            }
            Term::Repeats => {
                let items = sample.items();
                self.spend(items.len() * items.len() / 8)
                    && (0..items.len())
                        .any(|at| items[..at].iter().any(|one| one.equals(&items[at])))
            }
        }
    }
}

fn size(measure: Measure, sample: &Sample) -> usize {
    let text = sample.as_str().map_or("", |text| text);
    match measure {
        Measure::Characters => text.chars().count(),
        Measure::Utf16Units => text.encode_utf16().count(),
        Measure::Items => sample.items().len(),
        Measure::Keys => sample.members().len(),
    }
}
