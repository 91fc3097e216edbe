//! An object that has some members and lacks others.

use std::collections::BTreeMap;
use std::rc::Rc;

use plugspec_runtime::support::Types;

use super::formula::{Formula, Term};
use super::sample::Sample;
use super::search::{Outcome, Prover};

/// A key, and what its value must satisfy.
type Member = (Rc<str>, Formula);
/// What some keys satisfy, and what their values must.
type Range = (Formula, Formula);

#[derive(Default)]
struct Wanted {
    /// For each key that a fact names, what its value must satisfy if it is there.
    named: BTreeMap<Rc<str>, Vec<Formula>>,
    required: Vec<Rc<str>>,
    /// What holds for all members.
    everywhere: Vec<Range>,
    /// Each needs a member.
    somewhere: Vec<Range>,
    fewest: usize,
    most: Option<usize>,
}

impl Prover {
    pub(super) fn object(&mut self, facts: &[Formula]) -> Outcome {
        let wanted = self.wanted_object(facts);
        let mut members = Vec::new();
        for key in &wanted.required {
            let value = self.value_under(&wanted, key);
            if self.is_empty([value]) {
                return Outcome::Empty;
            }
            members.push((key.clone(), value));
        }
        self.place(&wanted, &wanted.somewhere, members)
    }

    fn wanted_object(&self, facts: &[Formula]) -> Wanted {
        let mut wanted = Wanted::default();
        for fact in facts {
            let is_denied = fact.is_negated();
            match &**self.formulas.term(*fact) {
                Term::Member(key, value) => {
                    wanted.named.entry(key.clone()).or_default().push(value.negated_if(is_denied));
                    if !is_denied && !wanted.required.contains(key) {
                        wanted.required.push(key.clone());
                    }
                }
                Term::SomeMember(keys, value) if is_denied => {
                    wanted.everywhere.push((*keys, !*value))
                }
                Term::SomeMember(keys, value) => wanted.somewhere.push((*keys, *value)),
                Term::AtLeast(_, count) if is_denied => {
                    wanted.most = Some(wanted.most.unwrap_or(usize::MAX).min(count - 1))
                }
                Term::AtLeast(_, count) => wanted.fewest = wanted.fewest.max(*count),
                _ => {}
            }
        }
        wanted
    }

    fn value_under(&mut self, wanted: &Wanted, key: &Rc<str>) -> Formula {
        let mut parts = wanted.named.get(key).cloned().unwrap_or_default();
        for (keys, value) in &wanted.everywhere {
            let is_in_range = self.certainly(*keys, &Sample::String(key.clone())) == Some(true);
            parts.extend(is_in_range.then_some(*value));
        }
        self.formulas.all(parts)
    }

    /// Finds a member for each of `needs` in turn: one that is there, a new key, or a named one.
    fn place(&mut self, wanted: &Wanted, needs: &[Range], members: Vec<Member>) -> Outcome {
        if wanted.most.is_some_and(|most| most < members.len().max(wanted.fewest)) {
            return Outcome::Empty;
        }
        if !self.spend(members.len() + 1) {
            return Outcome::Unknown;
        }
        let Some((&(keys, value), later)) = needs.split_first() else {
            return self.fill(wanted, members);
        };
        let under = |this: &mut Self, key: &Rc<str>, known: Formula| {
            if this.certainly(keys, &Sample::String(key.clone())) == Some(false) {
                return Outcome::Empty;
            }
            let value = this.formulas.all([known, value]);
            if this.is_empty([value]) {
                return Outcome::Empty;
            }
            let mut members = members.clone();
            match members.iter_mut().find(|(own, _)| own == key) {
                Some(member) => member.1 = value,
                None => members.push((key.clone(), value)),
            }
            this.place(wanted, later, members)
        };
        let mut outcome = Outcome::Empty;
        for (key, known) in &members {
            outcome = outcome.or_else(|| under(self, key, *known));
        }
        // Later needs may want the same member, so their keys also part the new ones.
        let later_keys = later.iter().map(|(keys, _)| (*keys, Formula::TRUE));
        let ranges = Vec::from_iter(wanted.everywhere.iter().copied().chain(later_keys));
        let new_key = self.new_key(wanted, &members, keys);
        outcome = outcome.or_else(|| {
            self.by_range((new_key, value), &ranges, &mut |this, key, value| {
                under(this, key, value)
            })
        });
        for key in wanted.named.keys().filter(|key| members.iter().all(|(own, _)| own != *key)) {
            outcome = outcome.or_else(|| {
                let known = self.value_under(wanted, key);
                under(self, key, known)
            });
        }
        outcome
    }

    /// A key that satisfies `keys`, and is neither named nor there.
    fn new_key(&mut self, wanted: &Wanted, members: &[Member], keys: Formula) -> Formula {
        let taken = wanted.named.keys().chain(members.iter().map(|(key, _)| key));
        self.spend(wanted.named.len() + members.len());
        let is_taken = self.formulas.among_texts(taken.map(|key| &**key));
        let is_text = self.formulas.is(Types::STRING);
        self.formulas.all([is_text, keys, !is_taken])
    }

    /// Calls `then` with one key for each way of being in some of `ranges` and not in the others.
    fn by_range(
        &mut self,
        (keys, value): Range,
        ranges: &[Range],
        then: &mut dyn FnMut(&mut Self, &Rc<str>, Formula) -> Outcome,
    ) -> Outcome {
        if self.is_empty([value]) {
            return Outcome::Empty;
        }
        match (self.find(keys), ranges.split_first()) {
            (Outcome::Empty, _) => Outcome::Empty,
            _ if !self.spend(1) => Outcome::Unknown,
            (Outcome::Found(Sample::String(key)), None) => then(self, &key, value),
            (_, None) => Outcome::Unknown,
            (_, Some((&(its_keys, its_value), later))) => {
                let outside = (self.formulas.all([keys, !its_keys]), value);
                let inside =
                    (self.formulas.all([keys, its_keys]), self.formulas.all([value, its_value]));
                crate::stack::grown(|| {
                    self.by_range(outside, later, then)
                        .or_else(|| self.by_range(inside, later, then))
                })
            }
        }
    }

    /// Adds members until there are enough, and finds the values. Which are added makes no difference,
    /// since no fact links two keys.
    fn fill(&mut self, wanted: &Wanted, mut members: Vec<Member>) -> Outcome {
        for key in wanted.named.keys() {
            if members.len() < wanted.fewest && members.iter().all(|(own, _)| own != key) {
                let value = self.value_under(wanted, key);
                members.extend((!self.is_empty([value])).then(|| (key.clone(), value)));
            }
        }
        while members.len() < wanted.fewest {
            let any = (self.new_key(wanted, &members, Formula::TRUE), Formula::TRUE);
            let added = self.by_range(any, &wanted.everywhere, &mut |_, key, value| {
                members.push((key.clone(), value));
                Outcome::Found(Sample::Null)
            });
            if !matches!(added, Outcome::Found(_)) {
                return added;
            }
        }
        let found = members.into_iter().map(|(key, value)| Some((key, self.find(value).found()?)));
        found
            .collect::<Option<_>>()
            .map_or(Outcome::Unknown, |all| Outcome::Found(Sample::Object(all)))
    }
}
