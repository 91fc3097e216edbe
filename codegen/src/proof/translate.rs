//! Subschemas as formulas.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use plugspec_runtime::support::Types;

use super::demand::Demand;
use super::extensions::{of_extension, opaque};
use super::formula::{Cover, Formula, Formulas, Measure, Term};
use super::recursion;
use super::sample::{Sample, numeral};
use crate::model::{Id, Model, ROOT, Schema, SchemaKey};

/// How much of a subschema counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Extent {
    /// The standard keywords, which are all that a condition sees.
    Standard,
    /// All that can be an error.
    Whole,
    /// The same, less what has been waived.
    Lenient,
}

/// A subschema, as it applies to some value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Subject {
    pub id: Id,
    /// Whether the value is a whole manifest whose `$schema` goes unchecked.
    spares_key: bool,
    extent: Extent,
}

impl Subject {
    /// A subschema's standard keywords, applied to a value inside a manifest.
    pub fn standard(id: Id) -> Self {
        Self { id, spares_key: false, extent: Extent::Standard }
    }

    /// Another subschema of the same value.
    pub fn beside(self, id: Id) -> Self {
        Self { id, ..self }
    }

    /// A subschema of a member or an item.
    pub fn below(self, id: Id) -> Self {
        Self { id, spares_key: false, ..self }
    }

    /// A subschema that is only tried on the same value.
    pub fn tried(self, id: Id) -> Self {
        Self { id, extent: Extent::Standard, ..self }
    }

    /// The same, with nothing waived.
    pub fn strict(self) -> Self {
        Self { extent: self.extent.min(Extent::Whole), ..self }
    }
}

pub(crate) struct Translation<'m> {
    pub model: &'m Model<'m>,
    /// By id, whether a subschema reaches a loop, an extension, or something waived.
    reaches_loop: Vec<bool>,
    reaches_extension: Vec<bool>,
    reaches_waiver: Vec<bool>,
    waived: HashSet<(Id, Demand<'m>)>,
    done: HashMap<Subject, Formula>,
    /// The definition that stands for each recursive subschema, and those that are yet to be made.
    definitions: HashMap<Subject, usize>,
    undefined: VecDeque<(usize, Subject)>,
}

