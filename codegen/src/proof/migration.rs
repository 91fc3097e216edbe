//! What a manifest must satisfy before a migration, so that it satisfies a formula after it.
//!
//! A migration is a function, so it passes through "and", "or" and "not". Only the facts about the
//! keys that it touches are rewritten.

use foldhash::HashMap;
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Action, Reading, Selector, Step};
use plugspec_runtime::support::{JsonText, Migration, Types};

use super::formula::{Formula, Measure, Term};
use super::sample::Sample;
use super::search::Prover;

/// How many things may be asked of a value that moves. Each doubles the formula.
const MAX_QUESTIONS: usize = 8;

type Rewrite<'a, 'p> = &'a dyn Fn(&mut Rewriter<'p>, Formula) -> Formula;

struct Rewriter<'p> {
    prover: &'p mut Prover,
    /// The value that is written, unless it is one that moves.
    stated: Option<Sample>,
    /// What is taken to be true of the value that moves, and a question that this leaves open.
    answers: Vec<Formula>,
    open_question: Option<Formula>,
}

fn sample(JsonText(text): JsonText) -> Sample {
    Sample::of(Reading::new(text.as_bytes(), Syntax::Json).root())
}

fn steps<'k>(keys: &[&'k str]) -> Vec<Step<'k>> {
    keys.iter().copied().map(Step::Key).collect()
}

/// Of a manifest on which the migration fails, it is false.
pub(crate) fn before_migration(
    prover: &mut Prover,
    migration: &Migration,
    after: Formula,
) -> Formula {
    let (stated, action) = (migration.value.map(sample), migration.action());
    let mut rewriter = Rewriter { prover, stated, answers: Vec::new(), open_question: None };
    let when = rewriter.condition(migration.when);
    let unless = if migration.unless.is_empty() {
        Formula::FALSE
    } else {
        rewriter.condition(migration.unless)
    };
    let is_object = rewriter.prover.formulas.is(Types::OBJECT);
    let has_work = match &action {
        Action::Move { from, to } if from == to => Formula::FALSE,
        Action::Move { from: keys, .. } | Action::Remove(keys) => rewriter.has(keys),
        Action::Set(keys, _) => !rewriter.has(keys),
        Action::Replace { .. } => Formula::TRUE,
    };
    let applies = rewriter.prover.formulas.all([is_object, when, !unless, has_work]);

    let conflict = match &action {
        Action::Move { from, to } => {
            let is_taken = rewriter.is_taken(to);
            rewriter.removing(from, is_taken)
        }
        Action::Set(keys, _) => rewriter.is_taken(keys),
        _ => Formula::FALSE,
    };
    let fails_here = rewriter.prover.formulas.all([applies, conflict]);
    let fails = rewriter.selects(migration.within, fails_here);
    let before = rewriter
        .under(migration.within, after, &|this, asked| this.acting(&action, applies, asked));
    rewriter.prover.formulas.all([!fails, before])
}

impl<'p> Rewriter<'p> {
    /// Something of which nothing is known.
    fn unknown(&mut self) -> Formula {
        let text = format!("after a migration, {}", self.prover.formulas.count()).into();
        self.prover.formulas.of(Term::Opaque { text, breach: Formula::FALSE })
    }

    fn selects(&mut self, selector: Selector, found: Formula) -> Formula {
        self.prover.formulas.selects(selector, found).unwrap_or_else(|| self.unknown())
    }

    fn has(&mut self, keys: &[&str]) -> Formula {
        self.selects(&steps(keys), Formula::TRUE)
    }

    /// Whether the last of the keys is there, or one before it holds no object.
    fn is_taken(&mut self, keys: &[&str]) -> Formula {
        let no_object = !self.prover.formulas.is(Types::OBJECT);
        let mut causes = Vec::from_iter(
            (1..keys.len()).map(|end| self.selects(&steps(&keys[..end]), no_object)),
        );
        causes.push(self.has(keys));
        self.prover.formulas.any(causes)
    }

