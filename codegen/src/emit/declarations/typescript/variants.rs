//! Parts the objects of some subschemas by their unions and conditions, into variants that are plain records.

use super::writer::Writer;
use crate::model::{Conditional, Id, Model, Types};
use crate::proof::{Formula, Outcome, Sample, Sort};

/// How many values a key may have for its conditions to be told apart by it.
const MAX_TAG_VALUES: usize = 200;
/// From so many members on, tsc finds the one for a literal by its tag.
const LARGE_UNION: usize = 10;
/// A key or a tag that may be longer is taken to have endless values.
const LONGEST_TAG: usize = 100;

#[derive(Clone, Default)]
pub(super) struct Variant<'m> {
    pub ids: Vec<Id>,
    /// The keys by which conditions were decided, each with its values. `None` is its absence.
    pub tags: Vec<(&'m str, Vec<Option<Sample>>)>,
    /// The subschemas whose conditions are decided.
    pub decided: Vec<Id>,
    /// The outcomes that it does not have, whose keys a program may still ask about.
    pub rivals: Vec<Id>,
    /// The tag that it must not declare, if it is the variant for all other tags.
    pub unstated_tag: Option<&'m str>,
}

impl<'m> Variant<'m> {
    fn with(&self, ids: impl IntoIterator<Item = Id>) -> Self {
        Self { ids: self.ids.iter().copied().chain(ids).collect(), ..self.clone() }
    }
}

/// Whether an outcome asks something of an object that a type can say.
fn shapes_members(model: &Model, outcome: Id) -> bool {
    let has_type = |id: Id| {
        let has_children = |id: &Id| model[*id].children().next().is_some();
        model.types(id) != Types::ALL || model.family(id).iter().any(has_children)
    };
    model
        .family(outcome)
        .iter()
        .any(|id| !model[*id].required.is_empty() || model[*id].children().any(has_type))
}

impl<'m> Writer<'m> {
    /// The branches of the first union that is yet to be decided, says something of members or items, and
    /// has no more than `room` branches.
    pub fn open_union(&self, parts: &[Id], sort: Sort, room: usize) -> Option<Vec<Id>> {
        let model = self.model;
        let has_children =
            |id: &Id| model.family(*id).iter().any(|id| model[*id].children().next().is_some());
        let mut unions = parts
            .iter()
            .flat_map(|id| &model[*id].unions)
            .map(|union| self.model.fitting(&union.branches, sort.types()));
        unions.find(|branches| {
            (2..=room).contains(&branches.len())
                && !branches.iter().any(|id| parts.contains(id))
                && branches.iter().any(has_children)
        })
    }

