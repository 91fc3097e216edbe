//! Spells out the terms that stand for larger formulas, once they are needed.

use std::collections::BTreeMap;
use std::rc::Rc;

use plugspec_runtime::support::Types;

use super::formula::{Cover, Formula, Term};
use super::sample::Sample;
use super::search::Prover;

/// What a formula plainly asks for: enough to tell most branches of a union apart.
struct Sketch {
    types: Types,
    /// The constants that the value, or the member under a required key, must be among.
    tags: Vec<(Option<Rc<str>>, Rc<Term>)>,
    required: Vec<Sample>,
    /// What the keys that an object may not have satisfy.
    forbidden: Vec<Formula>,
}

impl Sketch {
    /// The types of the values that may satisfy both, or more.
    fn shared_types(&self, other: &Self) -> Types {
        let mut types = self.types & other.types;
        for (key, own) in &self.tags {
            let mut rivals = other.tags.iter().filter(|(other_key, _)| other_key == key);
            let differs = rivals.any(|(_, rival)| match (&**own, &**rival) {
                (Term::Among(own), Term::Among(rival)) => own.is_disjoint(rival),
                _ => false,
            });
            if differs {
                types = types.without(if key.is_some() { Types::OBJECT } else { Types::ALL });
            }
        }
        types
    }
}

impl Prover {
    /// What a formula stands for, if it is short for something.
    pub fn unfolded(&mut self, formula: Formula) -> Option<Formula> {
        let unfolded = match &**self.formulas.term(formula) {
            Term::Defined(number) => self.formulas.definitions[*number],
            Term::Several(_) | Term::Unevaluated { .. } => self.spelt_out(formula.plain()),
            _ => return None,
        };
        Some(unfolded.negated_if(formula.is_negated()))
    }

    fn spelt_out(&mut self, formula: Formula) -> Formula {
        if let Some(known) = self.spelt_out.get(&formula) {
            return *known;
        }
        let spelt_out = match &*self.formulas.term(formula).clone() {
            Term::Several(parts) => self.some_pair(parts),
            Term::Unevaluated { from, settled, covers, rest } => {
                self.by_first_cover(*from, *settled, covers, *rest)
            }
            _ => formula,
        };
        self.spelt_out.insert(formula, spelt_out);
        spelt_out
    }

    fn some_pair(&mut self, parts: &[Formula]) -> Formula {
        let sketches = Vec::from_iter(parts.iter().map(|part| self.sketch(*part)));
        let mut options = Vec::new();
        for (position, part) in parts.iter().enumerate() {
            self.spend(parts.len() / 8);
            let mut rivals = BTreeMap::<Types, Vec<Formula>>::new();
            for (other, sketch) in parts.iter().zip(&sketches).skip(position + 1) {
                let (own, mut types) =
                    (&sketches[position], sketch.shared_types(&sketches[position]));
                if types.overlaps(Types::OBJECT)
                    && (self.forbids(own, sketch) || self.forbids(sketch, own))
                {
                    types = types.without(Types::OBJECT);
                }
                rivals.entry(types).or_default().push(*other);
            }
            let seconds = Vec::from_iter(rivals.into_iter().map(|(types, others)| {
                let both = [self.formulas.is(types), self.formulas.any(others)];
                self.formulas.all(both)
            }));
            let second = self.formulas.any(seconds);
            options.push(self.formulas.all([*part, second]));
        }
        self.formulas.any(options)
    }

    /// Whether one forbids a key that the other requires.
    fn forbids(&mut self, one: &Sketch, other: &Sketch) -> bool {
        let mut pairs =
            one.forbidden.iter().flat_map(|keys| other.required.iter().map(move |key| (keys, key)));
        pairs.any(|(keys, key)| self.certainly(*keys, key) == Some(true))
    }

    fn by_first_cover(
        &mut self,
        from: Option<usize>,
        settled: Formula,
        covers: &[Cover],
        rest: Formula,
    ) -> Formula {
        let formulas = &mut self.formulas;
        let Some((first, later)) = covers.split_first() else {
            let Some(from) = from else { return formulas.each_member(!settled, rest) };
            let item = formulas.any([settled, rest]);
            return formulas.each_item(from, item);
        };
        let otherwise =
            formulas.of(Term::Unevaluated { from, settled, covers: later.into(), rest });
        let from = from.map(|from| from.max(first.leading));
        let then = match formulas.any([settled, first.chosen]) {
            Formula::TRUE => Formula::TRUE,
            settled => formulas.of(Term::Unevaluated { from, settled, covers: later.into(), rest }),
        };
        formulas.if_else(first.condition, then, otherwise)
    }

    fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        match &**self.formulas.term(formula) {
            Term::All(parts) if !formula.is_negated() => parts.to_vec(),
            _ => vec![formula],
        }
    }

    fn sketch(&mut self, formula: Formula) -> Sketch {
        let parts = self.conjuncts(formula);
        self.spend(parts.len());
        let (tags, required, forbidden) = Default::default();
        let mut sketch = Sketch { types: Types::ALL, tags, required, forbidden };
        for part in parts.iter().filter(|part| !part.is_negated()) {
            let term = self.formulas.term(*part);
            sketch.types = sketch.types & term.types().unwrap_or(Types::ALL);
            sketch.tags.extend(matches!(**term, Term::Among(_)).then(|| (None, term.clone())));
        }
        // An empty table is of two types at once.
        if self.has_empty_tables && sketch.types.overlaps(Types::ARRAY | Types::OBJECT) {
            sketch.types = sketch.types | Types::ARRAY | Types::OBJECT;
        }
        let denied = parts.iter().filter(|part| part.is_negated());
        let denied = Vec::from_iter(denied.map(|part| self.formulas.term(*part).clone()));
        for term in &denied {
            match &**term {
                Term::SomeMember(keys, Formula::TRUE) => sketch.forbidden.push(*keys),
                Term::All(both) => sketch.required.extend(self.required_key(both)),
                _ => {}
            }
        }
        for term in &denied {
            if let Term::Member(key, refused) = &**term
                && sketch.required.contains(&Sample::String(key.clone()))
            {
                let asked = self.conjuncts(!*refused).into_iter().filter(|one| !one.is_negated());
                let lists = asked.map(|one| self.formulas.term(one).clone());
                let lists = lists.filter(|term| matches!(**term, Term::Among(_)));
                sketch.tags.extend(lists.map(|list| (Some(key.clone()), list)));
            }
        }
        sketch
    }

    /// The key, if these are "it is an object" and "it lacks the key", which `required` denies.
    fn required_key(&mut self, both: &[Formula]) -> Option<Sample> {
        let is_object = self.formulas.is(Types::OBJECT);
        let lack = match *both {
            [first, lack] | [lack, first] if first == is_object && lack.is_negated() => lack,
            _ => return None,
        };
        let Term::Member(key, Formula::TRUE) = &**self.formulas.term(lack) else { return None };
        Some(Sample::String(key.clone()))
    }
}
