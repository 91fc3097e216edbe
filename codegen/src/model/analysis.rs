//! Questions that several outputs ask of the model.

use foldhash::HashSet;
use plugspec_runtime::support::Node;

use super::{Id, Model, Schema, Types, Union};
use crate::texts::Texts;

/// A union of objects in which the string under one required key selects the branch.
pub(crate) struct Tagged<'s> {
    pub tag: &'s str,
    pub branches: Vec<(Id, Vec<&'s str>)>,
}

/// Every id that `next` leads to from `start`, `start` first.
fn closure<I: IntoIterator<Item = Id>>(start: Id, next: impl Fn(Id) -> I) -> Vec<Id> {
    let (mut found, mut seen, mut done) = (vec![start], HashSet::default(), 0);
    while let Some(id) = found.get(done).copied() {
        found.extend(next(id).into_iter().filter(|id| *id != start && seen.insert(*id)));
        done += 1;
    }
    found
}

impl<'s> Model<'s> {
    /// A subschema and all that always applies with it.
    pub fn conjuncts(&self, id: Id) -> Vec<Id> {
        closure(id, |id| self[id].parts())
    }

    /// A subschema and all that may describe the same value.
    pub fn family(&self, id: Id) -> Vec<Id> {
        closure(id, |id| self[id].in_place())
    }

    /// A subschema and all that looks at the same value.
    pub fn onlookers(&self, id: Id) -> Vec<Id> {
        closure(id, |id| self[id].same_value())
    }

    /// By id, whether checking a value against it can involve a subschema that passes `test`.
    pub fn reaching(&self, test: impl Fn(&Schema<'s>) -> bool) -> Vec<bool> {
        self.reaching_ids((0..self.schemas.len()).filter(|id| test(&self[*id])))
    }

    /// By id, whether checking a value against it can involve one of `targets`.
    pub fn reaching_ids(&self, targets: impl Iterator<Item = Id>) -> Vec<bool> {
        let (mut reaches, mut pending) = (vec![false; self.schemas.len()], Vec::from_iter(targets));
        pending.iter().for_each(|id| reaches[*id] = true);
        if pending.is_empty() {
            return reaches;
        }
        let mut edges = Vec::new();
        for (user, schema) in self.schemas.iter().enumerate() {
            schema.same_value().chain(schema.children()).for_each(|used| edges.push((used, user)));
        }
        edges.sort_unstable();
        while let Some(id) = pending.pop() {
            let first = edges.partition_point(|(used, _)| *used < id);
            for (_, user) in edges[first..].iter().take_while(|(used, _)| *used == id) {
                if !std::mem::replace(&mut reaches[*user], true) {
                    pending.push(*user);
                }
            }
        }
        reaches
    }

    /// By id, whether checking a value against it can involve a subschema that holds itself.
    pub fn reaching_loops(&self) -> Vec<bool> {
        fn visit(model: &Model, id: Id, reaches: &mut [Option<bool>]) -> bool {
            if let Some(known) = reaches[id] {
                return known;
            }
            // Whatever comes upon it while it is open is on a loop with it.
            reaches[id] = Some(true);
            let mut next = model[id].same_value().chain(model[id].children());
            let found = crate::stack::grown(|| next.any(|next| visit(model, next, reaches)));
            *reaches[id].insert(found)
        }
        let mut reaches = vec![None; self.schemas.len()];
        (0..reaches.len()).map(|id| visit(self, id, &mut reaches)).collect()
    }

    /// The keys that a subschema's family lists, in order.
    pub fn known_keys(&self, id: Id) -> &[&str] {
        let keys = self[id].known_keys.get_or_init(|| {
            let family = self.family(id);
            let listed = family.iter().flat_map(|id| &self[*id].properties).map(|(key, _)| key);
            let required = family.iter().flat_map(|id| &self[*id].required);
            let mut seen = HashSet::default();
            let distinct = listed.chain(required).copied().filter(|key| seen.insert(*key));
            Texts::of(&Vec::from_iter(distinct))
        });
        keys.as_slice()
    }

    /// The types that a valid value can have, or more.
    pub fn types(&self, id: Id) -> Types {
        let schema = &self[id];
        *schema.types_in_all.get_or_init(|| {
            let mut types =
                if schema.never { Types::NONE } else { schema.types.unwrap_or(Types::ALL) };
            if let Some(constants) = &schema.constants {
                types =
                    types & constants.iter().map(|constant| Types::of(constant.value)).collect();
            }
            for union in &schema.unions {
                types = types & union.branches.iter().map(|branch| self.types(*branch)).collect();
            }
            schema.parts().fold(types, |types, part| types & self.types(part))
        })
    }

    /// Whether each of the branches is for other types of value, as in "null or a name".
    pub fn differ_by_type(&self, union: &Union) -> bool {
        disjoint(union.branches.iter().map(|branch| self.types(*branch))).is_some()
    }

    /// The branches that a value of one of `types` can take.
    pub fn fitting(&self, branches: &[Id], types: Types) -> Vec<Id> {
        branches.iter().copied().filter(|id| self.types(*id).overlaps(types)).collect()
    }

    pub fn requires(&self, id: Id, key: &str) -> bool {
        self.conjuncts(id).into_iter().any(|id| self[id].required.contains(&key))
    }

    /// The keys that every valid object has, in order.
    pub fn required_keys(&self, id: Id) -> Vec<&str> {
        let parts = self.conjuncts(id);
        let is_required = |key: &&str| parts.iter().any(|id| self[*id].required.contains(key));
        self.known_keys(id).iter().copied().filter(is_required).collect()
    }

    /// Each key that some subschema requires, as often as one does.
    pub fn ever_required(&self) -> impl Iterator<Item = &'s str> {
        self.schemas.iter().flat_map(|schema| {
            let dependent = schema.dependent_required.iter().flat_map(|(_, keys)| keys);
            schema.required.iter().chain(dependent).copied()
        })
    }

