//! An array, found item by item. What matters of the items so far is only how many each fact has counted.

use std::collections::{BTreeMap, VecDeque};

use foldhash::HashSet;

use super::formula::{Formula, Term};
use super::sample::Sample;
use super::search::{Outcome, Prover};

const MAX_ITEMS: usize = 10_000;
/// How many values are tried as the one that stands twice.
const REPEATED_VALUES: usize = 4;

/// The items from a position on that satisfy a formula: at least, or fewer than, `count` of them.
#[derive(Clone, Copy)]
struct Tally {
    from: usize,
    each: Formula,
    count: usize,
    is_ceiling: bool,
}

#[derive(Clone, Default)]
struct Wanted {
    /// What the item at a position must satisfy, if it is there.
    positions: BTreeMap<usize, Vec<Formula>>,
    tallies: Vec<Tally>,
    fewest: usize,
    most: Option<usize>,
    /// Whether two items must be equal, or none may.
    repeats: Option<bool>,
}

impl Wanted {
    /// From here on, one position is like the next.
    fn tail(&self) -> usize {
        let after_named = self.positions.keys().map(|position| position + 1);
        after_named.chain(self.tallies.iter().map(|tally| tally.from)).max().unwrap_or(0)
    }

    /// What is asked of the item at a position, whatever the others are.
    fn at(&self, position: usize) -> impl Iterator<Item = Formula> {
        let bans = self.tallies.iter().filter(|tally| tally.is_ceiling && tally.count == 1);
        let bans = bans.filter(move |tally| tally.from <= position).map(|tally| !tally.each);
        self.positions.get(&position).into_iter().flatten().copied().chain(bans)
    }
}

impl Prover {
    pub(super) fn array(&mut self, facts: &[Formula]) -> Outcome {
        let wanted = self.wanted_array(facts);
        let items = match self.lay_out(&wanted) {
            Ok(items) => items,
            Err(outcome) => return outcome,
        };
        match wanted.repeats {
            None => self.of_items(&items),
            Some(false) => self.distinct(&wanted, &items),
            Some(true) => self.with_repeat(&wanted),
        }
    }

    fn wanted_array(&self, facts: &[Formula]) -> Wanted {
        let mut wanted = Wanted::default();
        for fact in facts {
            let is_denied = fact.is_negated();
            let mut fewest = 0;
            match **self.formulas.term(*fact) {
                Term::Item(position, item) => {
                    wanted.positions.entry(position).or_default().push(item.negated_if(is_denied));
                    fewest = position + 1;
                }
                Term::SomeItems { from, count, each } => {
                    wanted.tallies.push(Tally { from, each, count, is_ceiling: is_denied });
                    fewest = from + count;
                }
                Term::AtLeast(_, count) if is_denied => {
                    wanted.most = Some(wanted.most.unwrap_or(usize::MAX).min(count - 1))
                }
                Term::AtLeast(_, count) => fewest = count,
                Term::Repeats => (wanted.repeats, fewest) = (Some(!is_denied), 2),
                _ => {}
            }
            if !is_denied {
                wanted.fewest = wanted.fewest.max(fewest);
            }
        }
        wanted
    }

    /// What each item of the shortest array must satisfy, equal items aside.
    fn lay_out(&mut self, wanted: &Wanted) -> Result<Vec<Formula>, Outcome> {
        if wanted.most.is_some_and(|most| most < wanted.fewest) {
            return Err(Outcome::Empty);
        }
        let alike_from = wanted.tail().max(wanted.fewest);
        // Each array that was reached, as an earlier one and a last item.
        let mut arrays = vec![(0, Formula::TRUE)];
        let mut queue = VecDeque::from([(0, 0, vec![0; wanted.tallies.len()])]);
        let mut seen = HashSet::default();
        while let Some((number, length, counts)) = queue.pop_front() {
            let is_met =
                |(tally, count): (&Tally, &usize)| tally.is_ceiling || *count == tally.count;
            if length >= wanted.fewest && wanted.tallies.iter().zip(&counts).all(is_met) {
                let earlier =
                    std::iter::successors(Some(number), |number: &usize| Some(arrays[*number].0));
                let reversed = Vec::from_iter(earlier.take(length).map(|number| arrays[number].1));
                return Ok(reversed.into_iter().rev().collect());
            }
            if length > MAX_ITEMS || !self.spend(counts.len() + 4) {
                return Err(Outcome::Unknown);
            }
            if Some(length) == wanted.most {
                continue;
            }
            for (item, counts) in self.next_items(wanted, length, counts) {
                if seen.insert((alike_from.min(length + 1), counts.clone())) {
                    queue.push_back((arrays.len(), length + 1, counts));
                    arrays.push((number, item));
                }
            }
        }
        Err(Outcome::Empty)
    }

