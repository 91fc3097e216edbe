//! A union is judged by the branch that its type, tag or key selects.

use plugspec_runtime::support::builtin;

use super::context::{Contexts, Scope};
use super::members::require;
use super::{Act, Branch, ByTag, Check, Choice, Plan};
use crate::model::{Id, Tagged, Types, Union};

impl Plan {
    pub(super) fn union(
        &self,
        owner: Id,
        union: &Union,
        contexts: Contexts,
        unknown_keys: bool,
        scope: Scope,
    ) -> Vec<Check> {
        let model = &self.model;
        let keys: Option<Vec<_>> =
            union.branches.iter().map(|branch| self.only_required_key(*branch)).collect();
        if let Some(keys) = keys.filter(|_| !union.exclusive) {
            return scope.when(Types::OBJECT, require(&keys, contexts.own, scope));
        }

        let is_only_objects = |(id, _): &(Id, _)| model.types(*id) & scope.types == Types::OBJECT;
        let tagged = model.tagged(owner, union);
        let tagged = tagged.filter(|tagged| tagged.branches.iter().all(is_only_objects));
        let mut by_type: Vec<_> = union.branches.iter().map(|id| (model.types(*id), *id)).collect();
        by_type.retain(|(types, _)| tagged.is_none() || !types.overlaps(Types::OBJECT));
        let of_tagged = tagged.as_ref().map(|_| Types::OBJECT);
        let all = disjoint(by_type.iter().map(|(types, _)| *types).chain(of_tagged));
        let Some(all) = all.filter(|all| *all != Types::NONE) else {
            return vec![self.tried_in_turn(owner, union, contexts, scope)];
        };

        let mut checks = Act::WrongType(contexts.inside.rule_or(&builtin::TYPE), all).into();
        if let Some(tagged) = tagged {
            let body = self.by_tag(owner, &tagged, contexts, unknown_keys, scope);
            checks = scope.is(Types::OBJECT).then_else(body, checks);
        }
        for (types, branch) in by_type.into_iter().rev() {
            let body = self.part(branch, contexts.inside, scope.narrowed(types));
            checks = scope.is(types).then_else(body, checks);
        }
        checks
    }

    /// Whether a value could fail a union by satisfying several of its branches.
    pub(super) fn may_overlap(&self, owner: Id, union: &Union) -> bool {
        let types = || union.branches.iter().map(|branch| self.model.types(*branch));
        let objects_differ = || {
            let states_tag = |tagged: Tagged| {
                tagged.branches.iter().all(|(branch, _)| self.model.requires(*branch, tagged.tag))
            };
            disjoint(types().map(|types| types.without(Types::OBJECT))).is_some()
                && self.model.tagged(owner, union).is_some_and(states_tag)
        };
        union.exclusive && disjoint(types()).is_none() && !objects_differ()
    }

    fn only_required_key(&self, branch: Id) -> Option<&'static str> {
        match self.model[branch].required[..] {
            [key] if self.model[branch].has_only(&["required", "title", "description"]) => {
                Some(key)
            }
            _ => None,
        }
    }

    fn by_tag(
        &self,
        owner: Id,
        tagged: &Tagged,
        contexts: Contexts,
        unknown_keys: bool,
        scope: Scope,
    ) -> Vec<Check> {
        let tag = tagged.tag;
        let of_variants = if unknown_keys { self.keys_of_variants(owner, tagged) } else { vec![] };
        let scope = Scope { types: Types::OBJECT, tag: Some(tag), ..scope };
        let branches = tagged.branches.iter().map(|(branch, _)| {
            let mut body = self.part(*branch, contexts.inside, scope);
            let is_stray = |key: &&&str| !self.model.known_keys(*branch).contains(key);
            let strays = of_variants.iter().filter(is_stray);
            body.extend(strays.map(|key| Check::Act(Act::OtherVariantsKey { key, tag })));
            body
        });
        let numbered = tagged.branches.iter().enumerate();
        let (selected, names): (Vec<_>, Vec<_>) = numbered
            .flat_map(|(place, (_, names))| names.iter().map(move |name| (place, *name)))
            .unzip();
        let rule = contexts.inside.rule_or(&builtin::ENUM);

        let is_checked = self.model.requires(owner, tag);
        let mut checks =
            if is_checked { Vec::new() } else { require(&[tag], contexts.inside, scope) };
        checks.push(Check::ByTag(Box::new(ByTag {
            tag,
            names: names.iter().copied().collect(),
            selected,
            branches: branches.collect(),
            unknown: Act::NotAmong { rule, names: names.leak(), others: &[] },
        })));
        checks
    }

    /// The keys that some branch knows and their owner does not.
    fn keys_of_variants(&self, owner: Id, tagged: &Tagged) -> Vec<&'static str> {
        let shared = self.model.conjuncts(owner);
        let is_shared = |key: &str| shared.iter().any(|id| self.model[*id].property(key).is_some());
        let known = tagged.branches.iter().flat_map(|(id, _)| self.model.known_keys(*id));
        let mut keys: Vec<_> = known.copied().filter(|key| !is_shared(key)).collect();
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    fn tried_in_turn(&self, owner: Id, union: &Union, contexts: Contexts, scope: Scope) -> Check {
        let branch = |id: &Id| Branch {
            test: self.part_test(*id, scope.types),
            routine: self.routine(*id, contexts.inside),
            speaks: self.speaks(*id),
        };
        Check::Choice(Box::new(Choice {
            rule: contexts.own.rule_or(&builtin::SHAPE),
            exclusive: self.may_overlap(owner, union),
            branches: union.branches.iter().map(branch).collect(),
        }))
    }
}

/// All the types in `sets`, if no two of them share one.
fn disjoint(mut sets: impl Iterator<Item = Types>) -> Option<Types> {
    sets.try_fold(Types::NONE, |all, types| (!all.overlaps(types)).then_some(all | types))
}