    /// The strings that a subschema allows, if it allows nothing else.
    fn strings(&self, id: Id) -> Option<Vec<&'s str>> {
        let constants =
            self.conjuncts(id).into_iter().find_map(|id| self[id].constants.as_ref())?;
        constants.iter().map(|constant| constant.value.as_str()).collect()
    }

    /// How `union`, which stands in `owner`, treats objects, if a tag decides that.
    pub fn tagged(&self, owner: Id, union: &Union) -> Option<Tagged<'_>> {
        let takes_objects = |id: &Id| self.types(*id).overlaps(Types::OBJECT);
        let branches: Vec<_> = union.branches.iter().copied().filter(takes_objects).collect();
        let [first, _, ..] = branches[..] else { return None };
        self.known_keys(first).iter().find_map(|tag| self.tagged_by(owner, &branches, tag))
    }

    /// The constant by which `name`, under `tag`, selects a branch.
    pub fn tag_constant(&self, branch: Id, tag: &str, name: &str) -> Node<'s> {
        let tags = self.conjuncts(branch).into_iter().filter_map(|id| self[id].property(tag));
        let constants = tags
            .flat_map(|id| self.conjuncts(id))
            .flat_map(|id| self[id].constants.iter().flatten());
        let found =
            constants.map(|constant| constant.value).find(|value| value.as_str() == Some(name));
        found.unwrap_or(self[branch].at.node)
    }

    fn tagged_by<'m>(&'m self, owner: Id, branches: &[Id], tag: &'m str) -> Option<Tagged<'m>> {
        let mut seen = HashSet::default();
        let selected = branches.iter().map(|branch| {
            let parts = self.conjuncts(*branch).into_iter();
            let names =
                parts.filter_map(|id| self[id].property(tag)).find_map(|id| self.strings(id))?;
            let is_required = self.requires(*branch, tag) || self.requires(owner, tag);
            let is_distinct = !names.is_empty() && names.iter().all(|name| seen.insert(*name));
            (is_required && is_distinct).then_some((*branch, names))
        });
        Some(Tagged { tag, branches: selected.collect::<Option<_>>()? })
    }
}

/// All the types in `sets`, if no two of them share one.
pub(crate) fn disjoint(mut sets: impl Iterator<Item = Types>) -> Option<Types> {
    sets.try_fold(Types::NONE, |all, types| (!all.overlaps(types)).then_some(all | types))
}
