//! Spells out the terms that stand for larger formulas, once they are needed.

use std::collections::BTreeMap;
use std::rc::Rc;

use plugspec_runtime::support::Types;

use super::formula::{Cover, Formula, Term};
use super::search::Prover;

/// What a formula plainly asks for: enough to tell most branches of a union apart.
struct Sketch {
    types: Types,
    /// The constants that the value, or the member under a required key, must be among.
    tags: Vec<(Option<Rc<str>>, Rc<Term>)>,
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
                rivals.entry(sketch.shared_types(&sketches[position])).or_default().push(*other);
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
        let mut sketch = Sketch { types: Types::ALL, tags: Vec::new() };
        for part in parts.iter().filter(|part| !part.is_negated()) {
            let term = self.formulas.term(*part);
            sketch.types = sketch.types & term.types().unwrap_or(Types::ALL);
            sketch.tags.extend(matches!(**term, Term::Among(_)).then(|| (None, term.clone())));
        }
        // An empty table is of two types at once.
        if self.has_empty_tables && sketch.types.overlaps(Types::ARRAY | Types::OBJECT) {
            sketch.types = sketch.types | Types::ARRAY | Types::OBJECT;
        }
        for part in parts.iter().filter(|part| part.is_negated()) {
            let Term::Member(key, refused) = &*self.formulas.term(*part).clone() else { continue };
            let is_required = parts.contains(
                &self.formulas.where_it_applies(Term::Member(key.clone(), Formula::TRUE)),
            );
            if is_required {
                let asked = self.conjuncts(!*refused).into_iter().filter(|one| !one.is_negated());
                let lists = asked.map(|one| self.formulas.term(one).clone());
                let lists = lists.filter(|term| matches!(**term, Term::Among(_)));
                sketch.tags.extend(lists.map(|list| (Some(key.clone()), list)));
            }
        }
        sketch
    }
}
