//! Formulas about one value. Each is stored once, so equal ones have the same number.

use std::collections::BTreeSet;
use std::ops::Not;
use std::rc::Rc;

use foldhash::HashMap;
use plugspec_runtime::support::{Number, Step, StringFormat, Types};

use super::sample::{Sample, Sort, numeral};
use crate::model::Bound;

/// A term or its negation: the term's number, and a last bit for the sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula(u32);

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its term, without the sign.
    pub fn plain(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn negated_if(self, is_negated: bool) -> Self {
        Self(self.0 ^ u32::from(is_negated))
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// What is counted of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Measure {
    Characters,
    Utf16Units,
    Items,
    Keys,
}

impl Measure {
    pub fn types(self) -> Types {
        match self {
            Self::Characters | Self::Utf16Units => Types::STRING,
            Self::Items => Types::ARRAY,
            Self::Keys => Types::OBJECT,
        }
    }
}

/// A term about one type of value is false of every other type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    All(Box<[Formula]>),
    /// At least two of them.
    Several(Box<[Formula]>),
    /// The definition with this number, by which a formula can hold itself.
    Defined(usize),
    /// `unevaluatedProperties`, or with `from` `unevaluatedItems`: each child satisfies `rest`, unless
    /// one of `covers` looks at it.
    Unevaluated {
        from: Option<usize>,
        settled: Formula,
        covers: Box<[Cover]>,
        rest: Formula,
    },
    /// Something that only an engine can decide, such as a claim. Equal texts have equal verdicts.
    /// `breach` is a guess at what makes it false.
    Opaque {
        text: Rc<str>,
        breach: Formula,
    },
    /// May be true of any value, but is never known to be.
    Unknowable,

    /// Integers count as numbers here.
    Is(Types),
    /// None of them is an array or an object.
    Among(BTreeSet<Sample>),
    Within(Bound, Rc<str>),
    AtLeast(Measure, usize),
    Matches(Rc<str>),
    HasFormat(StringFormat),
    /// There is a member under the key, and its value satisfies the formula.
    Member(Rc<str>, Formula),
    /// There is a member whose key satisfies the first, and whose value the second.
    SomeMember(Formula, Formula),
    /// There is an item at the position, and it satisfies the formula.
    Item(usize, Formula),
    /// At least `count` of the items from a position on satisfy the formula.
    SomeItems {
        from: usize,
        count: usize,
        each: Formula,
    },
    /// Two items are equal.
    Repeats,
}

/// The children that some keyword looks at, if the value satisfies `condition`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cover {
    pub condition: Formula,
    /// So many items at the start.
    pub leading: usize,
    /// The members whose key satisfies it, or the items that do.
    pub chosen: Formula,
}

impl Term {
    /// The types that it can be true of, if it is a single fact.
    pub fn types(&self) -> Option<Types> {
        Some(match self {
            Self::Is(types) => *types,
            Self::Among(samples) => {
                let sorts = [samples.first()?, samples.last()?].map(Sample::sort);
                match sorts[0] == sorts[1] {
                    true => sorts[0].types(),
                    false => samples.iter().map(|sample| sample.sort().types()).collect(),
                }
            }
            Self::Within(..) => Types::NUMBER,
            Self::AtLeast(measure, _) => measure.types(),
            Self::Matches(_) | Self::HasFormat(_) => Types::STRING,
            Self::Member(..) | Self::SomeMember(..) => Types::OBJECT,
            Self::Item(..) | Self::SomeItems { .. } | Self::Repeats => Types::ARRAY,
            _ => return None,
        })
    }
}

pub(crate) struct Formulas {
    terms: Vec<Rc<Term>>,
    numbers: HashMap<Rc<Term>, Formula>,
    /// What each [`Term::Defined`] stands for.
    pub definitions: Vec<Formula>,
}