impl<'m> Translation<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        let is_plain = model.facts.reader.plain_integers;
        let extends = |schema: &Schema| {
            schema.x.speaks() || !schema.refusals.is_empty() || (is_plain && schema.is_integer())
        };
        let (waived, done, definitions, undefined) = Default::default();
        Self {
            model,
            reaches_loop: model.reaching_loops(),
            reaches_extension: model.reaching(extends),
            reaches_waiver: vec![false; model.schemas.len()],
            waived,
            done,
            definitions,
            undefined,
        }
    }

    /// Has the translations of two revisions use the same formulas for what they have in common.
    pub fn share(formulas: &mut Formulas, mut both: [&mut Self; 2]) {
        for translation in &mut both {
            translation.formula(formulas, translation.root());
        }
        let merged = recursion::merge(formulas);
        for translation in both {
            translation.done.clear();
            translation.definitions.values_mut().for_each(|number| *number = merged[*number]);
        }
    }

    /// What a manifest must satisfy, less what has been waived.
    pub fn root(&self) -> Subject {
        let spares_key = SchemaKey::of(self.model) == SchemaKey::Spared;
        Subject { id: ROOT, spares_key, extent: Extent::Lenient }
    }

    /// Leaves these out from now on, and no others. A waiver only ever lets more values pass: a
    /// condition still sees the whole subschema.
    pub fn waive(&mut self, waived: impl IntoIterator<Item = (Id, Demand<'m>)>) {
        self.waived = waived.into_iter().collect();
        self.reaches_waiver = self.model.reaching_ids(self.waived.iter().map(|(id, _)| *id));
        self.done.retain(|subject, _| subject.extent != Extent::Lenient);
        self.definitions.retain(|subject, _| subject.extent != Extent::Lenient);
    }

    pub fn formula(&mut self, formulas: &mut Formulas, subject: Subject) -> Formula {
        let formula = self.of_subject(formulas, subject);
        self.define_all(formulas);
        formula
    }

    /// The formula of one demand of a subschema.
    pub fn demand(
        &mut self,
        formulas: &mut Formulas,
        subject: Subject,
        demand: Demand<'m>,
    ) -> Formula {
        let formula = self.of_demand(formulas, subject, demand);
        self.define_all(formulas);
        formula
    }

    fn define_all(&mut self, formulas: &mut Formulas) {
        while let Some((number, subject)) = self.undefined.pop_front() {
            formulas.definitions[number] = self.of_subject(formulas, subject);
        }
    }

    /// The least extent that gives the same formula.
    fn simplest(&self, mut subject: Subject) -> Subject {
        if subject.extent == Extent::Lenient && !self.reaches_waiver[subject.id] {
            subject.extent = Extent::Whole;
        }
        if subject.extent == Extent::Whole && !self.reaches_extension[subject.id] {
            subject.extent = Extent::Standard;
        }
        subject
    }

    fn of_subject(&mut self, formulas: &mut Formulas, subject: Subject) -> Formula {
        let subject = self.simplest(subject);
        if let Some(known) = self.done.get(&subject) {
            return *known;
        }
        let demands = Demand::all_of(&self.model[subject.id]).into_iter();
        let parts = crate::stack::grown(|| {
            Vec::from_iter(demands.map(|demand| self.of_demand(formulas, subject, demand)))
        });
        let formula = formulas.all(parts);
        self.done.insert(subject, formula);
        formula
    }

    /// Every loop leads through a member or an item, and is cut here.
    fn of_child(&mut self, formulas: &mut Formulas, subject: Subject) -> Formula {
        if !self.reaches_loop[subject.id] {
            return self.of_subject(formulas, subject);
        }
        let subject = self.simplest(subject);
        let number = *self.definitions.entry(subject).or_insert_with(|| {
            self.undefined.push_back((formulas.definitions.len(), subject));
            formulas.definitions.push(Formula::TRUE);
            formulas.definitions.len() - 1
        });
        formulas.of(Term::Defined(number))
    }

    fn of_demand(
        &mut self,
        formulas: &mut Formulas,
        subject: Subject,
        demand: Demand<'m>,
    ) -> Formula {
        let is_left_out = match subject.extent {
            Extent::Standard => demand.is_extension(),
            Extent::Whole => false,
            Extent::Lenient => self.waived.contains(&(subject.id, demand)),
        };
        if is_left_out {
            return Formula::TRUE;
        }
        let schema = &self.model[subject.id];
        let mut below = |this: &mut Self, id| this.of_child(formulas, subject.below(id));
        match demand {
            Demand::Property(key, id) => {
                let value = below(self, id);
                !formulas.member(key, !value)
            }
            Demand::PrefixItem(position, id) => {
                let item = below(self, id);
                !formulas.of(Term::Item(position, !item))
            }
            Demand::Items(id) => {
                let item = below(self, id);
                formulas.each_item(schema.prefix_items.len(), item)
            }
            Demand::PatternProperty(_, id) | Demand::AdditionalProperties(id) => {
                let (value, keys) = (below(self, id), self.keys_under(formulas, subject, demand));
                formulas.each_member(keys, value)
            }
            Demand::PropertyNames(id) => {
                let (name, keys) = (below(self, id), self.keys_under(formulas, subject, demand));
                let misnamed = formulas.all([keys, !name]);
                formulas.each_member(misnamed, Formula::FALSE)
            }
            Demand::UnevaluatedProperties(id) => {
                let (rest, settled) =
                    (below(self, id), !self.keys_under(formulas, subject, demand));
                let covers = self.covers(formulas, subject, false);
                formulas.of(Term::Unevaluated { from: None, settled, covers, rest })
            }
            Demand::UnevaluatedItems(id) => {
                let (rest, covers) = (below(self, id), self.covers(formulas, subject, true));
                formulas.of(Term::Unevaluated {
                    from: Some(0),
                    settled: Formula::FALSE,
                    covers,
                    rest,
                })
            }
            Demand::MinContains(id, count) => {
                let each = self.of_child(formulas, Subject::standard(id));
                formulas.where_it_applies(Term::SomeItems { from: 0, count, each })
            }
            Demand::MaxContains(id, most) => {
                let each = self.of_child(formulas, Subject::standard(id));
                !formulas.of(Term::SomeItems { from: 0, count: most + 1, each })
            }
            // What holds for one release of a host leaves the format as it is.
            Demand::Refusal(id)
                if self.model[id].x.rule.is_some_and(|rule| rule.releases.is_some()) =>
            {
                Formula::TRUE
            }
            Demand::Reference(id) | Demand::Part(id) | Demand::Refusal(id) => {
                self.of_subject(formulas, subject.beside(id))
            }
            Demand::SomeBranch(union) => self.some_branch(formulas, subject, union),
            // As for the engines, this holds even of an empty table.
            Demand::OneBranch(union) if self.model.differ_by_type(&schema.unions[union]) => {
                Formula::TRUE
            }
            Demand::OneBranch(union) => {
                let branches = schema.unions[union].branches.iter();
                let fits =
                    branches.map(|id| self.of_subject(formulas, subject.tried(*id))).collect();
                !formulas.of(Term::Several(fits))
            }
            Demand::Not(id) => !self.of_subject(formulas, subject.tried(id)),
            Demand::Outcome(test, holds, id) => {
                let condition = self.of_subject(formulas, subject.tried(test)).negated_if(!holds);
                let outcome = self.of_subject(formulas, subject.beside(id));
                formulas.implies(condition, outcome)
            }
            Demand::Dependent(key, id) => {
                let [has, outcome] =
                    [formulas.has(key), self.of_subject(formulas, subject.beside(id))];
                formulas.implies(has, outcome)
            }
            Demand::AtMost(Measure::Keys, most) if subject.spares_key => {
                let [with, without] =
                    [2, 1].map(|more| !formulas.of(Term::AtLeast(Measure::Keys, most + more)));
                let has_key = formulas.has(SchemaKey::NAME);
                formulas.if_else(has_key, with, without)
            }
            Demand::PlainInteger if !self.model.facts.reader.plain_integers => Formula::TRUE,
            _ => of_value_itself(formulas, schema, demand),
        }
    }

    /// The keys that a demand on many members ranges over.
    pub fn keys_under(
        &mut self,
        formulas: &mut Formulas,
        subject: Subject,
        demand: Demand,
    ) -> Formula {
        let waived = self.waived.iter().filter_map(|(id, demand)| match demand {
            Demand::OfKey(key) if *id == subject.id && subject.extent == Extent::Lenient => {
                Some(*key)
            }
            _ => None,
        });
        let seen =
            !formulas.among_texts(waived.chain(subject.spares_key.then_some(SchemaKey::NAME)));
        let own = match demand {
            Demand::PatternProperty(pattern, _) => formulas.matching(pattern),
            Demand::AdditionalProperties(_) => !listed_keys(formulas, &self.model[subject.id]),
            _ => Formula::TRUE,
        };
        formulas.all([seen, own])
    }

    fn some_branch(&mut self, formulas: &mut Formulas, subject: Subject, union: usize) -> Formula {
        let union = &self.model[subject.id].unions[union];
        let (mut options, mut earlier, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for id in union.branches.iter().copied() {
            let [passes, fits] =
                [subject.beside(id), subject.tried(id)].map(|one| self.of_subject(formulas, one));
            // The first branch that fits is the one whose extensions are checked.
            if !union.exclusive && subject.extent != Extent::Standard && self.reaches_extension[id]
            {
                parts.push(formulas.any(earlier.iter().copied().chain([!fits, passes])));
            }
            options.push(passes);
            earlier.push(fits);
        }
        parts.push(formulas.any(options));
        formulas.all(parts)
    }

    /// What the keywords beside a subschema's `unevaluated…` look at.
    fn covers(
        &mut self,
        formulas: &mut Formulas,
        subject: Subject,
        of_items: bool,
    ) -> Box<[Cover]> {
        let mut covers = Vec::new();
        let mut pending = vec![(subject.id, Formula::TRUE)];
        let mut seen = HashSet::default();
        while let Some((id, condition)) = pending.pop() {
            if condition == Formula::FALSE || !seen.insert((id, condition)) {
                continue;
            }
            let schema = &self.model[id];
            let (others, unevaluated) = match of_items {
                true => (schema.items, schema.unevaluated_items),
                false => (schema.additional_properties, schema.unevaluated_properties),
            };
            let contained = schema.contains.filter(|_| schema.contains_evaluates);
            let chosen = match contained {
                _ if others.is_some() || (unevaluated.is_some() && id != subject.id) => {
                    Formula::TRUE
                }
                _ if !of_items => listed_keys(formulas, schema),
                Some((wanted, _)) => self.of_child(formulas, Subject::standard(wanted)),
                None => Formula::FALSE,
            };
            let leading = if of_items { schema.prefix_items.len() } else { 0 };
            if chosen != Formula::FALSE || leading > 0 {
                covers.push(Cover { condition, leading, chosen });
            }
            for (part, own) in self.evaluated_parts(formulas, subject.tried(id)) {
                pending.push((part, formulas.all([condition, own])));
            }
        }
        covers.into()
    }

    /// The subschemas whose work counts for `unevaluated…`, each with when it does.
    fn evaluated_parts(&mut self, formulas: &mut Formulas, subject: Subject) -> Vec<(Id, Formula)> {
        let schema = &self.model[subject.id];
        let mut parts = Vec::from_iter(schema.parts().map(|id| (id, Formula::TRUE)));
        for branch in schema.unions.iter().flat_map(|union| &union.branches) {
            parts.push((*branch, self.of_subject(formulas, subject.tried(*branch))));
        }
        parts.extend(schema.dependent_schemas.iter().map(|(key, id)| (*id, formulas.has(key))));
        if let Some(conditional) = schema.conditional {
            let holds = self.of_subject(formulas, subject.tried(conditional.test));
            parts.extend(
                [conditional.test].into_iter().chain(conditional.then).map(|id| (id, holds)),
            );
            parts.extend(conditional.otherwise.map(|id| (id, !holds)));
        }
        parts
    }
}

/// The keys that `properties` and `patternProperties` take.
fn listed_keys(formulas: &mut Formulas, schema: &Schema) -> Formula {
    let patterns = schema.pattern_properties.iter();
    let mut options = Vec::from_iter(patterns.map(|(source, _)| formulas.matching(source)));
    options.push(formulas.among_texts(schema.properties.iter().map(|(key, _)| *key)));
    formulas.any(options)
}

/// The formula of a demand that has no subschema.
fn of_value_itself(formulas: &mut Formulas, schema: &Schema, demand: Demand) -> Formula {
    match demand {
        Demand::Never => Formula::FALSE,
        Demand::Type => formulas.is(schema.types.unwrap_or(Types::ALL)),
        Demand::Enum => {
            formulas.among(schema.constants.iter().flatten().map(|one| Sample::of(one.value)))
        }
        Demand::Bound(bound, position) => {
            formulas.where_it_applies(Term::Within(bound, numeral(schema.bounds[position].1)))
        }
        Demand::AtLeast(measure, least) => formulas.where_it_applies(Term::AtLeast(measure, least)),
        Demand::AtMost(measure, most) => !formulas.of(Term::AtLeast(measure, most + 1)),
        Demand::Pattern(source) => formulas.where_it_applies(Term::Matches(source.into())),
        Demand::Format => schema
            .format
            .map_or(Formula::TRUE, |format| formulas.where_it_applies(Term::HasFormat(format))),
        Demand::UniqueItems => !formulas.of(Term::Repeats),
        Demand::Required(key, None) => {
            formulas.where_it_applies(Term::Member(key.into(), Formula::TRUE))
        }
        Demand::Required(key, Some(beside)) => {
            let [beside, key] = [beside, key].map(|key| formulas.has(key));
            formulas.implies(beside, key)
        }
        Demand::Extension(keyword) => of_extension(formulas, schema, keyword),
        Demand::PlainInteger => opaque(formulas, Types::NUMBER, "plainIntegers", Formula::FALSE),
        _ => Formula::TRUE,
    }
}