    /// The variants that the next union or condition makes, if there is one and they have room.
    pub fn split(
        &mut self,
        variant: &Variant<'m>,
        parts: &[Id],
        room: usize,
    ) -> Option<Vec<Variant<'m>>> {
        if let Some(branches) = self.open_union(parts, Sort::Object, room) {
            let mut variants =
                Vec::from_iter(branches.iter().map(|branch| variant.with([*branch])));
            if let Some((position, tag)) = self.catch_all(&branches) {
                variants[position].unstated_tag = Some(tag);
            }
            return Some(variants);
        }
        let model = self.model;
        let open = parts.iter().filter(|id| !variant.decided.contains(id));
        let mut open = Vec::from_iter(open.filter_map(|id| Some((*id, model[*id].conditional?))));
        open.retain(|(_, one)| {
            one.then.into_iter().chain(one.otherwise).any(|id| shapes_members(model, id))
        });
        let mut keys = Vec::from_iter(open.iter().filter_map(|(_, one)| self.tag_of(*one)));
        keys.dedup();
        for key in keys.into_iter().filter(|key| variant.tags.iter().all(|(known, _)| known != key))
        {
            let by_tag = self.by_tag(variant, parts, key, &open);
            if by_tag.as_ref().is_some_and(|variants| variants.len() <= room) {
                return by_tag;
            }
        }
        let (owner, outcomes) =
            open.iter().find_map(|(id, one)| Some((*id, [one.then?, one.otherwise?])))?;
        let of_outcome = |own: usize| {
            let mut variant = variant.with([outcomes[own]]);
            variant.decided.push(owner);
            variant.rivals.push(outcomes[1 - own]);
            variant
        };
        (room >= 2).then(|| vec![of_outcome(0), of_outcome(1)])
    }

    /// The branch for every tag but those of the other branches, and the tag's key.
    ///
    /// No type means "any other string", so `string` would make this branch take the mistakes of all the
    /// others. If it leaves the tag out, tsc holds a literal to the branch that has its tag, though only
    /// in a large union.
    fn catch_all(&mut self, branches: &[Id]) -> Option<(usize, &'m str)> {
        let model = self.model;
        let tags = |branch: Id, key: &str| {
            let listed =
                model.conjuncts(branch).into_iter().find_map(|id| model[id].property(key))?;
            model.conjuncts(listed).into_iter().find_map(|id| model[id].constants.as_ref())
        };
        let keys =
            model.required_keys(*branches.first().filter(|_| branches.len() >= LARGE_UNION)?);
        keys.into_iter().find_map(|key| {
            let untagged =
                Vec::from_iter((0..branches.len()).filter(|at| tags(branches[*at], key).is_none()));
            let [position] = untagged[..] else { return None };
            let taken = branches.iter().filter_map(|branch| tags(*branch, key)).flatten();
            let taken = Vec::from_iter(taken.map(|constant| Some(Sample::of(constant.value))));
            let overlap = [self.formula(&[branches[position]]), self.has_tag(key, &taken)];
            self.is_empty(&overlap).then_some((position, key))
        })
    }

    /// The only key that a condition asks about.
    fn tag_of(&self, conditional: Conditional) -> Option<&'m str> {
        let family = self.model.onlookers(conditional.test).into_iter().map(|id| &self.model[id]);
        let mut keys =
            family.flat_map(|one| one.properties.iter().map(|(key, _)| key).chain(&one.required));
        let first = *keys.next()?;
        keys.all(|key| *key == first).then_some(first)
    }

    /// Every value that `parts` allow under a key, if those are a few scalars.
    fn tag_values(&mut self, parts: &[Id], key: &str) -> Option<Vec<Option<Sample>>> {
        let listed = Vec::from_iter(parts.iter().filter_map(|id| self.model[*id].property(key)));
        let formula = self.formula(&listed);
        let values = self.all_values(formula, MAX_TAG_VALUES)?;
        let may_be_absent = !parts.iter().any(|id| self.model[*id].required.contains(&key));
        Some(values.into_iter().map(Some).chain(may_be_absent.then_some(None)).collect())
    }

    /// All values of which a formula is true, if they are scalars and no more than `most`.
    pub fn all_values(&mut self, formula: Formula, most: usize) -> Option<Vec<Sample>> {
        let is_long = self.prover.formulas.has_characters(LONGEST_TAG + 1);
        if !self.is_empty(&[formula, is_long]) {
            return None;
        }
        let mut values = Vec::new();
        while values.len() <= most {
            let is_new = !self.prover.formulas.among(values.iter().cloned());
            match self.find(&[formula, is_new]) {
                Outcome::Empty => return Some(values),
                Outcome::Found(value) if !matches!(value.sort(), Sort::Array | Sort::Object) => {
                    values.push(value)
                }
                _ => return None,
            }
        }
        None
    }

    fn by_tag(
        &mut self,
        variant: &Variant<'m>,
        parts: &[Id],
        key: &'m str,
        open: &[(Id, Conditional)],
    ) -> Option<Vec<Variant<'m>>> {
        let mut groups = Vec::<(Vec<Id>, Vec<Id>, Vec<Option<Sample>>)>::new();
        let concerned =
            Vec::from_iter(open.iter().filter(|(_, one)| self.tag_of(*one) == Some(key)));
        let is_object = self.prover.formulas.is(Sort::Object.types());
        for value in self.tag_values(parts, key)? {
            let is_so = self.has_tag(key, std::slice::from_ref(&value));
            let (mut outcomes, mut decided) = (Vec::new(), Vec::new());
            for (owner, conditional) in &concerned {
                let test = self.formula(&[conditional.test]);
                let outcome = match [!test, test]
                    .map(|opposite| self.is_empty(&[is_object, is_so, opposite]))
                {
                    [true, _] => conditional.then,
                    [_, true] => conditional.otherwise,
                    _ => continue,
                };
                outcomes.extend(outcome);
                decided.push(*owner);
            }
            match groups.iter_mut().find(|group| group.0 == outcomes && group.1 == decided) {
                Some(group) => group.2.push(value),
                None => groups.push((outcomes, decided, vec![value])),
            }
        }
        let of_group = |(outcomes, decided, values): (Vec<Id>, Vec<Id>, _)| {
            let mut variant = variant.with(outcomes);
            variant.decided.extend(decided);
            variant.tags.push((key, values));
            variant
        };
        Some(groups.into_iter().map(of_group).collect())
    }

    fn has_tag(&mut self, key: &str, values: &[Option<Sample>]) -> Formula {
        let formulas = &mut self.prover.formulas;
        let is_among = formulas.among(values.iter().flatten().cloned());
        match values.contains(&None) {
            true => !formulas.member(key, !is_among),
            false => formulas.member(key, is_among),
        }
    }
}