impl Formulas {
    pub fn new() -> Self {
        let mut formulas =
            Self { terms: Vec::new(), numbers: HashMap::default(), definitions: Vec::new() };
        formulas.store(Term::All(Box::new([])));
        formulas
    }

    pub fn term(&self, formula: Formula) -> &Rc<Term> {
        &self.terms[formula.0 as usize / 2]
    }

    /// How many terms there are so far.
    pub fn count(&self) -> usize {
        self.terms.len()
    }

    fn store(&mut self, term: Term) -> Formula {
        if let Some(known) = self.numbers.get(&term) {
            return *known;
        }
        let (formula, term) = (Formula(self.terms.len() as u32 * 2), Rc::new(term));
        self.terms.push(term.clone());
        self.numbers.insert(term, formula);
        formula
    }

    /// The formula of a term, or a constant where it plainly is one.
    pub fn of(&mut self, term: Term) -> Formula {
        match term {
            Term::All(parts) => self.all(parts),
            Term::Several(parts) if parts.len() < 2 => Formula::FALSE,
            Term::Unevaluated { rest: Formula::TRUE, .. } | Term::Is(Types::ALL) => Formula::TRUE,
            Term::Several(mut parts) => {
                parts.sort_unstable();
                self.store(Term::Several(parts))
            }
            Term::Unevaluated { from, settled, mut covers, rest } => {
                covers.sort_unstable();
                self.store(Term::Unevaluated { from, settled, covers, rest })
            }
            Term::Among(samples) if samples.is_empty() => Formula::FALSE,
            Term::AtLeast(measure, 0) => self.is(measure.types()),
            Term::SomeItems { count: 0, .. } => self.is(Types::ARRAY),
            Term::Is(Types::NONE)
            | Term::Member(_, Formula::FALSE)
            | Term::SomeMember(Formula::FALSE, _)
            | Term::SomeMember(_, Formula::FALSE)
            | Term::Item(_, Formula::FALSE)
            | Term::SomeItems { each: Formula::FALSE, .. } => Formula::FALSE,
            term => self.store(term),
        }
    }

    pub fn all(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for part in parts {
            match &**self.term(part) {
                _ if part == Formula::FALSE => return part,
                Term::All(inner) if !part.is_negated() => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            [only] => only,
            _ => self.store(Term::All(flat.into())),
        }
    }

    pub fn any(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        !self.all(parts.into_iter().map(Formula::not))
    }

    pub fn implies(&mut self, condition: Formula, consequence: Formula) -> Formula {
        self.any([!condition, consequence])
    }

    pub fn if_else(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        if then == otherwise {
            return then;
        }
        let both = [self.implies(condition, then), self.implies(!condition, otherwise)];
        self.all(both)
    }

    pub fn is(&mut self, types: Types) -> Formula {
        if types & Types::NUMBER != Types::INTEGER {
            return self.of(Term::Is(types));
        }
        let others = self.is(types.without(Types::INTEGER));
        let integer = self.within(Bound::MultipleOf, Number::Int(1));
        self.any([others, integer])
    }

    /// A term that must hold of the values that it is about. Other values pass.
    pub fn where_it_applies(&mut self, term: Term) -> Formula {
        let [applies, holds] = [self.is(term.types().unwrap_or(Types::ALL)), self.of(term)];
        self.implies(applies, holds)
    }

    pub fn within(&mut self, bound: Bound, limit: Number) -> Formula {
        self.of(Term::Within(bound, numeral(limit)))
    }

    pub fn matching(&mut self, pattern: &str) -> Formula {
        self.of(Term::Matches(pattern.into()))
    }

    pub fn has_characters(&mut self, fewest: usize) -> Formula {
        self.of(Term::AtLeast(Measure::Characters, fewest))
    }

    pub fn member(&mut self, key: &str, value: Formula) -> Formula {
        self.of(Term::Member(key.into(), value))
    }

    pub fn has(&mut self, key: &str) -> Formula {
        self.member(key, Formula::TRUE)
    }

    /// The value of each member whose key satisfies `keys` satisfies `value`.
    pub fn each_member(&mut self, keys: Formula, value: Formula) -> Formula {
        !self.of(Term::SomeMember(keys, !value))
    }

    pub fn each_item(&mut self, from: usize, item: Formula) -> Formula {
        !self.of(Term::SomeItems { from, count: 1, each: !item })
    }

    pub fn among_texts<'t>(&mut self, texts: impl IntoIterator<Item = &'t str>) -> Formula {
        self.of(Term::Among(texts.into_iter().map(Sample::text).collect()))
    }