    fn condition(&mut self, entries: &[(Selector, JsonText)]) -> Formula {
        let parts = entries.iter().map(|(selector, value)| {
            let (is_null, value) =
                (sample(*value) == Sample::Null, self.prover.formulas.among([sample(*value)]));
            self.selects(selector, value.negated_if(is_null)).negated_if(is_null)
        });
        let parts = Vec::from_iter(parts);
        self.prover.formulas.all(parts)
    }

    /// `asked` of an object, in terms of that object before the action.
    fn acting(&mut self, action: &Action, applies: Formula, asked: Formula) -> Formula {
        let touched = match action {
            Action::Move { from, to } => vec![from[0], to[0]],
            Action::Remove(keys) | Action::Set(keys, _) => vec![keys[0]],
            Action::Replace { each: [Step::Key(key), ..], .. } => vec![*key],
            Action::Replace { .. } => Vec::new(),
        };
        self.each_fact(asked, &touched, &|this, fact| {
            let before = match action {
                Action::Remove(keys) => this.removing(keys, fact),
                Action::Set(keys, _) => this.inserting(keys, fact),
                Action::Move { from, to } => this.moving(from, to, fact),
                Action::Replace { each, from, .. } => this.under(each, fact, &|this, asked| {
                    let is_old = match from {
                        Some(from) => this.prover.formulas.among([sample(*from)]),
                        None => !this.prover.formulas.is(Types::NULL),
                    };
                    let of_new = this.of_new_value(asked);
                    this.prover.formulas.if_else(is_old, of_new, asked)
                }),
            };
            this.prover.formulas.if_else(applies, before, fact)
        })
    }

    fn moving(&mut self, from: &[&str], to: &[&str], asked: Formula) -> Formula {
        self.open_question = None;
        let inserted = self.inserting(to, asked);
        let Some(question) = self.open_question else { return self.removing(from, inserted) };
        if self.answers.len() == MAX_QUESTIONS {
            return self.unknown();
        }
        let [if_so, if_not] = [question, !question].map(|answer| {
            self.answers.push(answer);
            let before = self.moving(from, to, asked);
            self.answers.pop();
            before
        });
        let is_so = self.selects(&steps(from), question);
        self.prover.formulas.if_else(is_so, if_so, if_not)
    }

    fn of_new_value(&mut self, asked: Formula) -> Formula {
        match self.stated.clone() {
            _ if asked.plain() == Formula::TRUE => asked,
            Some(value) => self.of_sample(asked, &value),
            None if self.answers.contains(&asked) => Formula::TRUE,
            None => {
                self.open_question =
                    self.open_question.or((!self.answers.contains(&!asked)).then_some(asked));
                Formula::FALSE
            }
        }
    }

    fn of_sample(&mut self, asked: Formula, value: &Sample) -> Formula {
        let truth = self.prover.certainly(asked, value);
        truth.map_or_else(|| self.unknown(), |truth| Formula::FALSE.negated_if(truth))
    }

    /// The keys are known to be there.
    fn removing(&mut self, keys: &[&str], asked: Formula) -> Formula {
        let Some((key, outer)) = keys.split_last() else { return asked };
        self.under(&steps(outer), asked, &|this, asked| {
            this.each_fact(asked, &[key], &|this, fact| match &*this
                .prover
                .formulas
                .term(fact)
                .clone()
            {
                Term::Member(own, _) if **own == **key => Formula::FALSE,
                Term::AtLeast(Measure::Keys, count) => {
                    this.prover.formulas.of(Term::AtLeast(Measure::Keys, count + 1))
                }
                _ => fact,
            })
        })
    }

    /// The last key is known to be absent, and those before it to be absent or to hold objects.
    fn inserting(&mut self, keys: &[&str], asked: Formula) -> Formula {
        let Some((key, inner)) = keys.split_first() else { return self.of_new_value(asked) };
        self.each_fact(asked, &[key], &|this, fact| {
            let (if_there, if_absent) = match &*this.prover.formulas.term(fact).clone() {
                Term::Member(own, value) if **own == **key => match this.inserting(inner, *value) {
                    of_value if inner.is_empty() => return of_value,
                    of_object => {
                        let of_new_object = this.of_sample(of_object, &Sample::Object([].into()));
                        (this.prover.formulas.member(key, of_object), of_new_object)
                    }
                },
                Term::AtLeast(Measure::Keys, count) => {
                    (fact, this.prover.formulas.of(Term::AtLeast(Measure::Keys, count - 1)))
                }
                _ => return fact,
            };
            let is_there = this.prover.formulas.has(key);
            this.prover.formulas.if_else(is_there, if_there, if_absent)
        })
    }