    /// Each way in which the item at a position can be counted, with the counts after it.
    fn next_items(
        &mut self,
        wanted: &Wanted,
        position: usize,
        counts: Vec<usize>,
    ) -> Vec<(Formula, Vec<usize>)> {
        let any_item = self.formulas.all(wanted.at(position));
        let mut ways = Vec::from_iter((!self.is_empty([any_item])).then_some((any_item, counts)));
        for (number, tally) in
            wanted.tallies.iter().enumerate().filter(|(_, one)| one.from <= position)
        {
            for (item, counts) in std::mem::take(&mut ways) {
                let has_room = counts[number] + usize::from(tally.is_ceiling) < tally.count;
                let counted = self.formulas.all([item, tally.each]);
                if has_room && self.spend(counts.len()) && !self.is_empty([counted]) {
                    let mut counts = counts.clone();
                    counts[number] += 1;
                    ways.push((counted, counts));
                }
                // Where more do no harm, one that goes uncounted may be anything.
                let uncounted =
                    if tally.is_ceiling { self.formulas.all([item, !tally.each]) } else { item };
                ways.extend((!self.is_empty([uncounted])).then_some((uncounted, counts)));
            }
        }
        ways
    }

    fn of_items(&mut self, items: &[Formula]) -> Outcome {
        let found = items.iter().map(|item| self.find(*item).found());
        found
            .collect::<Option<_>>()
            .map_or(Outcome::Unknown, |all| Outcome::Found(Sample::Array(all)))
    }

    /// Adds a value of which `item` is true and that is not among `taken`.
    fn take_another(&mut self, item: Formula, taken: &mut Vec<Sample>) -> Outcome {
        self.spend(taken.len());
        let is_taken = self.formulas.among(taken.iter().cloned());
        let goal = self.formulas.all([item, !is_taken]);
        let outcome = self.find(goal);
        taken.extend(outcome.clone().found());
        outcome
    }

    fn distinct(&mut self, wanted: &Wanted, items: &[Formula]) -> Outcome {
        // The first to choose may take the only value that a later one can have.
        for is_reversed in [false, true] {
            let (mut order, mut taken) = (items.to_vec(), Vec::new());
            if is_reversed {
                order.reverse();
            }
            if order.iter().all(|item| self.take_another(*item, &mut taken).found().is_some()) {
                if is_reversed {
                    taken.reverse();
                }
                return Outcome::Found(Sample::Array(taken.into()));
            }
        }
        // There may be fewer values than the shortest array has items.
        let each = (0..items.len()).map(|position| self.formulas.all(wanted.at(position)));
        let each = Vec::from_iter(each);
        let (any_item, mut taken) = (self.formulas.any(each), Vec::new());
        let mut outcomes = items.iter().map(|_| self.take_another(any_item, &mut taken));
        outcomes.find(|outcome| !matches!(outcome, Outcome::Found(_))).unwrap_or(Outcome::Unknown)
    }

    fn with_repeat(&mut self, wanted: &Wanted) -> Outcome {
        let last = (wanted.tail() + 1).min(wanted.most.unwrap_or(usize::MAX) - 1);
        let pairs = (1..=last).flat_map(|second| (0..second).map(move |first| [first, second]));
        let mut outcome = Outcome::Empty;
        for pair in pairs {
            if !self.spend(wanted.tallies.len() + 4) {
                return Outcome::Unknown;
            }
            outcome = outcome.or_else(|| self.with_repeat_at(wanted, pair));
        }
        outcome
    }

    /// In the tail the order is free, so its first two positions stand for any.
    fn with_repeat_at(&mut self, wanted: &Wanted, pair: [usize; 2]) -> Outcome {
        let both = self.formulas.all(wanted.at(pair[0]).chain(wanted.at(pair[1])));
        let tallied = wanted.tallies.iter().map(|tally| tally.each.negated_if(tally.is_ceiling));
        let helpful = self.formulas.all(tallied.chain([both]));
        let (mut tried, mut outcome) = (Vec::new(), Outcome::Empty);
        for item in [helpful].into_iter().chain([both; REPEATED_VALUES]) {
            let value = match self.take_another(item, &mut tried) {
                Outcome::Found(value) => self.formulas.among([value]),
                Outcome::Empty if item == both => return outcome,
                _ => continue,
            };
            let mut pinned = Wanted { fewest: wanted.fewest.max(pair[1] + 1), ..wanted.clone() };
            pair.iter()
                .for_each(|position| pinned.positions.entry(*position).or_default().push(value));
            outcome = outcome.or_else(|| match self.lay_out(&pinned) {
                Ok(items) => self.of_items(&items),
                Err(outcome) => outcome,
            });
        }
        outcome.unproven()
    }
}