    pub fn among(&mut self, samples: impl IntoIterator<Item = Sample>) -> Formula {
        let (mut scalars, mut options) = (BTreeSet::new(), Vec::new());
        for sample in samples {
            match sample.sort() {
                Sort::Array | Sort::Object | Sort::EmptyTable => {
                    options.push(self.equals_container(&sample))
                }
                _ => drop(scalars.insert(sample)),
            }
        }
        options.push(self.of(Term::Among(scalars)));
        self.any(options)
    }

    fn equals_container(&mut self, sample: &Sample) -> Formula {
        let (items, members) = (sample.items(), sample.members());
        let mut parts = vec![
            self.is(sample.sort().types()),
            !self.of(Term::AtLeast(Measure::Items, items.len() + 1)),
            !self.of(Term::AtLeast(Measure::Keys, members.len() + 1)),
        ];
        for (position, item) in items.iter().enumerate() {
            let item = self.among([item.clone()]);
            parts.push(self.of(Term::Item(position, item)));
        }
        for (key, value) in members {
            let value = self.among([value.clone()]);
            parts.push(self.member(key, value));
        }
        self.all(parts)
    }

    /// Some value that `selector` leads to satisfies `found`. A step to the root, or to a key itself,
    /// has no formula.
    pub fn selects(&mut self, selector: &[Step], found: Formula) -> Option<Formula> {
        let Some((step, later)) = selector.split_first() else { return Some(found) };
        let inner = self.selects(later, found)?;
        Some(match *step {
            Step::Key(key) => self.member(key, inner),
            Step::Each => {
                let item = self.of(Term::SomeItems { from: 0, count: 1, each: inner });
                let member = self.of(Term::SomeMember(Formula::TRUE, inner));
                self.any([item, member])
            }
            Step::Where { key, text, equal } => {
                let text = self.among_texts([text]);
                let is_equal = if key.is_empty() { text } else { self.member(key, text) };
                self.all([is_equal.negated_if(!equal), inner])
            }
            Step::Root | Step::EachKey | Step::Folder(_) => return None,
        })
    }

    /// A term with `change` applied to each formula in it.
    pub fn rebuilt(
        &mut self,
        term: &Term,
        change: &mut dyn FnMut(&mut Self, Formula) -> Formula,
    ) -> Formula {
        let mut new = |formula: &Formula| change(self, *formula);
        let term = match term {
            Term::All(parts) => Term::All(parts.iter().map(new).collect()),
            Term::Several(parts) => Term::Several(parts.iter().map(new).collect()),
            Term::Unevaluated { from, settled, covers, rest } => {
                let [settled, rest] = [settled, rest].map(&mut new);
                let covers = covers.iter().map(|cover| Cover {
                    condition: new(&cover.condition),
                    chosen: new(&cover.chosen),
                    ..*cover
                });
                Term::Unevaluated { from: *from, settled, covers: covers.collect(), rest }
            }
            Term::Member(key, value) => Term::Member(key.clone(), new(value)),
            Term::SomeMember(keys, value) => Term::SomeMember(new(keys), new(value)),
            Term::Item(position, item) => Term::Item(*position, new(item)),
            Term::SomeItems { from, count, each } => {
                Term::SomeItems { from: *from, count: *count, each: new(each) }
            }
            other => other.clone(),
        };
        self.of(term)
    }
}