    /// `asked`, with `rewrite` applied to what it asks of each value that `selector` leads to.
    fn under(&mut self, selector: Selector, asked: Formula, rewrite: Rewrite<'_, 'p>) -> Formula {
        let Some((step, later)) = selector.split_first() else { return rewrite(self, asked) };
        match *step {
            Step::Key(key) => self.each_fact(asked, &[key], &|this, fact| match &*this
                .prover
                .formulas
                .term(fact)
                .clone()
            {
                Term::Member(own, value) if **own == *key => {
                    let value = this.under(later, *value, rewrite);
                    this.prover.formulas.member(key, value)
                }
                _ => fact,
            }),
            Step::Each => self.each_fact(asked, &[], &|this, fact| {
                let term = this.prover.formulas.term(fact).clone();
                let mut inner = |child: &Formula| this.under(later, *child, rewrite);
                let term = match &*term {
                    Term::Member(key, value) => Term::Member(key.clone(), inner(value)),
                    Term::SomeMember(keys, value) => Term::SomeMember(*keys, inner(value)),
                    Term::Item(position, item) => Term::Item(*position, inner(item)),
                    Term::SomeItems { from, count, each } => {
                        Term::SomeItems { from: *from, count: *count, each: inner(each) }
                    }
                    // Items that differed may come out equal.
                    Term::Repeats => return !this.unknown(),
                    _ => return fact,
                };
                this.prover.formulas.of(term)
            }),
            Step::Where { .. } => {
                let (is_chosen, before) =
                    (self.selects(&[*step], Formula::TRUE), self.under(later, asked, rewrite));
                self.prover.formulas.if_else(is_chosen, before, asked)
            }
            Step::Root | Step::EachKey | Step::Folder(_) => self.unknown(),
        }
    }

    /// `formula` with `rewrite` applied to each fact. What it says of all members is first said apart
    /// for each of `keys`.
    fn each_fact(&mut self, formula: Formula, keys: &[&str], rewrite: Rewrite<'_, 'p>) -> Formula {
        self.rewritten(formula, keys, rewrite, &mut HashMap::default())
    }

    fn rewritten(
        &mut self,
        formula: Formula,
        keys: &[&str],
        rewrite: Rewrite<'_, 'p>,
        done: &mut HashMap<Formula, Formula>,
    ) -> Formula {
        let plain = formula.plain();
        if let Some(known) = done.get(&plain) {
            return known.negated_if(formula.is_negated());
        }
        if !self.prover.spend(8) {
            return self.unknown();
        }
        let unfolded = self.prover.unfolded(plain);
        let mut each = |this: &mut Self, part: Formula| {
            crate::stack::grown(|| this.rewritten(part, keys, rewrite, done))
        };
        let result = match (unfolded, &*self.prover.formulas.term(plain).clone()) {
            (Some(unfolded), _) => {
                Some(each(self, unfolded)).filter(|new| *new != unfolded).unwrap_or(plain)
            }
            (_, Term::All(parts)) => {
                let parts = Vec::from_iter(parts.iter().map(|part| each(self, *part)));
                self.prover.formulas.all(parts)
            }
            (_, Term::SomeMember(names, value)) if !keys.is_empty() => {
                let mut options = Vec::new();
                for key in keys {
                    let (is_among, member) = (
                        self.of_sample(*names, &Sample::text(key)),
                        self.prover.formulas.member(key, *value),
                    );
                    let member = each(self, member);
                    options.push(self.prover.formulas.all([is_among, member]));
                }
                let is_other = !self.prover.formulas.among_texts(keys.iter().copied());
                let other_names = self.prover.formulas.all([*names, is_other]);
                options.push(self.prover.formulas.of(Term::SomeMember(other_names, *value)));
                self.prover.formulas.any(options)
            }
            _ => rewrite(self, plain),
        };
        done.insert(plain, result);
        result.negated_if(formula.is_negated())
    }
}
